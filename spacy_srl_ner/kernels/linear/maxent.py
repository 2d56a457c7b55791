"""Maximum entropy models that have a weight only for the (feature, class) pairs seen in training.

The weights of row r are weights[offsets[r] : offsets[r + 1]], for the same slice of `classes`.
An item is a list of rows, with -1 for a feature that has none.
"""

import numpy as np

from ..compiler.jit import kernel


@kernel
def sparse_scores(
    rows: np.ndarray, offsets: np.ndarray, classes: np.ndarray, weights: np.ndarray, width: int
) -> np.ndarray:
    """The (items, width) sums of weights."""
    scores = np.zeros((len(rows), width), np.float32)
    for item in range(len(rows)):
        for template in range(rows.shape[1]):
            row = rows[item, template]
            if row >= 0:
                for k in range(np.uint64(offsets[row]), np.uint64(offsets[row + 1])):
                    scores[item, classes[k]] += weights[k]
    return scores


@kernel
def add_expectations(
    rows: np.ndarray,
    offsets: np.ndarray,
    classes: np.ndarray,
    probabilities: np.ndarray,
    expected: np.ndarray,
) -> None:
    """Add to each weight's count the probability of its class, in every item that has its row."""
    for item in range(len(rows)):
        for template in range(rows.shape[1]):
            row = rows[item, template]
            if row >= 0:
                for k in range(np.uint64(offsets[row]), np.uint64(offsets[row + 1])):
                    expected[k] += probabilities[item, classes[k]]


@kernel
def markov_paths(transitions: np.ndarray, offsets: np.ndarray, opening: int) -> np.ndarray:
    """Viterbi for chains whose transitions depend on the position.

    transitions: (positions, states, states) log probabilities from row to column, which may be
    -inf. `offsets` divides the positions among the chains, which start from the state `opening`.
    """
    n_positions, n_states, _ = transitions.shape
    path = np.empty(n_positions, np.int64)
    best = np.empty((n_positions, n_states), np.float32)
    for chain in range(len(offsets) - 1):
        first, last = offsets[chain], offsets[chain + 1]
        # best[t, b] = max over a of (best[t - 1, a] + transitions[t, a, b])
        for t in range(first, last):
            for state in range(n_states):
                best[t, state] = transitions[t, opening, state] if t == first else -np.inf
            for previous in range(n_states if t > first else 0):
                so_far = best[t - 1, previous]
                for state in range(n_states):
                    score = so_far + transitions[t, previous, state]
                    best[t, state] = score if score > best[t, state] else best[t, state]
        for t in range(last - 1, first - 1, -1):
            path[t], top = 0, -np.inf
            for state in range(n_states):
                score = best[t, state]
                if t + 1 < last:
                    score += transitions[t + 1, state, path[t + 1]]
                if score > top:
                    path[t], top = state, score
    return path
