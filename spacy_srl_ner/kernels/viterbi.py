"""The best path through a first-order chain."""

import numpy as np

from .jit import kernel


@kernel
def viterbi(emissions: np.ndarray, transitions: np.ndarray) -> np.ndarray:
    """The best labels of one sequence.

    emissions: (length, labels). transitions: (labels + 1, labels + 1), from row to column, where
    the last row opens the sequence and the last column closes it. Either may hold -inf.
    """
    length, n_labels = emissions.shape
    path = np.empty(length, np.int32)
    if length == 0:
        return path
    # best[t, b] = emissions[t, b] + max over a of (best[t - 1, a] + transitions[a, b])
    best = np.empty((length, n_labels), np.float32)
    for label in range(n_labels):
        best[0, label] = transitions[n_labels, label] + emissions[0, label]
    for t in range(1, length):
        row = best[t]
        row[:] = -np.inf
        for previous in range(n_labels):
            so_far = best[t - 1, previous]
            for label in range(n_labels):
                score = so_far + transitions[previous, label]
                row[label] = score if score > row[label] else row[label]
        for label in range(n_labels):
            row[label] += emissions[t, label]
    # Finding the pointers again here keeps the loop above free of branches.
    following = n_labels
    for t in range(length - 1, -1, -1):
        winner, top = 0, -np.inf
        for label in range(n_labels):
            score = best[t, label] + transitions[label, following]
            if score > top:
                winner, top = label, score
        path[t] = following = winner
    return path
