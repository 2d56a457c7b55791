"""Finding equal hashes. They are spread evenly, so their top bits say where to look."""

from typing import Any, NamedTuple

import numpy as np

from ..compiler.arrays import empty, flat
from ..compiler.jit import kernel, leaf, wide


class Directory(NamedTuple):
    keys: np.ndarray  # uint32, in order
    firsts: np.ndarray  # for each value of the top bits, the first key with those or higher ones
    shift: int


@leaf
def place_of(directory: Directory, key: Any) -> int:
    top, found = wide(key) >> directory.shift, -1
    for place in range(flat(directory.firsts)[top + 1] - 1, flat(directory.firsts)[top] - 1, -1):
        found = place if flat(directory.keys)[place] == key else found
    return found


@kernel
def find_keys(directory: Directory, wanted: np.ndarray) -> np.ndarray:
    """The first place of each key, or -1."""
    places = empty(len(wanted), np.int64)
    for i in range(len(wanted)):
        places[i] = place_of(directory, flat(wanted)[i])
    return places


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
