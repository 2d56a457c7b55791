"""Finding equal hashes. They are spread evenly, so their top bits say where to look."""

from typing import Any, NamedTuple

import numpy as np

from ..compiler.arrays import empty, flat
from ..compiler.jit import kernel, leaf, wide
from ..compiler.lanes import prefetch

_AHEAD = 8  # keys whose reads are under way


class Directory(NamedTuple):
    keys: np.ndarray  # uint32, in order
    firsts: np.ndarray  # for each value of the top bits, the first key with those or higher ones
    shift: int


@leaf
def place_of(directory: Directory, key: Any) -> int:
    top, keys = wide(key) >> directory.shift, flat(directory.keys)
    place = wide(flat(directory.firsts)[top])
    count = flat(directory.firsts)[top + 1] - place
    # By halves, since the keys of short words, which are just their bytes, share their top bits.
    while count > 1:
        half = count >> 1
        is_later = keys[place + half - 1] < key
        place, count = place + half * is_later, count - half if is_later else half
    return place if count and keys[place] == key else -1


@kernel
def find_keys(directory: Directory, wanted: np.ndarray) -> np.ndarray:
    """The first place of each key, or -1."""
    places, last = empty(len(wanted), np.int64), len(wanted) - 1
    for i in range(len(wanted)):
        prefetch(directory.firsts, wide(flat(wanted)[min(i + 2 * _AHEAD, last)]) >> directory.shift)
        top = wide(flat(wanted)[min(i + _AHEAD, last)]) >> directory.shift
        prefetch(directory.keys, flat(directory.firsts)[top])
        places[i] = place_of(directory, flat(wanted)[i])
    return places


@kernel
def find_slots(table: np.ndarray, keys: np.ndarray) -> np.ndarray:
    """The row that has each uint64 key, or else the empty one that it would take.

    `table` has 2**k rows of a key and its value, which is 0 in an empty row. It is never full.
    """
    slots, mask = empty(len(keys), np.int64), len(table) - 1
    for i in range(len(keys)):
        prefetch(table, 2 * (wide(flat(keys)[min(i + _AHEAD, len(keys) - 1)]) & mask))
        key = flat(keys)[i]
        slot = wide(key) & mask
        while flat(table)[2 * slot] != key and flat(table)[2 * slot + 1]:
            slot = (slot + 1) & mask
        flat(slots)[i] = slot
    return slots


@kernel
def group_keys(contexts: np.ndarray, keys: np.ndarray) -> np.ndarray:
    """For each hash, the place of the first equal one in its run of equal contexts."""
    groups, seen = empty(len(keys), np.int64), empty(4 * len(keys), np.int64)
    first = 0
    while first < len(keys):
        last, size = first, 1
        while last < len(keys) and contexts[last] == contexts[first]:
            last += 1
        while size < 2 * (last - first):
            size *= 2
        for slot in range(size):
            seen[slot] = -1
        for i in range(first, last):
            key = flat(keys)[i]
            slot = (wide(key) * 0x9E3779B1 >> 16) & (size - 1)
            while seen[slot] >= 0 and flat(keys)[seen[slot]] != key:
                slot = (slot + 1) & (size - 1)
            groups[i] = seen[slot] = seen[slot] if seen[slot] >= 0 else i
        first = last
    return groups
