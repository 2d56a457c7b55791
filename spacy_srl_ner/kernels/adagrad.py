"""Averaged AdaGrad (Duchi et al. 2011) that touches only the weights of a batch's features."""

import numpy as np

from .hashing import SILENT
from .jit import kernel, leaf
from .linear import slot_of
from .passive_aggressive import Learner
from .vectors import add_row


@kernel
def descend(
    learner: Learner, squares: np.ndarray, features: np.ndarray, d_scores: np.ndarray, rate: float
) -> None:
    """One step against the gradient of `class_scores`.

    `squares` sums each weight's squared gradients. The caller advances `learner.counters[0]`.
    """
    _gather(learner.difference, features, d_scores)
    _apply(learner, squares, features, d_scores.shape[1], np.float32(rate))


@leaf
def _gather(gradient: np.ndarray, features: np.ndarray, d_scores: np.ndarray) -> None:
    for item in range(len(features)):
        for feature in features[item]:
            if feature != SILENT:
                slot = slot_of(gradient, feature)
                add_row(gradient[slot : slot + d_scores.shape[1]], d_scores[item], 0)


@leaf
def _apply(
    learner: Learner, squares: np.ndarray, features: np.ndarray, n_classes: int, rate: np.float32
) -> None:
    time = np.float32(learner.counters[0])
    for item in range(len(features)):
        for feature in features[item]:
            slot = slot_of(squares, feature)
            gradient = learner.difference[slot : slot + n_classes]
            # A feature's first occurrence takes the whole step, and leaves zeros for the others.
            if feature == SILENT or _is_zero(gradient):
                continue
            seen, weights = squares[slot:], learner.weights[slot:]
            timed = learner.timed_updates[slot:]
            for label in range(n_classes):
                seen[label] += gradient[label] * gradient[label]
                change = rate * gradient[label] / np.sqrt(seen[label])
                weights[label] -= change
                timed[label] -= time * change
                gradient[label] = 0


@leaf
def _is_zero(values: np.ndarray) -> bool:
    is_zero = True
    for k in range(len(values)):
        is_zero &= values[k] == 0
    return is_zero
