"""Averaged AdaGrad (Duchi et al. 2011) that touches only the weights of a batch's features."""

import numpy as np

from ..compiler.arrays import empty, flat, full
from ..compiler.jit import kernel, leaf, wide
from ..compiler.lanes import WIDTH, load, load_first, prefetch, singles, square_root, store
from ..compiler.vectors import run_magnitude
from .class_sums import slot_of
from .hashing import SILENT
from .passive_aggressive import Learner

_AHEAD = 6  # rows that are fetched before they are needed


@kernel
def descend(
    learner: Learner,
    squares: np.ndarray,
    features: np.ndarray,
    d_scores: np.ndarray,
    rate: float,
    negligible: float,
) -> None:
    """One step against the gradient of `class_scores`, but for items whose own is negligible.

    `squares` sums each weight's squared gradients. The caller advances `learner.counters[0]`.
    Where the rows of two features overlap, one takes its step after the other.
    """
    n_classes, size = d_scores.shape[1], 1
    while size < 2 * features.size:
        size *= 2
    # The gradient is summed in a small table, which stays in the cache as the large ones do not.
    rows, slots = full(size, -1, np.int32), empty(features.size, np.int64)
    sums = empty((features.size, n_classes + WIDTH - 1 & -WIDTH), np.float32)
    count = _sum_by_slot(squares, features, d_scores, negligible, rows, slots, sums)
    _apply(learner, squares, slots, sums, count, n_classes, rate)


@leaf
def _sum_by_slot(
    table: np.ndarray,
    features: np.ndarray,
    d_scores: np.ndarray,
    negligible: float,
    rows: np.ndarray,
    slots: np.ndarray,
    sums: np.ndarray,
) -> int:
    """List the slots in use and their gradients, by the hash table `rows`. Returns how many."""
    n, width, mask, count = d_scores.shape[1], sums.shape[1], len(rows) - 1, 0
    for item in range(len(features)):
        if run_magnitude(d_scores, item * n, n) <= negligible:
            continue
        for k in range(item * features.shape[1], (item + 1) * features.shape[1]):
            if flat(features)[k] == SILENT:
                continue
            slot = slot_of(table, flat(features)[k])
            place = slot & mask
            while flat(rows)[place] >= 0 and flat(slots)[flat(rows)[place]] != slot:
                place = (place + 1) & mask
            is_new = flat(rows)[place] < 0
            row = count if is_new else wide(flat(rows)[place])
            flat(rows)[place], flat(slots)[row], count = row, slot, count + is_new
            for j in range(0, n, WIDTH):
                so_far = singles(0) if is_new else load(sums, row * width + j)
                store(sums, row * width + j, so_far + load_first(d_scores, item * n + j, n - j, 0))
    return count


@leaf
def _apply(
    learner: Learner,
    squares: np.ndarray,
    slots: np.ndarray,
    sums: np.ndarray,
    count: int,
    n: int,
    rate: float,
) -> None:
    weights, timed, time = learner.weights, learner.timed_updates, learner.counters[0]
    for row in range(count):
        coming = flat(slots)[min(row + _AHEAD, count - 1)]
        for at in range(coming & -WIDTH, coming + n, WIDTH):
            prefetch(squares, at)
            prefetch(weights, at)
            prefetch(timed, at)
        for j in range(0, n, WIDTH):
            at, gradient = flat(slots)[row] + j, load(sums, row * sums.shape[1] + j)
            seen = load(squares, at) + gradient * gradient
            change = rate * gradient / square_root(seen)
            store(squares, at, seen)
            store(weights, at, load(weights, at) - change)
            store(timed, at, load(timed, at) - time * change)
