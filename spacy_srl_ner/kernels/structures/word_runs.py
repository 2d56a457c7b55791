"""Keys of runs of words, and a sieve for known ones.

A key is the run's bytes, read as one number modulo PRIME, so "IL2" and "IL 2" have the same. Each
word brings its own key and a shift, 256 to the power of its length. A shift of 1 adds nothing.
"""

from typing import Any

import numpy as np

from ..compiler.arrays import empty, flat, full
from ..compiler.jit import kernel, leaf, wide
from ..compiler.lanes import lowest_bit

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
    `longest` is under 64.
    """
    mask, runs = 8 * len(sieve) - 1, empty((len(keys), longest), np.uint32)
    # A row has the keys of the runs that end at its word. Each extends one of the row above.
    for end in range(len(keys)):
        shift, own, at = flat(shifts)[end], flat(keys)[end], end * longest
        flat(runs)[at] = extend_key(0, shift, own)
        for back in range(1, min(end + 1, longest)):
            flat(runs)[at + back] = extend_key(flat(runs)[at - longest + back - 1], shift, own)
    found, count, n_runs = empty((len(keys) * longest, 3), np.int64), 0, 0
    for end in range(len(keys)):
        is_continued = end > 0 and flat(sentence_of)[end] == flat(sentence_of)[end - 1]
        n_runs = min(n_runs + 1, longest) if is_continued else 1
        passing = 0  # a bit for each run. With no branch, the reads of the sieve overlap.
        for back in range(n_runs if flat(shifts)[end] != 1 else 0):
            key = wide(flat(runs)[end * longest + back])
            passes = wide(flat(sieve)[(key & mask) >> 3]) >> (key & 7) & 1
            passing = passing << 1 | passes & (flat(shifts)[end - back] != 1)
        while passing:
            back, passing = n_runs - 1 - lowest_bit(passing), passing & passing - 1
            found[count, 0], found[count, 1] = end - back, end + 1
            found[count, 2], count = flat(runs)[end * longest + back], count + 1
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
