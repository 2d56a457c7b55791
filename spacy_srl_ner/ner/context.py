"""Columns and slots that look past a piece's neighbours: at its phrase, and across its Doc."""

import numpy as np

from ..learning.tokens import hash_text, hash_texts
from .abbreviations import Definitions, definition_of, find_definitions
from .glossary import Glossary
from .pieces import Pieces

# The values of the column `defines`.
_USES_SHORT_FORM, _OPENS_LONG_FORM, _IN_LONG_FORM, _CLOSES_LONG_FORM, _IS_SHORT_FORM = range(1, 6)
_LINKS = hash_texts(["and", "or", ",", "/"])


def add_glossary(pieces: Pieces, glossary: Glossary) -> None:
    """Add what the glossary and the Docs' abbreviations say, unless the pieces have it already."""
    if pieces.described_by == glossary.fingerprint:
        return
    rows = glossary.rows(pieces)
    pieces.columns.update(glossary.describe_words(pieces, rows))
    pieces.columns.update(glossary.describe_matches(pieces, rows))
    pieces.definitions = find_definitions(pieces)
    pieces.columns.update(_describe_abbreviations(pieces, pieces.definitions, glossary, rows))
    pieces.columns.update(_describe_repeats(pieces))
    pieces.described_by = glossary.fingerprint


def phrase_slots(pieces: Pieces) -> dict[str, np.ndarray]:
    """`end`, the last piece of each piece's chunk, and `conjunct`, that of a later conjunct.

    In "c-fos and c-jun genes", the latter tells "c-fos" that it is a gene.
    """
    columns = pieces.columns
    carries_on = (columns["chunk"] == 2) | (columns["place"] % 2 == 0)
    ends = np.flatnonzero(~np.append(carries_on[1:], False))
    end = ends[np.searchsorted(ends, np.arange(len(pieces)))]
    is_link = np.append(np.isin(columns["word"], _LINKS), [False, False])
    following = np.minimum(end + 2 + is_link[end + 2], len(pieces))  # the second link of ", and"
    is_coordinated = is_link[end + 1] & (np.append(columns["chunk"], 0)[following] > 0)
    is_coordinated &= np.append(pieces.sentence_of, -1)[following] == pieces.sentence_of
    conjunct = np.where(is_coordinated, np.append(end, -1)[following], -1)
    further = np.append(conjunct, -1)[conjunct]
    return {"end": end, "conjunct": np.where(further >= 0, further, conjunct)}


def describe_elsewhere(pieces: Pieces, end: np.ndarray) -> np.ndarray:
    """For a rare word, the set of keyword classes that it modifies anywhere in its Doc."""
    columns, own = pieces.columns, np.arange(len(pieces))
    _, word_of = np.unique(pieces.in_context(own, columns["word"]), return_inverse=True)
    classes = np.zeros(len(pieces), dtype=np.int64)
    np.bitwise_or.at(classes, word_of, (end != own) << (columns["keyword"][end] % 31).astype(int))
    is_rare = (columns["head"] % 2 == 1) | (columns["head"] == 0)
    return (classes[word_of] + 1) * is_rare


def _describe_repeats(pieces: Pieces) -> dict[str, np.ndarray]:
    """How often the Doc has a word beside the same neighbour, and whether it always does."""
    words, own = pieces.columns["word"], np.arange(len(pieces))

    def count(keys: np.ndarray) -> np.ndarray:
        _, key_of = np.unique(pieces.in_context(own, keys), return_inverse=True)
        return np.bincount(key_of)[key_of]

    singles = count(words)
    columns = {}
    for name, slot in (("repeats_left", "l1"), ("repeats_right", "r1")):
        pairs = count(
            words * np.uint32(31) + np.append(words, np.uint32(0))[pieces.neighbours[slot]]
        )
        columns[name] = 2 * np.minimum(pairs, 3) + (pairs == singles)
    return columns


def _describe_abbreviations(
    pieces: Pieces, defined: Definitions, glossary: Glossary, rows: np.ndarray
) -> dict[str, np.ndarray]:
    """`meaning` is the long form's head word, and `meaning_class` the other form's usual class."""
    columns, own = pieces.columns, np.arange(len(pieces))
    definition = definition_of(pieces, defined, own, columns["compound"])
    as_part = definition_of(pieces, defined, own, columns["key"])
    definition = np.where(definition >= 0, definition, as_part)
    long_classes, short_classes = (
        glossary.look_up(pieces.keys(starts, ends), rows[starts])[0].astype(np.int64)
        for starts, ends in (defined[:2], defined[2:])
    )
    last = defined.long_ends - 1
    before = pieces.neighbours["l1"][last]
    heads = np.where((columns["stem"][last] == hash_text("D")) & (before >= 0), before, last)
    stems = columns["stem"][heads]
    # The remainder by 4 keeps apart the classes of a long form, its head and a short form.
    classes = np.where(long_classes > 0, 4 * long_classes + 1, 4 * columns["usual"][heads] + 2)
    defines = (definition >= 0) * _USES_SHORT_FORM
    meaning, meaning_class = np.append(stems, 0)[definition], np.append(classes, 0)[definition]
    for i, (start, end, short_start, short_end) in enumerate(np.column_stack(defined).tolist()):
        defines[start:end] = _IN_LONG_FORM
        defines[end - 1], defines[start] = _CLOSES_LONG_FORM, _OPENS_LONG_FORM
        defines[short_start:short_end] = _IS_SHORT_FORM
        meaning[start:end] = meaning[short_start:short_end] = stems[i]
        meaning_class[start:end] = 4 * short_classes[i] + 3
    return {"defines": defines, "meaning": meaning, "meaning_class": meaning_class}
