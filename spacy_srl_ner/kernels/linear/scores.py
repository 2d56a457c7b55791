"""Scores from hashed features."""

from typing import Any

import numpy as np

from ..compiler.arrays import empty, flat
from ..compiler.jit import kernel, leaf
from ..compiler.lanes import WIDTH, load_first, prefetch, store_first
from ..compiler.vectors import best_other, run_argmax
from .class_sums import class_sums, slot_of, two_class_sums
from .hashing import BLOCK, SILENT, Program, hash_block, workspace


@leaf
def item_score(weights: np.ndarray, features: np.ndarray, at: int, count: int) -> np.float32:
    """The score of an item that has no classes, from `count` features starting at element `at`."""
    total = np.float32(0)
    for k in range(at, at + count):
        feature = flat(features)[k]
        if feature != SILENT:
            total += np.float32(flat(weights)[slot_of(weights, feature)])
    return total


@leaf
def prefetch_classes(
    weights: np.ndarray, features: np.ndarray, at: int, stride: int, count: int, n_classes: int
) -> None:
    line = 64 // weights.itemsize
    for label in range(0, n_classes, 2 * line):
        for k in range(count):
            slot = slot_of(weights, flat(features)[at + k * stride])
            prefetch(weights, slot + label)
            prefetch(weights, slot + min(label + line, n_classes - 1))
            if n_classes > line:
                prefetch(weights, slot + n_classes - 1)


@leaf
def add_class_scores(weights: np.ndarray, features: np.ndarray, scores: np.ndarray) -> None:
    """Add one item's features to its score for each class."""
    for label in range(0, len(scores), WIDTH):
        sums = class_sums(weights, features, 0, 1, len(features), label)
        _add_lanes(scores, label, len(scores) - label, sums)


@kernel
def add_template_scores(
    scores: np.ndarray,
    weights: np.ndarray,
    scale: float,
    program: Program,
    columns: np.ndarray,
    sentence_of: np.ndarray,
    slots: np.ndarray,
    values: np.ndarray,
) -> None:
    """Add to (items, classes) scores those of the features that `hash_items` would give."""
    work, totals = workspace(program), empty(BLOCK, np.float32)
    at, count = len(program.atoms) * BLOCK, len(program.salts)
    for first in range(0, len(scores), BLOCK):
        size = min(BLOCK, len(scores) - first)
        hash_block(program, columns, sentence_of, slots, values, first, size, work)
        if scores.shape[1] == 1:
            _add_single_scores(scores, first, size, weights, scale, work, at, count, totals)
        else:
            _add_block_scores(scores, first, size, weights, scale, work, at, count)


@leaf
def _add_single_scores(
    scores: np.ndarray,
    first: int,
    size: int,
    weights: np.ndarray,
    scale: float,
    work: np.ndarray,
    at: int,
    count: int,
    totals: np.ndarray,
) -> None:
    for i in range(size):
        flat(totals)[i] = 0
    for k in range(count):
        for i in range(size):
            feature = flat(work)[at + k * BLOCK + i]
            weight = np.float32(flat(weights)[slot_of(weights, feature)])
            flat(totals)[i] += weight if feature != SILENT else np.float32(0)
    for i in range(size):
        flat(scores)[first + i] += np.float32(scale) * flat(totals)[i]


@leaf
def _add_block_scores(
    scores: np.ndarray,
    first: int,
    size: int,
    weights: np.ndarray,
    scale: float,
    work: np.ndarray,
    at: int,
    count: int,
) -> None:
    n_classes = scores.shape[1]
    for i in range(size):
        prefetch_classes(weights, work, at + min(i + 1, size - 1), BLOCK, count, n_classes)
        for label in range(0, n_classes, 2 * WIDTH):
            place, rest = (first + i) * n_classes + label, n_classes - label
            prefetch(scores, place + 4 * n_classes)
            if rest > WIDTH:
                prefetch(scores, place + WIDTH + 4 * n_classes)
                low, high = two_class_sums(weights, work, at + i, BLOCK, count, label)
                _add_lanes(scores, place + WIDTH, rest - WIDTH, high * scale)
            else:
                low = class_sums(weights, work, at + i, BLOCK, count, label)
            _add_lanes(scores, place, rest, low * scale)


@leaf
def _add_lanes(scores: np.ndarray, at: int, count: int, values: Any) -> None:
    store_first(scores, at, count, values + load_first(scores, at, count, 0))


@kernel
def item_scores(weights: np.ndarray, features: np.ndarray) -> np.ndarray:
    """(items, templates) features to (items,) scores."""
    scores, count = empty(len(features), np.float32), features.shape[1]
    for item in range(len(features)):
        scores[item] = item_score(weights, features, item * count, count)
    return scores


@kernel
def class_scores(weights: np.ndarray, features: np.ndarray, n_classes: int) -> np.ndarray:
    """(items, templates) features to (items, classes) scores."""
    scores, count = empty((len(features), n_classes), np.float32), features.shape[1]
    for item in range(len(features)):
        following = min(item + 1, len(features) - 1)
        prefetch_classes(weights, features, following * count, 1, count, n_classes)
        for label in range(0, n_classes, WIDTH):
            sums = class_sums(weights, features, item * count, 1, count, label)
            store_first(scores, item * n_classes + label, n_classes - label, sums)
    return scores


@kernel
def close_calls(scores: np.ndarray, margin: float, of_first: bool) -> np.ndarray:
    """The rows whose best class leads by no more than the margin. With `of_first`, also those
    whose best class is any but the first."""
    rows, count, n = empty(len(scores), np.int64), 0, scores.shape[1]
    for row in range(len(scores)):
        best = 0 if of_first else run_argmax(scores, row * n, n)
        rows[count] = row
        count += flat(scores)[row * n + best] - best_other(scores, row * n, n, best) <= margin
    return rows[:count]


@kernel
def add_gradient(d_weights: np.ndarray, features: np.ndarray, d_scores: np.ndarray) -> None:
    """The backward pass of `class_scores`."""
    for item in range(len(features)):
        for feature in features[item]:
            if feature != SILENT:
                slot = slot_of(d_weights, feature)
                for label in range(d_scores.shape[1]):
                    d_weights[slot + label] += d_scores[item, label]
