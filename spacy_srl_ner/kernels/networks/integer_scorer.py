"""The item scorer of `networks.scorer` over 8-bit weights. For prediction only."""

from typing import NamedTuple

import numpy as np

from ..compiler.arrays import empty, flat
from ..compiler.jit import kernel, leaf, wide
from ..compiler.lanes import WIDTH, load, maximum, multiply_add, singles, store, store_first
from ..linear.hashing import SILENT
from .integer_products import (
    BLOCK,
    PANEL,
    Inputs,
    Matrix,
    multiply,
    multiply_rows,
    new_inputs,
    round_row,
)


class Scorer(NamedTuple):
    slots: Matrix  # each slot's projection, side by side
    features: np.ndarray  # int8 (rows, hidden) embeddings
    feature_scale: float
    bias: np.ndarray  # (hidden,)
    mix: Matrix  # with no columns where there is one slot
    output: Matrix


@kernel
def score_items(
    scorer: Scorer,
    vectors: np.ndarray,
    slots: np.ndarray,
    features: np.ndarray,
    n_classes: int,
    weight: float,
) -> np.ndarray:
    """(items, classes) scores times `weight`, from (slots, items) tokens or -1, and (items, k)
    hashed features."""
    (n_slots, n_items), hidden = slots.shape, len(scorer.bias)
    # A token is projected once for all its items, and only if it fills the slot at all.
    projected = empty((n_slots * min(n_items, len(vectors)), hidden), np.float32)
    places, rows = empty(len(vectors), np.int32), empty(slots.shape, np.int32)
    inputs, count = new_inputs(BLOCK, scorer.slots), 0
    for slot in range(n_slots):
        count = _project(vectors, slots, slot, scorer.slots, inputs, places, rows, projected, count)
    scores = empty((n_items, n_classes), np.float32)
    layer, inputs = empty((BLOCK, hidden), np.float32), new_inputs(BLOCK, scorer.output)
    out = empty((BLOCK, scorer.output.columns.shape[1]), np.float32)
    for first in range(0, n_items, BLOCK):
        size = min(BLOCK, n_items - first)
        for i in range(size):
            _sum_rows(scorer, features, projected, rows, first + i, layer, i)
        for is_last in range(len(scorer.mix.values) == 0, 2):
            for k in range(0, size * hidden, WIDTH):
                store(layer, k, maximum(load(layer, k), 0))
            matrix, target = (scorer.output, out) if is_last else (scorer.mix, layer)
            multiply_rows(layer, 0, size, inputs, matrix, target, 0)
        for i in range(size):
            for k in range(0, n_classes, WIDTH):
                weighted = load(out, i * out.shape[1] + k) * weight
                store_first(scores, (first + i) * n_classes + k, n_classes - k, weighted)
    return scores


@leaf
def _project(
    vectors: np.ndarray,
    slots: np.ndarray,
    slot: int,
    matrix: Matrix,
    inputs: Inputs,
    places: np.ndarray,
    rows: np.ndarray,
    projected: np.ndarray,
    count: int,
) -> int:
    """Add the projections of a slot's tokens to the `count` there are, and note each item's row.
    Returns the new count."""
    n_items, done = slots.shape[1], count
    for token in range(len(places)):
        flat(places)[token] = -1
    for item in range(slot * n_items, (slot + 1) * n_items):
        token = flat(slots)[item]
        if token >= 0 and flat(places)[token] < 0:
            round_row(vectors, token * vectors.shape[1], inputs, count - done)
            flat(places)[token], count = count, count + 1
        flat(rows)[item] = flat(places)[token] if token >= 0 else -1
        if count - done == BLOCK or item + 1 == (slot + 1) * n_items:
            multiply(inputs, count - done, matrix, slot * projected.shape[1], projected, done)
            done = count
    return count


@leaf
def _sum_rows(
    scorer: Scorer,
    features: np.ndarray,
    projected: np.ndarray,
    rows: np.ndarray,
    item: int,
    layer: np.ndarray,
    row: int,
) -> None:
    """The first layer of an item, before its rectifier."""
    hidden, n_features, n_rows = layer.shape[1], features.shape[1], np.uint32(len(scorer.features))
    for j in range(0, hidden, PANEL):
        low = high = singles(0)
        for k in range(item * n_features, (item + 1) * n_features):
            if flat(features)[k] != SILENT:
                at = wide(flat(features)[k] % n_rows) * hidden + j
                low, high = (
                    low + load(scorer.features, at),
                    high + load(scorer.features, at + WIDTH),
                )
        low = multiply_add(low, scorer.feature_scale, load(scorer.bias, j))
        high = multiply_add(high, scorer.feature_scale, load(scorer.bias, j + WIDTH))
        for slot in range(len(rows)):
            k = slot * rows.shape[1] + item
            if flat(rows)[k] >= 0:
                at = flat(rows)[k] * hidden + j
                low, high = low + load(projected, at), high + load(projected, at + WIDTH)
        store(layer, row * hidden + j, low)
        store(layer, row * hidden + j + WIDTH, high)
