"""The LSTM and the item scorer over matrices of 8-bit integers, for prediction only.

They compute what `recurrence` and `learning.dense_layers` do, but for rounding.
"""

from typing import Any, NamedTuple

import numpy as np

from .arrays import empty, flat, full
from .hashing import SILENT
from .integer_products import PANEL, Inputs, Matrix, multiply, new_inputs, round_row
from .jit import kernel, leaf, wide
from .lanes import WIDTH, load, maximum, multiply_add, singles, store, store_first
from .recurrence import sigmoid, tanh

_TRACKS = 8  # sequences that advance together, so that they share each load of the weights
_BLOCK = 32  # rows rounded and multiplied at a time


@kernel
def run_bilstm(
    vectors: np.ndarray, starts: np.ndarray, from_input: Matrix, from_state: Matrix
) -> np.ndarray:
    """The (positions, 2 * width) outputs. The matrices hold the gates of the forward direction,
    and then those of the backward one."""
    inputs, states = new_inputs(_TRACKS, from_input), new_inputs(_TRACKS, from_state)
    width = states.codes.shape[1]
    outputs = empty((len(vectors), 2 * width), np.float32)
    gates, more = empty((_TRACKS, 4 * width), np.float32), empty((_TRACKS, 4 * width), np.float32)
    cells, nothing = empty((_TRACKS, width), np.float32), full(width, 0, np.float32)
    # Each track's position, the number of steps that it has taken and has left, and its cells.
    tracks = empty((_TRACKS, 4), np.int64)
    for side in range(2):
        direction, waiting, count = 1 - 2 * side, 0, _TRACKS
        for i in range(_TRACKS):
            tracks[i, 2], tracks[i, 3] = 0, i
        while True:
            waiting, count = _fill_tracks(tracks, count, starts, waiting, side)
            if not count:
                break
            for i in range(count):
                round_row(vectors, tracks[i, 0] * vectors.shape[1], inputs, i)
                before = (2 * (tracks[i, 0] - direction) + side) * width
                if tracks[i, 1]:
                    round_row(outputs, before, states, i)
                else:
                    round_row(nothing, 0, states, i)
            multiply(inputs, count, from_input, side * 4 * width, gates, 0)
            multiply(states, count, from_state, side * 4 * width, more, 0)
            for i in range(count):
                at = (2 * tracks[i, 0] + side) * width
                _advance(gates, more, i, cells, tracks[i, 3], tracks[i, 1] > 0, outputs, at)
                tracks[i, 0] += direction
                tracks[i, 1] += 1
                tracks[i, 2] -= 1
    return outputs


@leaf
def _fill_tracks(
    tracks: np.ndarray, count: int, starts: np.ndarray, waiting: int, side: int
) -> tuple[int, int]:
    """Give each finished track the next sequence, or close it. Returns the next sequence that
    waits, and the number of open tracks."""
    track, i = flat(tracks), 0
    while i < 4 * count:
        if track[i + 2]:
            i += 4
        elif waiting < len(starts) - 1:
            first, last = flat(starts)[waiting], flat(starts)[waiting + 1]
            track[i], track[i + 1], track[i + 2] = last - 1 if side else first, 0, last - first
            waiting += 1
        else:
            count -= 1
            for k in range(4):
                track[i + k] = track[4 * count + k]
    return waiting, count


@leaf
def _gate(gates: np.ndarray, more: np.ndarray, at: int) -> Any:
    return load(gates, at) + load(more, at)


@leaf
def _advance(
    gates: np.ndarray,
    more: np.ndarray,
    row: int,
    cells: np.ndarray,
    cell_row: int,
    has_past: bool,
    outputs: np.ndarray,
    at: int,
) -> None:
    width = cells.shape[1]
    for k in range(0, width, WIDTH):
        gate = 4 * width * row + k
        past = load(cells, cell_row * width + k) if has_past else singles(0)
        admitted = sigmoid(_gate(gates, more, gate)) * tanh(_gate(gates, more, gate + 3 * width))
        cell = multiply_add(sigmoid(_gate(gates, more, gate + width)), past, admitted)
        store(cells, cell_row * width + k, cell)
        store(outputs, at + k, sigmoid(_gate(gates, more, gate + 2 * width)) * tanh(cell))


@kernel
def embed(table: np.ndarray, scale: float, rows: np.ndarray) -> np.ndarray:
    """For each item, the sum of those of its rows of an int8 table that are not -1."""
    width, count = table.shape[1], rows.shape[1]
    out = empty((len(rows), width), np.float32)
    for item in range(len(rows)):
        for j in range(0, width, WIDTH):
            total = singles(0)
            for k in range(item * count, (item + 1) * count):
                if flat(rows)[k] >= 0:
                    total += load(table, flat(rows)[k] * width + j)
            store(out, item * width + j, total * scale)
    return out


@kernel
def project(vectors: np.ndarray, matrix: Matrix) -> np.ndarray:
    """vectors @ matrix + its bias."""
    out = empty((len(vectors), matrix.columns.shape[1]), np.float32)
    inputs = new_inputs(_BLOCK, matrix)
    for first in range(0, len(vectors), _BLOCK):
        size = min(_BLOCK, len(vectors) - first)
        _multiply_rows(vectors, first, size, inputs, matrix, out, first)
    return out


@leaf
def _multiply_rows(
    vectors: np.ndarray,
    first: int,
    size: int,
    inputs: Inputs,
    matrix: Matrix,
    out: np.ndarray,
    out_row: int,
) -> None:
    for i in range(size):
        round_row(vectors, (first + i) * vectors.shape[1], inputs, i)
    multiply(inputs, size, matrix, 0, out, out_row)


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
    inputs, count = new_inputs(_BLOCK, scorer.slots), 0
    for slot in range(n_slots):
        count = _project(vectors, slots, slot, scorer.slots, inputs, places, rows, projected, count)
    scores = empty((n_items, n_classes), np.float32)
    layer, inputs = empty((_BLOCK, hidden), np.float32), new_inputs(_BLOCK, scorer.output)
    out = empty((_BLOCK, scorer.output.columns.shape[1]), np.float32)
    for first in range(0, n_items, _BLOCK):
        size = min(_BLOCK, n_items - first)
        for i in range(size):
            _sum_rows(scorer, features, projected, rows, first + i, layer, i)
        for is_last in range(len(scorer.mix.values) == 0, 2):
            for k in range(0, size * hidden, WIDTH):
                store(layer, k, maximum(load(layer, k), 0))
            matrix, target = (scorer.output, out) if is_last else (scorer.mix, layer)
            _multiply_rows(layer, 0, size, inputs, matrix, target, 0)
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
        if count - done == _BLOCK or item + 1 == (slot + 1) * n_items:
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
