"""Abbreviations that a text defines, found by the method of Schwartz and Hearst (2003)."""

from typing import NamedTuple

import numpy as np

from ...kernels.structures.compounds import SEPARATOR
from ...learning.lexicon import find
from ...learning.tokens import hash_texts
from ..pieces import Pieces, Terms

_LONGEST_SHORT_FORM = 5  # pieces
_LONGEST_LONG_FORM = 14
_SIEVE = 4096
# "(IL-2, a cytokine)" defines IL-2 too.
_OPENER, *_CLOSERS = hash_texts("(),;").tolist()


class Definitions(NamedTuple):
    """Spans of pieces, as in "interleukin 2 (IL-2)". The bracket stands at `long_ends`."""

    long_starts: np.ndarray
    long_ends: np.ndarray
    short_starts: np.ndarray
    short_ends: np.ndarray


def find_definitions(pieces: Pieces) -> Definitions:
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
    return Definitions(*np.array(rows, dtype=np.int64).reshape(-1, 4).T.copy())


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
    """The first definition in its context that has each run as its short form, or -1."""
    if not len(defined.short_starts):
        return np.full(len(starts), -1)
    short_keys = pieces.keys(defined.short_starts, defined.short_ends)
    known, firsts = np.unique(
        pieces.in_context(defined.short_starts, short_keys), return_index=True
    )
    # Few runs have even the last bits of a short form's key, and only those need the search.
    sieve, found = np.zeros(_SIEVE, dtype=bool), np.full(len(starts), -1)
    sieve[short_keys % _SIEVE] = True
    runs = sieve.take(keys & _SIEVE - 1).nonzero()[0]
    found[runs] = np.append(firsts, -1)[find(known, pieces.in_context(starts[runs], keys[runs]))]
    return found


def long_forms(pieces: Pieces, terms: Terms) -> list[dict[int, str]]:
    """For each Doc, the long form of each term that it defines, by the term's first token."""
    found: list[dict[int, str]] = [{} for _ in pieces.docs]
    if not len(terms.starts):
        return found
    defined = pieces.definitions or find_definitions(pieces)
    numbers = definition_of(pieces, defined, terms.starts, pieces.keys(terms.starts, terms.ends))
    short, numbers = terms.starts[numbers >= 0], numbers[numbers >= 0]
    docs = pieces.doc_of[short]
    places = pieces.token_of[[short, defined.long_starts[numbers], defined.long_ends[numbers] - 1]]
    own, texts = (places[0] - pieces.doc_offsets[docs]).tolist(), dict[int, str]()
    for doc, token, first, last in zip(docs.tolist(), own, *places[1:].tolist(), strict=True):
        if first not in texts:
            texts[first] = " ".join("".join(pieces.spaced_texts(first, last + 1)).split())
        found[doc][token] = texts[first]
    return found
