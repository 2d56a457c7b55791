"""The recurrence of an LSTM (Hochreiter and Schmidhuber 1997), and its backward pass.

A row of `gates` holds the input, forget and output gates and then the candidate, each `width` wide.
"""

import numpy as np

from .jit import kernel, leaf

_HALF, _ONE = np.float32(0.5), np.float32(1)
_SATURATED = np.float32(4.97)


@leaf
def tanh(x: np.float32) -> np.float32:
    """Lambert's continued fraction, within 1e-4. Unlike a call to libm, it vectorises."""
    x = min(max(x, -_SATURATED), _SATURATED)
    s = x * x
    above = np.float32(135135) + s * (np.float32(17325) + s * (np.float32(378) + s))
    below = np.float32(135135) + s * (
        np.float32(62370) + s * (np.float32(3150) + s * np.float32(28))
    )
    return x * above / below


@leaf
def _add_product(out: np.ndarray, vector: np.ndarray, matrix: np.ndarray) -> None:
    """out += vector @ matrix, four rows at a time, so their number is a multiple of 4."""
    for row in range(0, len(vector), 4):
        a, b, c, d = vector[row], vector[row + 1], vector[row + 2], vector[row + 3]
        p, q, r, s = matrix[row], matrix[row + 1], matrix[row + 2], matrix[row + 3]
        for k in range(len(out)):
            out[k] += (a * p[k] + b * q[k]) + (c * r[k] + d * s[k])


@kernel
def lstm_forward(
    gates: np.ndarray, recurrent: np.ndarray, starts: np.ndarray, direction: int
) -> tuple[np.ndarray, np.ndarray]:
    """The (positions, width) outputs and cells, reading left to right if `direction` is 1.

    `gates` comes in as the inputs' share of the gates, and leaves as their activations.
    """
    width = len(recurrent)
    outputs = np.empty((len(gates), width), np.float32)
    cells = np.empty((len(gates), width), np.float32)
    empty = np.zeros(width, np.float32)
    for sequence in range(len(starts) - 1):
        output, cell = empty, empty
        for step in range(starts[sequence + 1] - starts[sequence]):
            t = starts[sequence] + step if direction == 1 else starts[sequence + 1] - 1 - step
            _add_product(gates[t], output, recurrent)
            before, output, cell = cell, outputs[t], cells[t]
            _activate(gates[t], before, cell, output)
    return outputs, cells


@leaf
def _activate(row: np.ndarray, before: np.ndarray, cell: np.ndarray, output: np.ndarray) -> None:
    width = len(cell)
    for k in range(3 * width):
        row[k] = _HALF + _HALF * tanh(_HALF * row[k])
    forget, show, candidate = row[width:], row[2 * width :], row[3 * width :]
    for k in range(width):
        candidate[k] = tanh(candidate[k])
    for k in range(width):
        cell[k] = forget[k] * before[k] + row[k] * candidate[k]
    for k in range(width):
        output[k] = show[k] * tanh(cell[k])


@kernel
def lstm_backward(
    gates: np.ndarray,
    cells: np.ndarray,
    d_outputs: np.ndarray,
    transposed: np.ndarray,
    starts: np.ndarray,
    direction: int,
) -> np.ndarray:
    """The gradient of the gates before activation. `transposed` is the recurrent matrix's."""
    width = cells.shape[1]
    d_gates = np.empty(gates.shape, np.float32)
    empty = np.zeros(width, np.float32)
    for sequence in range(len(starts) - 1):
        d_cell = np.zeros(width, np.float32)
        for step in range(starts[sequence + 1] - starts[sequence] - 1, -1, -1):
            t = starts[sequence] + step if direction == 1 else starts[sequence + 1] - 1 - step
            row, d_row, d_output, cell = gates[t], d_gates[t], d_outputs[t], cells[t]
            before = cells[t - direction] if step else empty
            forget, show, candidate = row[width:], row[2 * width :], row[3 * width :]
            d_forget, d_show, d_candidate = d_row[width:], d_row[2 * width :], d_row[3 * width :]
            for k in range(width):
                squashed = tanh(cell[k])
                d_show[k] = d_output[k] * squashed
                d_cell[k] += d_output[k] * show[k] * (_ONE - squashed * squashed)
            for k in range(width):
                d_row[k] = d_cell[k] * candidate[k]
            for k in range(width):
                d_candidate[k] = d_cell[k] * row[k] * (_ONE - candidate[k] * candidate[k])
            for k in range(width):
                d_forget[k] = d_cell[k] * before[k]
                d_cell[k] *= forget[k]
            for k in range(3 * width):
                d_row[k] *= row[k] * (_ONE - row[k])
            if step:
                _add_product(d_outputs[t - direction], d_row, transposed)
    return d_gates
