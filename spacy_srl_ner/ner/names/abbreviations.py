"""Abbreviations that a text defines, and the definition that each use of one has."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...kernels.structures.compounds import SEPARATOR
from ...learning.lexicon import find
from ...learning.tokens import hash_texts
from ..pieces import Pieces, Terms
from .definitions import aligned_definitions

_LONGEST_SHORT_FORM = 5  # pieces
_LONGEST_LONG_FORM = 14
_SIEVE = 4096
# "(IL-2, a cytokine)" defines IL-2 too.
_OPENER, *_CLOSERS = hash_texts("(),;").tolist()


class Definitions(NamedTuple):
    """Spans of pieces, as in "interleukin 2 (IL-2)", in the order of `long_ends`."""

    long_starts: np.ndarray
    long_ends: np.ndarray
    short_starts: np.ndarray
    short_ends: np.ndarray

    @classmethod
    def of(cls, rows: Sequence[Sequence[int]]) -> "Definitions":
        return cls(*np.array(rows, dtype=np.int64).reshape(-1, 4).T.copy())


def find_definitions(pieces: Pieces) -> Definitions:
    """Those that features know, under the pieces' reading."""
    if pieces.rules.aligns_abbreviations:
        return Definitions.of(aligned_definitions(pieces))
    return _shortest_definitions(pieces)


def _shortest_definitions(pieces: Pieces) -> Definitions:
    """By the method of Schwartz and Hearst (2003). Older weights were trained on just these."""
    marks = (pieces.kinds == SEPARATOR).nonzero()[0]
    texts, places, rows = pieces.columns["text"][marks], marks.tolist(), []
    for i in (texts[:-1] == _OPENER).nonzero()[0].tolist():
        bracket, close = places[i], places[i + 1]
        if not 1 < close - bracket <= _LONGEST_SHORT_FORM + 1 or int(texts[i + 1]) not in _CLOSERS:
            continue
        passage = int(pieces.starts[pieces.sentence_of[close]])
        first = max(places[i - 1] + 1 if i else 0, bracket - _LONGEST_LONG_FORM, passage)
        if first >= bracket:
            continue
        words = pieces.texts(first, close)
        before, short = words[: bracket - first], "".join(words[bracket - first + 1 :])
        if (start := _long_form_start(before, short)) is not None:
            rows.append((first + start, bracket, bracket + 1, close))
    return Definitions.of(rows)


def _long_form_start(words: list[str], short: str) -> int | None:
    """The last word from which the short form's letters follow in order, the first opening it."""
    letters = [character for character in short.lower() if character.isalnum()]
    if not (2 <= len(letters) <= 14 and short[0].isalnum() and any(map(str.isalpha, letters))):
        return None
    text = " ".join(words).lower()
    place = len(text)
    for letter in reversed(letters[1:]):
        if (place := text.rfind(letter, 0, place)) < 0:
            return None
    place = f" {text}".rfind(f" {letters[0]}", 0, place + 1)
    if place < 0:
        return None
    long_form = text[place:].split()
    is_short_enough = sum(word != "-" for word in long_form) <= len(letters) + 4
    return len(words) - len(long_form) if is_short_enough else None


def definition_of(
    pieces: Pieces, defined: Definitions, starts: np.ndarray, keys: np.ndarray
) -> np.ndarray:
    """The definition in its context that has each run as its short form, or -1."""
    return _look_up(pieces, defined, starts, keys, latest=pieces.rules.aligns_abbreviations)


def _look_up(
    pieces: Pieces, defined: Definitions, starts: np.ndarray, keys: np.ndarray, *, latest: bool
) -> np.ndarray:
    """Of several definitions the first counts. With `latest`, each holds until the next."""
    if not len(defined.short_starts):
        return np.full(len(starts), -1)
    short_keys = pieces.keys(defined.short_starts, defined.short_ends)
    known, firsts, form_of = np.unique(
        pieces.in_context(defined.short_starts, short_keys), return_index=True, return_inverse=True
    )
    # Few runs have even the last bits of a short form's key, and only those need the search.
    sieve, found = np.zeros(_SIEVE, dtype=bool), np.full(len(starts), -1)
    sieve[short_keys % _SIEVE] = True
    runs = sieve.take(keys & _SIEVE - 1).nonzero()[0]
    forms = find(known, pieces.in_context(starts[runs], keys[runs]))
    found[runs] = np.append(firsts, -1)[forms]
    if latest and len(known) < len(form_of):
        places = form_of * len(pieces) + defined.short_starts
        order = places.argsort()
        before = order[places[order].searchsorted(forms * len(pieces) + starts[runs], "right") - 1]
        is_defined = (form_of[before] == forms) & (defined.short_starts[before] <= starts[runs])
        found[runs[is_defined]] = before[is_defined]
    return found


def long_forms(pieces: Pieces, terms: Terms) -> list[dict[int, str]]:
    """For each Doc, the long form of each term that it defines, by the term's first token."""
    found: list[dict[int, str]] = [{} for _ in pieces.docs]
    if not len(terms.starts):
        return found
    # A long form is a result and no feature, so every reading gets the best that we can find.
    is_found = pieces.rules.aligns_abbreviations and pieces.definitions
    defined = pieces.definitions if is_found else Definitions.of(aligned_definitions(pieces))
    keys = pieces.keys(terms.starts, terms.ends)
    numbers = _look_up(pieces, defined, terms.starts, keys, latest=True)
    short, numbers = terms.starts[numbers >= 0], numbers[numbers >= 0]
    docs = pieces.doc_of[short]
    tokens, spans = pieces.token_of[short] - pieces.doc_offsets[docs], np.column_stack(defined[:2])
    texts = {number: pieces.spelling(*spans[number].tolist()) for number in set(numbers.tolist())}
    for doc, token, number in zip(docs.tolist(), tokens.tolist(), numbers.tolist(), strict=True):
        found[doc][token] = texts[number]
    return found
