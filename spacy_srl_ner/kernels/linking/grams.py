"""Words that are spelt alike, by Dice's coefficient over their character n-grams.

A word's n-grams are its trigrams, with its edges, and its first four and six letters: words of
one root differ at their ends.
"""

from typing import NamedTuple

import numpy as np

from ..compiler.arrays import empty, full
from ..compiler.jit import kernel, leaf, wide
from .slots import FREE, MOST_FILLED, N_SLOTS, first_at_least, keep_best, slot_of
from .words import mixed

SHORTEST, LONGEST = 5, 40  # of the words that have n-grams
MOST_GRAMS = LONGEST + 2
N_ALIKE = 4

_LEAST_DICE = 0.55
_LENGTH_GAP = 4


class Grams(NamedTuple):
    """Words are numbered by rising length."""

    offsets: np.ndarray  # (a power of two + 1), by the n-gram's last bits
    words: np.ndarray
    lengths: np.ndarray  # (words)


@leaf
def _grams_of(letters: np.ndarray, start: int, end: int, mask: int, grams: np.ndarray) -> int:
    length = end - start
    if not SHORTEST <= length <= LONGEST or 48 <= letters[start] <= 57:
        return 0
    prefix = 1
    for i in range(length):
        before = wide(letters[start + i - 1]) if i else 0
        after = wide(letters[start + i + 1]) if i + 1 < length else 0
        grams[i] = mixed(mixed(0, before << 16 | wide(letters[start + i]) << 8 | after), 0) & mask
        if i < 6:
            prefix = mixed(prefix, wide(letters[start + i]))
            grams[length + (i > 3)] = prefix & mask
    return length + 2


@kernel
def list_grams(letters: np.ndarray, starts: np.ndarray, ends: np.ndarray, mask: int) -> np.ndarray:
    """(n-grams, 2): an n-gram, and the number of its word."""
    found = empty(((ends - starts + 2).sum(), 2), np.int64)
    grams, count = empty(MOST_GRAMS, np.int64), 0
    for word in range(len(starts)):
        for i in range(_grams_of(letters, starts[word], ends[word], mask, grams)):
            found[count, 0], found[count, 1] = grams[i], word
            count += 1
    return found[:count]


@leaf
def find_alike(
    index: Grams,
    letters: np.ndarray,
    start: int,
    end: int,
    items: np.ndarray,
    sums: np.ndarray,
    filled: np.ndarray,
    words: np.ndarray,
    scores: np.ndarray,
) -> int:
    """Fill `words` and `scores` with the best, and give their number.

    `items`, `sums` and `filled` have N_SLOTS each, and `items` are FREE before and after.
    """
    grams, n_words = filled[MOST_FILLED:], len(index.lengths)
    n_grams = _grams_of(letters, start, end, len(index.offsets) - 2, grams)
    lowest = first_at_least(index.lengths, 0, n_words, end - start - _LENGTH_GAP)
    highest = first_at_least(index.lengths, lowest, n_words, end - start + _LENGTH_GAP + 1)
    for i in range(1, n_grams):  # the rarest first
        while i and _spread(index, grams[i]) < _spread(index, grams[i - 1]):
            grams[i], grams[i - 1] = grams[i - 1], grams[i]
            i -= 1
    n_filled = 0
    for i in range(n_grams):
        # A word that lacks all of the rarer half cannot reach the least score, or barely.
        may_add = 2 * i < n_grams
        stop = wide(index.offsets[grams[i] + 1])
        at = first_at_least(index.words, wide(index.offsets[grams[i]]), stop, lowest)
        while at < stop and index.words[at] < highest:
            slot = slot_of(items, wide(index.words[at]))
            if items[slot] != FREE:
                sums[slot] += 1
            elif may_add and n_filled < MOST_FILLED:
                items[slot], sums[slot], filled[n_filled] = index.words[at], 1, slot
                n_filled += 1
            at += 1
    count = 0
    for slot in filled[:n_filled]:
        dice = 2 * sums[slot] / (n_grams + index.lengths[items[slot]] + 2)
        if dice >= _LEAST_DICE:
            count = keep_best(words, scores, count, items[slot], min(dice, 1.0))
        items[slot] = FREE
    return count


@leaf
def _spread(index: Grams, gram: int) -> int:
    return wide(index.offsets[gram + 1]) - wide(index.offsets[gram])


@kernel
def all_alike(
    index: Grams, letters: np.ndarray, starts: np.ndarray, ends: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """(words, N_ALIKE + 1) each, as a word finds itself too. Unused places score 0."""
    words = full((len(starts), N_ALIKE + 1), 0, np.int64)
    scores = full((len(starts), N_ALIKE + 1), 0, np.float32)
    items, filled = full(N_SLOTS, FREE, np.int32), empty(N_SLOTS, np.int32)
    sums = empty(N_SLOTS, np.float32)
    for i in range(len(starts)):
        find_alike(index, letters, starts[i], ends[i], items, sums, filled, words[i], scores[i])
    return words, scores
