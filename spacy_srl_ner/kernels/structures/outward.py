"""Scans from a predicate towards both ends of its sequence.

`offsets` divides the items among the sequences, and `centres` holds each predicate's item.
"""

import numpy as np

from ..compiler.jit import kernel
from ..linear.hashing import ABSENT, combine


@kernel
def common_depths(
    depths: np.ndarray, shared: np.ndarray, offsets: np.ndarray, centres: np.ndarray
) -> np.ndarray:
    """How many clauses hold both a word and the predicate, from how many hold the word (`depths`)
    and how many hold it and the word before (`shared`)."""
    common = np.empty(len(depths), np.int64)
    for sequence, centre in enumerate(centres):
        common[centre] = depths[centre]
        for item in range(centre + 1, offsets[sequence + 1]):
            common[item] = min(common[item - 1], shared[item])
        for item in range(centre - 1, offsets[sequence] - 1, -1):
            common[item] = min(common[item + 1], shared[item + 1])
    return common


@kernel
def outward_paths(
    steps: np.ndarray, offsets: np.ndarray, centres: np.ndarray, merged: int
) -> np.ndarray:
    """A hash of the side and the steps strictly between the predicate and each item. ABSENT steps
    are left out, and a run of the step `merged` counts once."""
    paths = np.zeros(len(steps), np.uint32)
    for sequence, centre in enumerate(centres):
        for side in (-1, 1):
            path, previous = np.uint32(2 + side), np.uint32(ABSENT)
            item = centre + side
            while offsets[sequence] <= item < offsets[sequence + 1]:
                paths[item] = path
                if steps[item] != ABSENT and not steps[item] == previous == merged:
                    path, previous = combine(path, steps[item]), steps[item]
                item += side
    return paths
