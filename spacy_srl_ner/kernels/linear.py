"""Scores from hashed features.

A table has 2**bits weights and a margin of MAX_CLASSES more. The weight of a feature for class
c lies c places after the feature's own slot, so all its classes are one contiguous read.
"""

from typing import Any

import numpy as np

from .hashing import SILENT
from .jit import kernel, leaf, wide
from .vectors import add_row, prefetch_row

MAX_CLASSES = 4096


@kernel
def slot_of(weights: np.ndarray, feature: Any) -> int:
    return wide(feature) & (len(weights) - MAX_CLASSES - 1)


@leaf
def item_score(weights: np.ndarray, features: np.ndarray) -> np.float32:
    """The score of one item that has no classes."""
    total = np.float32(0)
    for k in range(len(features)):
        if features[k] != SILENT:
            total += weights[np.uint64(slot_of(weights, features[k]))]
    return total


@leaf
def prefetch_classes(weights: np.ndarray, features: np.ndarray, n_classes: int) -> None:
    for k in range(len(features)):
        prefetch_row(weights, slot_of(weights, features[k]), n_classes)


@leaf
def add_class_scores(weights: np.ndarray, features: np.ndarray, scores: np.ndarray) -> None:
    """Add one item's features to its score for each class."""
    for k in range(len(features)):
        if features[k] != SILENT:
            add_row(scores, weights, slot_of(weights, features[k]))


@kernel
def item_scores(weights: np.ndarray, features: np.ndarray) -> np.ndarray:
    """(items, templates) features to (items,) scores."""
    scores = np.empty(len(features), np.float32)
    for item in range(len(features)):
        scores[item] = item_score(weights, features[item])
    return scores


@kernel
def class_scores(weights: np.ndarray, features: np.ndarray, n_classes: int) -> np.ndarray:
    """(items, templates) features to (items, classes) scores."""
    scores = np.zeros((len(features), n_classes), np.float32)
    for item in range(len(features)):
        prefetch_classes(weights, features[min(item + 1, len(features) - 1)], n_classes)
        add_class_scores(weights, features[item], scores[item])
    return scores


@kernel
def add_gradient(d_weights: np.ndarray, features: np.ndarray, d_scores: np.ndarray) -> None:
    """The backward pass of `class_scores`."""
    for item in range(len(features)):
        for feature in features[item]:
            if feature != SILENT:
                slot = slot_of(d_weights, feature)
                for label in range(d_scores.shape[1]):
                    d_weights[slot + label] += d_scores[item, label]
