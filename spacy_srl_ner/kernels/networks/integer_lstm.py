"""The BiLSTM of `recurrence`, and its embeddings, over 8-bit weights. For prediction only."""

from typing import Any

import numpy as np

from ..compiler.arrays import empty, flat, full
from ..compiler.jit import kernel, leaf
from ..compiler.lanes import WIDTH, load, multiply_add, singles, store
from .integer_products import Matrix, multiply, new_inputs, prefetch_row, round_row, whole_tiles
from .recurrence import sigmoid, tanh

_TRACKS = 16  # sequences that advance together, so that they share each load of the weights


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
                prefetch_row(vectors, tracks[i, 0] + direction, vectors.shape[1])
                prefetch_row(outputs, 2 * (tracks[i, 0] + direction) + side, width)
                round_row(vectors, tracks[i, 0] * vectors.shape[1], inputs, i)
                before = (2 * (tracks[i, 0] - direction) + side) * width
                if tracks[i, 1]:
                    round_row(outputs, before, states, i)
                else:
                    round_row(nothing, 0, states, i)
            n_rows = min(whole_tiles(count), _TRACKS)
            multiply(inputs, n_rows, from_input, side * 4 * width, gates, 0)
            multiply(states, n_rows, from_state, side * 4 * width, more, 0)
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
