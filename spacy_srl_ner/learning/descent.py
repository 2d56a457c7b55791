"""Online training by gradient, for tables whose averaged weights a `Learner` keeps."""

import numpy as np
from thinc.api import Optimizer

from ..kernels.linear.adagrad import descend
from ..kernels.linear.passive_aggressive import Learner

_NEGLIGIBLE = 0.003  # most items are already right, and skipping them halves the time


class AdaGrad:
    """For hashed features. `floor` keeps a weight's first tiny gradient from being a full step."""

    def __init__(self, size: int, rate: float, floor: float = 0.1):
        self.rate = rate
        self.squares = np.full(size, floor, dtype=np.float32)

    def update(self, learner: Learner, *gradients: tuple[np.ndarray, np.ndarray]) -> None:
        """One step for some (items, templates) features and the gradients of their scores."""
        for features, d_scores in gradients:
            least, d_scores = _NEGLIGIBLE / d_scores.shape[1], np.ascontiguousarray(d_scores)
            descend(learner, self.squares, features, d_scores, self.rate, least)
        _advance(learner)


def follow_optimizer(
    learner: Learner,
    optimizer: Optimizer,
    key: tuple[int, str],
    gradient: np.ndarray,
    factor: float = 1.0,
) -> None:
    """`factor` times a Thinc optimizer's step, for dense weights that `key` names in its stores."""
    change = factor * (optimizer(key, learner.weights.copy(), gradient)[0] - learner.weights)
    learner.weights[:] += change
    learner.timed_updates[:] += float(learner.counters[0]) * change
    _advance(learner)


def _advance(learner: Learner) -> None:
    """Let the clock run as the square of the step, so that late weights count most in the mean."""
    learner.counters[0] = (round(learner.counters[0] ** 0.5) + 1) ** 2
