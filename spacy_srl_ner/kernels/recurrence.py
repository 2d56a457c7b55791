"""The recurrence of an LSTM (Hochreiter and Schmidhuber 1997), and its backward pass.

A row of `gates` holds the input, forget and output gates and then the candidate, each `width`
wide, a multiple of 32. All the sequences advance together, so that each step is one product.
"""

import numpy as np

from .jit import inner, kernel, leaf
from .products import add_product

_HALF, _ONE = np.float32(0.5), np.float32(1)
_SATURATED = np.float32(4.97)
_A, _B, _C, _D, _E, _F = np.array([135135, 17325, 378, 62370, 3150, 28], np.float32)


@leaf
def _tanh(x: np.float32) -> np.float32:
    """Lambert's continued fraction, within 1e-4. Unlike a call to libm, it vectorises."""
    x = x if x > -_SATURATED else -_SATURATED
    x = x if x < _SATURATED else _SATURATED
    s = x * x
    return x * (_A + s * (_B + s * (_C + s))) / (_A + s * (_D + s * (_E + s * _F)))


@inner
def _schedule(starts: np.ndarray, direction: int) -> tuple[np.ndarray, np.ndarray]:
    """Each sequence's first position, longest sequence first, and how many run at each step."""
    longest = 0
    for i in range(len(starts) - 1):
        longest = max(longest, starts[i + 1] - starts[i])
    running = np.zeros(longest + 1, np.int64)
    for i in range(len(starts) - 1):
        for step in range(starts[i + 1] - starts[i]):
            running[step] += 1
    places, firsts = running.copy(), np.zeros(len(starts) - 1, np.int64)
    for i in range(len(starts) - 1):
        length = starts[i + 1] - starts[i]
        firsts[places[length]] = starts[i] if direction == 1 else starts[i + 1] - 1
        places[length] += 1
    return firsts, running[:longest]


@leaf
def _activate(gates: np.ndarray, recurrent: np.ndarray, cell: np.ndarray, out: np.ndarray) -> None:
    width = len(cell)
    forget, show, candidate = gates[width:], gates[2 * width :], gates[3 * width :]
    for k in range(3 * width):
        gates[k] = _HALF + _HALF * _tanh(_HALF * (gates[k] + recurrent[k]))
    rest = recurrent[3 * width :]
    for k in range(width):
        candidate[k] = _tanh(candidate[k] + rest[k])
    for k in range(width):
        cell[k] = forget[k] * cell[k] + gates[k] * candidate[k]
    for k in range(width):
        out[k] = show[k] * _tanh(cell[k])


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
    firsts, running = _schedule(starts, direction)
    output = np.zeros((len(firsts), width), np.float32)
    cell = np.zeros((len(firsts), width), np.float32)
    for step, count in enumerate(running):
        product = np.zeros((count, 4 * width), np.float32)
        if step:
            add_product(product, output[:count], recurrent)
        for i in range(count):
            t = np.uint64(firsts[i] + direction * step)
            _activate(gates[t], product[i], cell[i], output[i])
            for k in range(width):
                outputs[t, k], cells[t, k] = output[i, k], cell[i, k]
    return outputs, cells


@leaf
def _deactivate(
    gates: np.ndarray,
    cell: np.ndarray,
    before: np.ndarray,
    d_output: np.ndarray,
    d_cell: np.ndarray,
    d_gates: np.ndarray,
) -> None:
    width = len(cell)
    forget, show, candidate = gates[width:], gates[2 * width :], gates[3 * width :]
    d_forget, d_show, d_candidate = d_gates[width:], d_gates[2 * width :], d_gates[3 * width :]
    for k in range(width):
        squashed = _tanh(cell[k])
        d_show[k] = d_output[k] * squashed
        d_cell[k] += d_output[k] * show[k] * (_ONE - squashed * squashed)
    for k in range(width):
        d_gates[k] = d_cell[k] * candidate[k]
    for k in range(width):
        d_candidate[k] = d_cell[k] * gates[k] * (_ONE - candidate[k] * candidate[k])
    for k in range(width):
        d_forget[k] = d_cell[k] * before[k]
        d_cell[k] *= forget[k]
    for k in range(3 * width):
        d_gates[k] *= gates[k] * (_ONE - gates[k])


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
    firsts, running = _schedule(starts, direction)
    d_output = np.zeros((len(firsts), width), np.float32)
    d_cell = np.zeros((len(firsts), width), np.float32)
    d_step = np.empty((len(firsts), 4 * width), np.float32)
    empty = np.zeros(width, np.float32)
    for step in range(len(running) - 1, -1, -1):
        count = running[step]
        for i in range(count):
            t = firsts[i] + direction * step
            given, found = d_outputs[t], d_gates[t]
            for k in range(width):
                d_output[i, k] += given[k]
            before = cells[t - direction] if step else empty
            _deactivate(gates[t], cells[t], before, d_output[i], d_cell[i], found)
            for k in range(4 * width):
                d_step[i, k] = found[k]
            for k in range(width):
                d_output[i, k] = 0
        add_product(d_output[:count], d_step[:count], transposed)
    return d_gates
