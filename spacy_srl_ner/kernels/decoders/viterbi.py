"""The best path through a first-order chain."""

import numpy as np

from ..compiler.arrays import empty, flat
from ..compiler.jit import kernel, leaf
from ..compiler.lanes import WIDTH, load_first, maximum, singles, store_first


@kernel
def viterbi(emissions: np.ndarray, transitions: np.ndarray) -> np.ndarray:
    """The best labels of one sequence.

    emissions: (length, labels). transitions: (labels + 1, labels + 1), from row to column, where
    the last row opens the sequence and the last column closes it. Either may hold -inf.
    """
    best, path = empty(emissions.shape, np.float32), empty(len(emissions), np.int32)
    for t in range(len(emissions)):
        for label in range(emissions.shape[1]):
            best[t, label] = emissions[t, label]
    trace_path(best, len(best), transitions, path, 0)
    return path


@leaf
def trace_path(
    best: np.ndarray, length: int, transitions: np.ndarray, path: np.ndarray, at: int
) -> None:
    """Viterbi from path[at] on. The first `length` rows of `best` come in as the emissions."""
    n, scores, steps = best.shape[1], flat(best), flat(transitions)
    # best[t, b] = emissions[t, b] + max over a of (best[t - 1, a] + transitions[a, b])
    for t in range(length):
        for b in range(0, n, WIDTH):
            top = singles(-np.inf) if t else load_first(transitions, n * (n + 1) + b, n - b, 0)
            for a in range(n if t else 0):
                step = load_first(transitions, a * (n + 1) + b, n - b, 0)
                top = maximum(top, step + scores[(t - 1) * n + a])
            store_first(best, t * n + b, n - b, top + load_first(best, t * n + b, n - b, 0))
    # Finding the pointers again here keeps the loop above free of branches.
    following = n
    for t in range(length - 1, -1, -1):
        winner, highest = 0, np.float32(-np.inf)
        for a in range(n):
            score = scores[t * n + a] + steps[a * (n + 1) + following]
            if score > highest:
                winner, highest = a, score
        flat(path)[at + t] = following = winner
