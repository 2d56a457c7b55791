"""The Python side of averaged passive-aggressive training."""

import numpy as np

from ..kernels.linear.passive_aggressive import Learner
from ..kernels.networks.dropout import zero_some

_MAX_FEATURES_PER_EXAMPLE = 1 << 20


def start_learner(weights: np.ndarray, aggressiveness: float) -> Learner:
    """A learner that carries on from these weights."""
    return Learner(
        weights.copy(),
        np.zeros_like(weights),
        np.zeros_like(weights),
        np.zeros(_MAX_FEATURES_PER_EXAMPLE, dtype=np.int64),
        np.array([1, 0], dtype=np.int64),
        float(aggressiveness),
    )


def averaged(learner: Learner) -> np.ndarray:
    """The mean of the starting weights and of those after every step."""
    return learner.weights - learner.timed_updates / np.float32(learner.counters[0])


def drop_features(features: np.ndarray, rate: float) -> np.ndarray:
    """Silence a random share of the features, in place. `spacy train` seeds the generator."""
    if rate > 0 and features.size:
        zero_some(features, rate, np.random.randint(2**31))  # SILENT is zero
    return features


def dropout_mask(shape: tuple[int, ...], rate: float) -> np.ndarray:
    """Zeros at this rate, and otherwise the factor that makes up for them."""
    return drop_features(np.full(shape, 1 / (1 - rate), dtype=np.float32), rate)
