"""Mentions that name several concepts, such as "breast and ovarian cancer" and "SMAD2/3"."""

import re
from functools import lru_cache

from .entries import GENE
from .spelling import LONGEST_NAME

_MOST_CONJUNCTS = 10

_COORDINATOR = re.compile(r",? +(?:and/or|and|or|&|plus) +|, +| */ *|(?<=\d),(?=\d\b)")
_RANGE = re.compile(r"(.*[A-Za-z][- ]?)(\d{1,2})(?:[-–]| to )(\d{1,2})((?: .*)?)")
_GREEK = "(?:alpha|beta|gamma|delta|epsilon|[α-ω])"
_PIECE = re.compile(rf"\d+|{_GREEK}|[IVX]+$|[A-Za-z]")
# What may stand for a whole symbol after the first: the "3" of "SMAD2/3", the "B1" of "CYP11B2/B1".
_ENDING = re.compile(rf"-?((?:\d{{1,3}}|{_GREEK}|[IVX]+|[A-Za-z](?![A-Za-z])){{1,3}})")


@lru_cache(maxsize=1 << 15)
def conjuncts(kind: str, text: str) -> tuple[tuple[str, ...], ...]:
    """For each conjunct the names that it may be short for, the likeliest first. Mostly none."""
    if len(text) > LONGEST_NAME:
        return ()
    if kind == GENE and (span := _RANGE.fullmatch(text)):
        numbers = range(int(span[2]), int(span[3]) + 1)
        if 1 < len(numbers) <= _MOST_CONJUNCTS:
            return tuple((f"{span[1]}{number}{span[4]}",) for number in numbers)
    parts = [part.split() for part in _COORDINATOR.split(text)]
    if not 1 < len(parts) <= _MOST_CONJUNCTS or not all(parts):
        return ()
    first, last = parts[0], parts[-1]
    found = []
    for number, words in enumerate(parts):
        tails = [last[i:] for i in range(1, len(last))][:2] if number < len(parts) - 1 else []
        heads = [first[:i] for i in range(len(first) - 1, 0, -1)][:2] if number else []
        if number and (symbol := _completed(first[-1], words[0])):
            words, heads = [*first[:-1], symbol, *words[1:]], []
        names = [[*words, *tail] for tail in tails] + [[*head, *words] for head in heads] + [words]
        found.append(tuple(dict.fromkeys(" ".join(name) for name in names)))
    return tuple(found)


def _completed(symbol: str, conjunct: str) -> str | None:
    """The first symbol with another's ending in place of its own."""
    if not (ending := _ENDING.fullmatch(conjunct)):
        return None
    new, old = _PIECE.findall(ending[1]), list(_PIECE.finditer(symbol))
    for piece in reversed(old[: len(old) - len(new) + 1 or len(old)] or old):
        if piece[0].isdigit() == new[0].isdigit():
            return symbol[: piece.start()] + ending[1]
    return None
