"""Scores of items that have any number of features each, such as a bag of words.

The features of item i are features[starts[i] : starts[i + 1]].
"""

import numpy as np

from ..compiler.jit import kernel
from .class_sums import slot_of
from .hashing import SILENT


@kernel
def bag_scores(
    weights: np.ndarray, features: np.ndarray, starts: np.ndarray, n_classes: int
) -> np.ndarray:
    """The (items, classes) scores, in double precision."""
    scores = np.zeros((len(starts) - 1, n_classes))
    for item in range(len(scores)):
        for k in range(starts[item], starts[item + 1]):
            if features[k] != SILENT:
                slot = np.uint64(slot_of(weights, features[k]))
                for label in range(n_classes):
                    scores[item, label] += weights[slot + np.uint64(label)]
    return scores


@kernel
def add_bag_gradient(
    d_weights: np.ndarray, features: np.ndarray, starts: np.ndarray, d_scores: np.ndarray
) -> None:
    """The backward pass of `bag_scores`."""
    for item in range(len(d_scores)):
        for k in range(starts[item], starts[item + 1]):
            if features[k] != SILENT:
                slot = np.uint64(slot_of(d_weights, features[k]))
                for label in range(d_scores.shape[1]):
                    d_weights[slot + np.uint64(label)] += d_scores[item, label]
