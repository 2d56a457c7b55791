"""A small hash table in which to add up scores, where an array over all items would be large."""

import numpy as np

from ..compiler.jit import leaf, wide

N_SLOTS = 1 << 14
MOST_FILLED = N_SLOTS // 2
FREE = -1


@leaf
def slot_of(items: np.ndarray, item: int) -> int:
    """The slot that holds the item, or the free one where it belongs."""
    slot = (item * 0x9E3779B1 >> 16) & (N_SLOTS - 1)
    while items[slot] != item and items[slot] != FREE:
        slot = (slot + 1) & (N_SLOTS - 1)
    return slot


@leaf
def keep_best(items: np.ndarray, scores: np.ndarray, count: int, item: int, score: float) -> int:
    """Add to a list by falling score, which drops its last when full. Gives its size."""
    if count == len(items):
        if score <= scores[count - 1]:
            return count
        count -= 1
    at = count
    while at > 0 and scores[at - 1] < score:
        items[at], scores[at] = items[at - 1], scores[at - 1]
        at -= 1
    items[at], scores[at] = item, score
    return count + 1


@leaf
def first_at_least(values: np.ndarray, start: int, end: int, wanted: int) -> int:
    while start < end:
        middle = (start + end) >> 1
        if wide(values[middle]) < wanted:
            start = middle + 1
        else:
            end = middle
    return start
