"""Columns and slots that look past a piece's neighbours: at its chunk, and across its Doc."""

import numpy as np

from ..learning.lexicon import Lexicon
from ..learning.tokens import hash_text
from .names.abbreviations import Definitions, definition_of, find_definitions
from .names.glossary import Glossary
from .pieces import Pieces

# The values of the column `defines`.
_USES_SHORT_FORM, _OPENS_LONG_FORM, _IN_LONG_FORM, _CLOSES_LONG_FORM, _IS_SHORT_FORM = range(1, 6)
_LINKS = Lexicon.of_sets(["and", "or", ",", "/"])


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


def head_noun_slots(pieces: Pieces) -> dict[str, np.ndarray]:
    """`end`, the last piece of each piece's chunk, and `conjunct`, that of a later conjunct.

    In "c-fos and c-jun genes", the latter tells "c-fos" that it is a gene.
    """
    columns, n = pieces.columns, len(pieces)
    is_end = np.ones(n, dtype=bool)
    is_end[:-1] = (columns["chunk"][1:] != 2) & (columns["place"][1:] & 1 == 1)
    ends = is_end.nonzero()[0]
    chunk_of = np.add.accumulate(is_end, dtype=np.int64) - is_end
    # From here on, everything is by chunk.
    is_link = np.concatenate((_LINKS(columns["word"]) != 0, [False, False]))
    following = ends + 2 + is_link[ends + 2]  # the second link of ", and"
    is_coordinated = is_link[ends + 1] & (following < n)
    following = np.minimum(following, n - 1)
    is_coordinated &= columns["chunk"][following] > 0
    is_coordinated &= pieces.sentence_of[following] == pieces.sentence_of[ends]
    partner = chunk_of[following]
    partner = np.where(is_coordinated[partner], partner[partner], partner)
    conjuncts = np.where(is_coordinated, ends[partner], -1)
    return {"end": ends[chunk_of], "conjunct": conjuncts[chunk_of]}


def describe_elsewhere(pieces: Pieces, end: np.ndarray) -> np.ndarray:
    """For a rare word, the set of keyword classes that it modifies anywhere in its Doc."""
    columns = pieces.columns
    is_rare = (columns["head"] & 1 == 1) | (columns["head"] == 0)
    modifiers = (is_rare & (end != np.arange(len(pieces)))).nonzero()[0]
    classes, bits = np.zeros(len(pieces), dtype=np.int64), columns["keyword"][end[modifiers]] % 31
    np.bitwise_or.at(classes, pieces.same_word[modifiers], 1 << bits.astype(np.int64))
    return (classes[pieces.same_word] + 1) * is_rare


def describe_meanings(pieces: Pieces, column: np.ndarray) -> np.ndarray:
    """For each use of a short form, this column at the last piece of its long form. Else 0."""
    defined, own = pieces.definitions, np.arange(len(pieces))
    definition = definition_of(pieces, defined, own, pieces.columns["compound"])
    return np.append(column[defined.long_ends - 1] + 1, 0)[definition]


def _describe_repeats(pieces: Pieces) -> dict[str, np.ndarray]:
    """How often the Doc has a word beside the same neighbour, and whether it always does."""
    words, singles = pieces.columns["word"], np.bincount(pieces.same_word)[pieces.same_word]
    columns = {}
    for name, slot in (("repeats_left", "l1"), ("repeats_right", "r1")):
        beside = pieces.neighbours[slot]
        same_pair = pieces.group(words * np.uint32(31) + words.take(beside) * (beside >= 0))
        pairs = np.bincount(same_pair)[same_pair]
        columns[name] = 2 * np.minimum(pairs, 3) + (pairs == singles)
    return columns


def _describe_abbreviations(
    pieces: Pieces, defined: Definitions, glossary: Glossary, rows: np.ndarray
) -> dict[str, np.ndarray]:
    """`meaning` is the long form's head word, and `meaning_class` the other form's usual class."""
    columns, own = pieces.columns, np.arange(len(pieces))
    if not len(defined.long_ends):
        return dict.fromkeys(("defines", "meaning", "meaning_class"), np.zeros_like(own))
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
