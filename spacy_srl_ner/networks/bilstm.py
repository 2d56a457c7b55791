"""The bidirectional LSTM of both tasks: over words for roles, and over pieces for entities."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from thinc.api import Model

from ..kernels.networks.products import affine
from ..kernels.networks.recurrence import lstm_backward, lstm_forward
from .layers import Shapes, drop_out, layer

_DIRECTIONS = (1, -1)


class LstmWeights(NamedTuple):
    """Each has a part for each direction."""

    inputs: np.ndarray
    recurrent: np.ndarray
    bias: np.ndarray


def lstm_shapes(n_inputs: int, width: int) -> Shapes:
    return {
        "inputs": ((2, n_inputs, 4 * width), n_inputs**-0.5),
        "recurrent": ((2, width, 4 * width), 0.5 * width**-0.5),
        "bias": ((2, 4 * width), 0.0),
    }


def read_both_ways(
    weights: LstmWeights, vectors: np.ndarray, starts: np.ndarray
) -> tuple[np.ndarray, Callable[[np.ndarray], tuple[np.ndarray, LstmWeights]]]:
    """The (positions, 2 * width) outputs for the sentences that begin at `starts`, and a function
    from their gradient to those of the vectors and the weights."""
    inputs, recurrent, bias = weights
    gates = [affine(vectors, inputs[i], bias[i]) for i in range(2)]
    states = [lstm_forward(gates[i], recurrent[i], starts, _DIRECTIONS[i]) for i in range(2)]

    def backprop(d_outputs: np.ndarray) -> tuple[np.ndarray, LstmWeights]:
        d_vectors, d_weights = np.zeros_like(vectors), LstmWeights(*map(np.empty_like, weights))
        for i, d_half in enumerate(np.split(d_outputs, 2, axis=1)):
            (outputs, cells), direction, transposed = (
                states[i],
                _DIRECTIONS[i],
                recurrent[i].T.copy(),
            )
            d_gates = lstm_backward(gates[i], cells, d_half.copy(), transposed, starts, direction)
            before = np.roll(outputs, direction, axis=0)
            before[starts[:-1] if direction == 1 else starts[1:] - 1] = 0
            np.matmul(vectors.T, d_gates, out=d_weights.inputs[i])
            np.matmul(before.T, d_gates, out=d_weights.recurrent[i])
            d_weights.bias[i] = d_gates.sum(axis=0)
            d_vectors += d_gates @ inputs[i].T
        return d_vectors, d_weights

    return np.hstack([outputs for outputs, _ in states]), backprop


def bilstm(n_inputs: int, width: int) -> Model:
    """Maps (tokens, n_inputs) vectors and the sentences' starts to (tokens, 2 * width) vectors."""
    return layer("bilstm", _forward, lstm_shapes(n_inputs, width), nO=2 * width)


def _forward(model: Model, X: tuple, is_train: bool) -> tuple[np.ndarray, Callable]:
    vectors, starts = X
    vectors, mask = drop_out(vectors, model.attrs["dropout_rate"] * is_train)
    weights = LstmWeights(*map(model.get_param, LstmWeights._fields))
    outputs, backprop_lstm = read_both_ways(weights, vectors, starts)

    def backprop(d_outputs: np.ndarray) -> np.ndarray:
        d_vectors, d_weights = backprop_lstm(d_outputs)
        for name, gradient in d_weights._asdict().items():
            model.inc_grad(name, gradient)
        return d_vectors * mask

    return outputs, backprop
