"""A small bidirectional LSTM over pieces, which `term_boundary` can average with its linear model.

A piece's input is the sum of its features' embeddings, which lie in a hashed table. All the other
weights are views of one flat array, so that they are averaged and saved like any table. spaCy's
own encoders read the host's tokens, and are several times too slow for the bundled model.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...kernels.networks.integer_lstm import run_bilstm
from ...kernels.networks.integer_products import narrowed, pack, project
from ...kernels.networks.products import affine, padded
from ...networks.bilstm import LstmWeights, lstm_shapes, read_both_ways
from ...networks.layers import drop_out
from ...networks.quantised import pack_bilstm


class Network(NamedTuple):
    """The first three have a part for each direction."""

    inputs: np.ndarray
    recurrent: np.ndarray
    gate_bias: np.ndarray
    output: np.ndarray
    output_bias: np.ndarray
    steps: np.ndarray  # the transitions of the network's own CRF

    @staticmethod
    def shapes(width: int, n_labels: int) -> list[tuple[int, ...]]:
        lstm = [shape for shape, _ in lstm_shapes(width, width).values()]
        return [*lstm, (2 * width, n_labels), (n_labels,), (n_labels,) * 2]

    @classmethod
    def over(cls, flat: np.ndarray, width: int, n_labels: int) -> "Network":
        shapes = cls.shapes(width, n_labels)
        parts = np.split(flat, np.cumsum([np.prod(shape) for shape in shapes])[:-1])
        return cls(*(part.reshape(shape) for part, shape in zip(parts, shapes, strict=True)))

    def states(self, inputs: np.ndarray, starts: np.ndarray) -> np.ndarray:
        return read_both_ways(LstmWeights(*self[:3]), inputs, starts)[0]

    def scores(self, states: np.ndarray) -> np.ndarray:
        """The (pieces, labels) scores."""
        n_labels = len(self.output_bias)
        output = np.pad(self.output, [(0, 0), (0, padded(n_labels) - n_labels)])
        return affine(states, output)[:, :n_labels] + self.output_bias


def initial_weights(width: int, n_labels: int) -> np.ndarray:
    flat = np.zeros(sum(np.prod(s) for s in Network.shapes(width, n_labels)), dtype=np.float32)
    network = Network.over(flat, width, n_labels)
    for matrix, scale in ((network.inputs, 1), (network.recurrent, 0.5), (network.output, 1)):
        matrix[:] = np.random.normal(0, scale / np.sqrt(matrix.shape[-2]), matrix.shape)
    network.gate_bias[:, width : 2 * width] = 1  # remember by default
    return flat


class QuantisedNetwork:
    """A network with its matrices in 8 bits."""

    def __init__(self, network: Network):
        self.steps = network.steps
        self._lstm = pack_bilstm(network.inputs, network.recurrent, network.gate_bias)
        padding = 0, padded(len(self.steps)) - len(self.steps)
        output = np.pad(network.output, [(0, 0), padding])
        self._output = pack(output, np.pad(network.output_bias, padding))

    def narrow(self) -> None:
        self._lstm, self._output = (
            (narrowed(self._lstm[0]), narrowed(self._lstm[1])),
            narrowed(self._output),
        )

    def states(self, inputs: np.ndarray, starts: np.ndarray) -> np.ndarray:
        return run_bilstm(inputs, starts, *self._lstm)

    def scores(self, states: np.ndarray) -> np.ndarray:
        return project(states, self._output)[:, : len(self.steps)]


def run_network(
    network: Network, inputs: np.ndarray, starts: np.ndarray, drop: float = 0.0
) -> tuple[np.ndarray, Callable[[np.ndarray, np.ndarray], tuple[np.ndarray, np.ndarray]]]:
    """The scores, and a function from the gradients of the scores and the steps to those of the
    inputs and the flat weights."""
    inputs, input_mask = drop_out(inputs, drop)
    hidden, backprop_lstm = read_both_ways(LstmWeights(*network[:3]), inputs, starts)
    hidden, hidden_mask = drop_out(hidden, drop)

    def backprop(d_scores: np.ndarray, d_steps: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        d_inputs, d_lstm = backprop_lstm((d_scores @ network.output.T) * hidden_mask)
        gradient = Network(*d_lstm, hidden.T @ d_scores, d_scores.sum(axis=0), d_steps)
        return d_inputs * input_mask, np.concatenate(gradient, axis=None, dtype=np.float32)

    return network.scores(hidden), backprop
