"""Keys of runs of words, and a search for known ones.

A key is the run's bytes, read as one number modulo PRIME, so "IL2" and "IL 2" have the same. Each
word brings its own key and a shift, 256 to the power of its length. A shift of 1 adds nothing.
"""

import numpy as np

from .jit import kernel

PRIME = 2**32 - 17
DIRECTORY_SHIFT = 15


@kernel
def phrase_keys(
    keys: np.ndarray, shifts: np.ndarray, starts: np.ndarray, ends: np.ndarray
) -> np.ndarray:
    found = np.empty(len(starts), np.uint32)
    for phrase in range(len(starts)):
        key = np.uint64(0)
        for i in range(starts[phrase], ends[phrase]):
            key = (key * np.uint64(shifts[i]) + np.uint64(keys[i])) % np.uint64(PRIME)
        found[phrase] = key
    return found


@kernel
def find_phrases(
    keys: np.ndarray,
    shifts: np.ndarray,
    sentence_of: np.ndarray,
    known: np.ndarray,
    directory: np.ndarray,
    longest: int,
) -> np.ndarray:
    """The (matches, 3) start, end and place in `known` of every run with a known key.

    `known` is sorted, and directory[d] is the place of its first key with d or more as top bits.
    """
    matches = np.empty((len(keys) * longest, 3), np.int64)
    count = 0
    for start in range(len(keys)):
        if shifts[start] == 1:
            continue
        key = np.uint64(0)
        for i in range(start, min(start + longest, len(keys))):
            if sentence_of[i] != sentence_of[start]:
                break
            if shifts[i] == 1:
                continue
            key = (key * np.uint64(shifts[i]) + np.uint64(keys[i])) % np.uint64(PRIME)
            top = np.int64(key) >> DIRECTORY_SHIFT
            for place in range(directory[top], directory[top + 1]):
                if known[place] == key:
                    matches[count, 0], matches[count, 1], matches[count, 2] = start, i + 1, place
                    count += 1
    return matches[:count]


@kernel
def choose_spans(starts: np.ndarray, ends: np.ndarray, gains: np.ndarray) -> np.ndarray:
    """Which spans make up the set with no overlap and the greatest gain. They are sorted by end."""
    # best[k] = max(best[k - 1], gains[k - 1] + best[the number of spans that end before it starts])
    best = np.zeros(len(starts) + 1, np.float64)
    before = np.empty(len(starts), np.int64)
    chosen = np.zeros(len(starts), np.bool_)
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
