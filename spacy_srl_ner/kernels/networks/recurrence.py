"""The recurrence of an LSTM (Hochreiter and Schmidhuber 1997), and its backward pass.

A row of `gates` holds the input, forget and output gates and then the candidate, each `width`
wide, a multiple of 32. All the sequences advance together, so that each step is one product.
"""

from typing import Any

import numpy as np

from ..compiler.arrays import empty, full
from ..compiler.jit import inner, kernel, leaf
from ..compiler.lanes import WIDTH, load, maximum, minimum, multiply_add, singles, store
from .products import add_rows_product, to_panels

_SATURATED = 4.97


@leaf
def tanh(x: Any) -> Any:
    """Lambert's continued fraction over lanes, within 1e-4."""
    x = minimum(maximum(x, -_SATURATED), _SATURATED)
    s = x * x
    above = multiply_add(s, multiply_add(s, s + 378, 17325), 135135)
    below = multiply_add(s, multiply_add(s, multiply_add(s, 28, 3150), 62370), 135135)
    return x * above / below


@leaf
def sigmoid(x: Any) -> Any:
    return multiply_add(tanh(x * 0.5), 0.5, 0.5)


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


@kernel
def lstm_forward(
    gates: np.ndarray, recurrent: np.ndarray, starts: np.ndarray, direction: int
) -> tuple[np.ndarray, np.ndarray]:
    """The (positions, width) outputs and cells, reading left to right if `direction` is 1.

    `gates` comes in as the inputs' share of the gates, and leaves as their activations.
    """
    width, panels = len(recurrent), to_panels(recurrent)
    outputs, cells = empty((len(gates), width), np.float32), empty((len(gates), width), np.float32)
    firsts, running = _schedule(starts, direction)
    output = empty((len(firsts), width), np.float32)
    product = empty((len(firsts), 4 * width), np.float32)
    for step, count in enumerate(running):
        for i in range(count):
            t = firsts[i] + direction * step
            for k in range(0, 4 * width, WIDTH):
                store(product, 4 * width * i + k, load(gates, 4 * width * t + k))
        if step:
            add_rows_product(product, output, 0, count, panels)
        for i in range(count):
            t = firsts[i] + direction * step
            for k in range(0, width, WIDTH):
                given, own = 4 * width * i + k, 4 * width * t + k
                admit, forget = sigmoid(load(product, given)), sigmoid(load(product, given + width))
                show = sigmoid(load(product, given + 2 * width))
                candidate = tanh(load(product, given + 3 * width))
                past = load(cells, (t - direction) * width + k) if step else singles(0)
                cell = forget * past + admit * candidate
                shown = show * tanh(cell)
                store(gates, own, admit)
                store(gates, own + width, forget)
                store(gates, own + 2 * width, show)
                store(gates, own + 3 * width, candidate)
                store(cells, t * width + k, cell)
                store(outputs, t * width + k, shown)
                store(output, i * width + k, shown)
    return outputs, cells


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
    width, panels = cells.shape[1], to_panels(transposed)
    d_gates = empty(gates.shape, np.float32)
    firsts, running = _schedule(starts, direction)
    d_output = full((len(firsts), width), 0, np.float32)
    d_cells = full((len(firsts), width), 0, np.float32)
    d_step = empty((len(firsts), 4 * width), np.float32)
    for step in range(len(running) - 1, -1, -1):
        count = running[step]
        for i in range(count):
            t = firsts[i] + direction * step
            for k in range(0, width, WIDTH):
                own, track, at = 4 * width * t + k, i * width + k, 4 * width * i + k
                admit, forget = load(gates, own), load(gates, own + width)
                show, candidate = load(gates, own + 2 * width), load(gates, own + 3 * width)
                squashed = tanh(load(cells, t * width + k))
                past = load(cells, (t - direction) * width + k) if step else singles(0)
                d_shown = load(d_output, track) + load(d_outputs, t * width + k)
                d_cell = load(d_cells, track) + d_shown * show * (1 - squashed * squashed)
                store(d_step, at, d_cell * candidate * admit * (1 - admit))
                store(d_step, at + width, d_cell * past * forget * (1 - forget))
                store(d_step, at + 2 * width, d_shown * squashed * show * (1 - show))
                store(d_step, at + 3 * width, d_cell * admit * (1 - candidate * candidate))
                store(d_cells, track, d_cell * forget)
                store(d_output, track, singles(0))
            for k in range(0, 4 * width, WIDTH):
                store(d_gates, 4 * width * t + k, load(d_step, 4 * width * i + k))
        add_rows_product(d_output, d_step, 0, count, panels)
    return d_gates
