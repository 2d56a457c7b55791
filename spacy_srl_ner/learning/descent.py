"""Online training by gradient, for tables whose averaged weights a `Learner` keeps."""

import numpy as np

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


class Adam:
    """For dense weights (Kingma and Ba 2015)."""

    def __init__(self, size: int, rate: float):
        self.rate, self.steps = rate, 0
        self.mean, self.square = np.zeros((2, size), dtype=np.float32)

    def update(self, learner: Learner, gradient: np.ndarray) -> None:
        self.steps += 1
        self.mean += 0.1 * (gradient - self.mean)
        self.square += 0.01 * (gradient * gradient - self.square)
        rate = self.rate * (1 - 0.99**self.steps) ** 0.5 / (1 - 0.9**self.steps)
        change = -rate * self.mean / (np.sqrt(self.square) + 1e-6)
        learner.weights[:] += change
        learner.timed_updates[:] += float(learner.counters[0]) * change
        _advance(learner)


def _advance(learner: Learner) -> None:
    """Let the clock run as the square of the step, so that late weights count most in the mean."""
    learner.counters[0] = (round(learner.counters[0] ** 0.5) + 1) ** 2
