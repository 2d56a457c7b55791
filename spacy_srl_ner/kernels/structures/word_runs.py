"""Keys of runs of words, and a sieve for known ones.

A key is the run's bytes, read as one number modulo PRIME, so "IL2" and "IL 2" have the same. Each
word brings its own key and a shift, 256 to the power of its length. A shift of 1 adds nothing.
"""

from typing import Any

import numpy as np

from ..compiler.arrays import empty, flat, full
from ..compiler.jit import kernel, leaf, wide

PRIME = 2**32 - 17


@leaf
def extend_key(key: int, shift: Any, own: Any) -> int:
    return wide((np.uint64(key) * np.uint64(shift) + np.uint64(own)) % np.uint64(PRIME))


@kernel
def keys_of_runs(
    keys: np.ndarray, shifts: np.ndarray, starts: np.ndarray, ends: np.ndarray
) -> np.ndarray:
    found = empty(len(starts), np.uint32)
    for run in range(len(starts)):
        key = 0
        for i in range(flat(starts)[run], flat(ends)[run]):
            key = extend_key(key, flat(shifts)[i], flat(keys)[i])
        found[run] = key
    return found


@kernel
def sift_runs(
    keys: np.ndarray, shifts: np.ndarray, sentence_of: np.ndarray, sieve: np.ndarray, longest: int
) -> np.ndarray:
    """The (runs, 3) start, end and key of every run whose key passes the sieve.

    The sieve has 2**k bits, and a key passes if its own low bits name one that is set.
    """
    found, count, mask = empty((len(keys) * longest, 3), np.int64), 0, 8 * len(sieve) - 1
    # The runs that end at a word are extended together, so that their divisions overlap.
    runs, n_runs = empty(longest, np.int64), 0
    for end in range(len(keys)):
        is_continued = end > 0 and flat(sentence_of)[end] == flat(sentence_of)[end - 1]
        n_runs = min(n_runs + 1, longest) if is_continued else 1
        shift, own = flat(shifts)[end], flat(keys)[end]
        for back in range(n_runs - 1, -1, -1):
            at, row = np.uint64(back), np.uint64(count)
            key = runs[at] = extend_key(runs[at - np.uint64(1)] if back else 0, shift, own)
            found[row, 0], found[row, 1], found[row, 2] = end - back, end + 1, key
            # No branch: the processor would guess it wrong, and wait for each read of the sieve.
            passes = wide(flat(sieve)[(key & mask) >> 3]) >> (key & 7) & 1
            count += passes & (shift != 1) & (flat(shifts)[end - back] != 1)
    return found[:count]


@kernel
def mark_matches(matches: np.ndarray, values: np.ndarray, n_words: int) -> np.ndarray:
    """(4, words): the highest value of a match that equals, opens, closes and runs through each."""
    marks = full((4, n_words), 0, np.uint32)
    for match in range(len(matches)):
        start, last = matches[match, 0], matches[match, 1] - 1
        for word in range(start, last + 1):
            kind = 0 if start == last else 1 if word == start else 2 if word == last else 3
            if values[match] > marks[kind, word]:
                marks[kind, word] = values[match]
    return marks


@kernel
def choose_spans(starts: np.ndarray, ends: np.ndarray, gains: np.ndarray) -> np.ndarray:
    """Which spans make up the set with no overlap and the greatest gain. They are sorted by end."""
    # best[k] = max(best[k - 1], gains[k - 1] + best[the number of spans that end before it starts])
    best = full(len(starts) + 1, 0, np.float64)
    before = empty(len(starts), np.int64)
    chosen = full(len(starts), 0, np.bool_)
    for span in range(len(starts)):
        earlier = span
        while earlier > 0 and ends[earlier - 1] > starts[span]:
            earlier -= 1
        before[span] = earlier
        best[span + 1] = max(best[span], best[earlier] + gains[span])
    count = len(starts)
    while count > 0:
        chosen[count - 1] = best[count] > best[count - 1]
        count = before[count - 1] if chosen[count - 1] else count - 1
    return chosen
