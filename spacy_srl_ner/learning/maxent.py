"""Maximum entropy classifiers as the toolkits of the CoNLL tasks built them, by L-BFGS or GIS.

Only a (feature, class) pair that occurs in training has a weight, so many classifiers with many
classes stay small. A model holds one classifier for each state; an ordinary one has one state.
"""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from ..kernels.linear.hashing import SILENT
from ..kernels.linear.maxent import add_expectations, sparse_scores
from .lexicon import find
from .losses import log_softmax

OPTIMIZERS = ("lbfgs", "gis")
_ITEMS_AT_ONCE = 4096
_NEWTON_STEPS = 4

# weights -> the negative log-likelihood, and each weight's expected count
Expectation = Callable[[np.ndarray], tuple[float, np.ndarray]]


class MaxEnt(NamedTuple):
    features: np.ndarray  # in order
    offsets: np.ndarray  # where each feature's weights begin
    cells: np.ndarray  # state * classes + class, for each weight
    weights: np.ndarray
    barred: np.ndarray  # (states, classes): -inf where the class cannot occur, or else 0

    def log_probabilities(self, features: np.ndarray) -> np.ndarray:
        """(items, templates) features to (items, states, classes)."""
        rows = find(self.features, features.ravel()).astype(np.int32).reshape(features.shape)
        scores = sparse_scores(rows, self.offsets, self.cells, self.weights, self.barred.size)
        scores += self.barred.ravel()
        return log_softmax(scores.reshape(-1, self.barred.shape[1])).reshape(-1, *self.barred.shape)

    def get_state(self, name: str) -> dict[str, Any]:
        return {f"{name}_{field}": array for field, array in self._asdict().items()}

    @classmethod
    def from_state(cls, state: Mapping[str, Any], name: str) -> "MaxEnt":
        return cls(*(state[f"{name}_{field}"] for field in cls._fields))


def fit_classifiers(
    features: np.ndarray,
    states: np.ndarray,
    gold: np.ndarray,
    is_allowed: np.ndarray,
    variances: np.ndarray,
    *,
    optimizer: str,
    iterations: int,
) -> MaxEnt:
    """Each item trains the classifier of its state. is_allowed: (states, classes). `variances`
    are those of each state's Gaussian prior, and may be infinite."""
    n_states, n_classes = is_allowed.shape
    barred = np.where(is_allowed, 0, -np.inf).astype(np.float32)
    rows = np.full(features.shape, -1, dtype=np.int32)
    fires = features != SILENT
    keys, rows[fires] = np.unique(
        (features.astype(np.int64) * n_states + states[:, None])[fires], return_inverse=True
    )
    pairs = (rows.astype(np.int64) * n_classes + gold[:, None])[fires]
    pairs, observed = np.unique(pairs, return_counts=True)
    row_of, classes = pairs // n_classes, (pairs % n_classes).astype(np.uint32)
    offsets = np.searchsorted(row_of, np.arange(len(keys) + 1))

    def expectation(weights: np.ndarray) -> tuple[float, np.ndarray]:
        loss, expected, single = 0.0, np.zeros(len(weights)), weights.astype(np.float32)
        for first in range(0, len(gold), _ITEMS_AT_ONCE):
            some = slice(first, first + _ITEMS_AT_ONCE)
            scores = sparse_scores(rows[some], offsets, classes, single, n_classes)
            scores = log_softmax(scores + barred[states[some]])
            loss -= np.take_along_axis(scores, gold[some, None], 1).sum(dtype=np.float64)
            add_expectations(rows[some], offsets, classes, np.exp(scores), expected)
        return loss, expected

    feature_of, state_of = np.divmod(keys[row_of], n_states)
    precisions = 1 / variances[state_of]
    if not len(pairs):
        weights = np.zeros(0)
    elif optimizer == "gis":
        weights = _gis(expectation, observed, precisions, int(fires.sum(axis=1).max()), iterations)
    else:
        weights = _lbfgs(expectation, observed, precisions, iterations)
    distinct, firsts = np.unique(feature_of, return_index=True)
    return MaxEnt(
        distinct.astype(np.uint32),
        np.append(firsts, len(pairs)),
        (state_of * n_classes + classes).astype(np.uint32),
        weights.astype(np.float32),
        barred,
    )


def _lbfgs(
    expectation: Expectation, observed: np.ndarray, precisions: np.ndarray, iterations: int
) -> np.ndarray:
    from scipy.optimize import minimize

    # Frequent features curve the loss far more than rare ones. Evening that out in part takes
    # the search to the same optimum in fewer steps.
    scale = (observed + 4 * precisions) ** -0.35

    def penalised(scaled: np.ndarray) -> tuple[float, np.ndarray]:
        weights = scaled * scale
        loss, expected = expectation(weights)
        pull = weights * precisions
        return loss + pull @ weights / 2, (expected - observed + pull) * scale

    options = {"maxiter": iterations, "maxcor": 6, "ftol": 1e-6}
    start = np.zeros(len(observed))
    return minimize(penalised, start, jac=True, method="L-BFGS-B", options=options).x * scale


def _gis(
    expectation: Expectation,
    observed: np.ndarray,
    precisions: np.ndarray,
    most_active: int,
    iterations: int,
) -> np.ndarray:
    """Generalised iterative scaling. Under the prior (Chen and Rosenfeld 1999) a step solves

    observed = expected * exp(most_active * step) + (weight + step) * precision
    """
    weights = np.zeros(len(observed))
    for _ in range(iterations):
        expected = np.maximum(expectation(weights)[1], 1e-12)
        steps = np.log(observed / expected) / most_active
        for _ in range(_NEWTON_STEPS):
            grown = expected * np.exp(most_active * steps)
            excess = grown + (weights + steps) * precisions - observed
            steps -= excess / (most_active * grown + precisions)
        weights += steps
    return weights
