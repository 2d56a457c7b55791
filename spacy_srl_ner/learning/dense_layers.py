"""Thinc layers for the dense scorers. They run on the CPU, and give a row the same result
whatever else is in its batch."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from thinc.api import Model, NumpyOps

from ..kernels.linear.hashing import SILENT
from ..kernels.networks.embedding import add_rows, spread_rows
from ..kernels.networks.products import affine, padded
from ..kernels.networks.recurrence import lstm_backward, lstm_forward
from .online import dropout_mask
from .weights import Weights

_DIRECTIONS = (1, -1)
Shapes = Mapping[str, tuple[tuple[int, ...], float]]  # by parameter: its shape and starting spread


def blank(shape: tuple[int, ...]) -> np.ndarray:
    """Zeros that take no memory and cannot be written to."""
    return np.broadcast_to(np.float32(0), shape)


def layer(name: str, forward: Callable, shapes: Shapes, **dims: int) -> Model:
    """A layer whose parameters are blank, until `initialize` makes them normal noise."""

    def initialize(model: Model, X: Any = None, Y: Any = None) -> None:
        for param, (shape, spread) in shapes.items():
            model.set_param(param, np.random.normal(0, spread, shape).astype(np.float32))

    params = {param: blank(shape) for param, (shape, _) in shapes.items()}
    attrs = {"dropout_rate": 0.0}
    return Model(
        name, forward, init=initialize, params=params, dims=dims, attrs=attrs, ops=NumpyOps()
    )


def drop_out(model: Model, values: np.ndarray, is_train: bool) -> tuple[np.ndarray, Any]:
    """The values with some zeroed, in training, and the mask that was applied."""
    rate = model.attrs["dropout_rate"]
    if not (is_train and rate):
        return values, np.float32(1)
    mask = dropout_mask(values.shape, rate)
    return values * mask, mask


def item_scorer(width: int, n_slots: int, n_classes: int, hidden: int, rows: int) -> Model:
    """Maps (tokens, width) vectors, (items, slots) token indices or -1, and (items, k) hashed
    features to (items, classes) scores. Its backward pass gives the vectors' gradient.

    The first layer sums a projection for each slot and an embedding for each feature. Where there
    are several slots, a second layer lets them interact.
    """
    shapes = {
        "slots": ((n_slots, width, hidden), width**-0.5),
        "features": ((rows, hidden), 0.0),
        "bias": ((2, hidden), 0.0),
        "mix": ((int(n_slots > 1), hidden, hidden), (2 / hidden) ** 0.5),
        "output": ((hidden, padded(n_classes)), 0.5 * hidden**-0.5),
        "output_bias": ((padded(n_classes),), 0.0),
    }
    return layer("item_scorer", _score_items, shapes, nO=n_classes)


def _score_items(model: Model, X: tuple, is_train: bool) -> tuple[np.ndarray, Callable]:
    vectors, slots, features = X
    params = {name: model.get_param(name) for name in model.param_names}
    total = np.tile(params["bias"][0], (len(slots), 1))
    rows = np.where(features == SILENT, -1, features.astype(np.int64) % len(params["features"]))
    add_rows(total, params["features"], rows)
    # A token is projected once for all its items, and only if it fills the slot at all.
    uses = [_tokens_in(slot, len(vectors)) for slot in slots.T]
    for (tokens, places), weights in zip(uses, params["slots"], strict=True):
        add_rows(total, affine(vectors[tokens], weights), places)
    first = last = np.maximum(total, 0, out=total)
    for mix in params["mix"]:
        last = np.maximum(affine(first, mix, params["bias"][1]), 0)
    n_classes = model.get_dim("nO")

    def backprop(d_scores: np.ndarray) -> np.ndarray:
        grads = {name: np.zeros(param.shape, np.float32) for name, param in params.items()}
        grads["output"][:, :n_classes] = last.T @ d_scores
        grads["output_bias"][:n_classes] = d_scores.sum(axis=0)
        d_total = (d_scores @ params["output"][:, :n_classes].T) * (last > 0)
        for mix in params["mix"]:
            grads["mix"][0], grads["bias"][1] = first.T @ d_total, d_total.sum(axis=0)
            d_total = (d_total @ mix.T) * (first > 0)
        grads["bias"][0] = d_total.sum(axis=0)
        spread_rows(grads["features"], d_total, rows)
        d_vectors = np.zeros_like(vectors)
        for slot, (tokens, places) in enumerate(uses):
            inputs = vectors[tokens]
            d_projected = np.zeros((len(inputs), d_total.shape[1]), dtype=np.float32)
            spread_rows(d_projected, d_total, places)
            grads["slots"][slot] = inputs.T @ d_projected
            d_vectors[tokens] += d_projected @ params["slots"][slot].T
        for name, gradient in grads.items():
            if gradient.size and (name != "features" or rows.size):
                model.inc_grad(name, gradient)
        return d_vectors

    scores = affine(last, params["output"], params["output_bias"])
    return np.ascontiguousarray(scores[:, :n_classes]), backprop


def shaped(model: Model, weights: Mapping[str, Weights], name: str) -> np.ndarray:
    return weights[name].floats().reshape(model.get_param(name).shape)


def _tokens_in(slot: np.ndarray, n_tokens: int) -> tuple[np.ndarray | slice, np.ndarray]:
    """The tokens to project for a slot, and as (items, 1) each item's place among them or -1."""
    is_used = np.zeros(n_tokens + 1, dtype=bool)
    is_used[slot] = True
    tokens = np.flatnonzero(is_used[:-1])
    if len(tokens) > 0.8 * n_tokens:
        return slice(None), slot.astype(np.int64).reshape(-1, 1)
    return tokens, np.where(slot >= 0, np.cumsum(is_used)[slot] - 1, -1).reshape(-1, 1)


def bilstm(n_inputs: int, width: int) -> Model:
    """Maps (tokens, n_inputs) vectors and the sentences' starts to (tokens, 2 * width) vectors."""
    shapes = {
        "inputs": ((2, n_inputs, 4 * width), n_inputs**-0.5),
        "recurrent": ((2, width, 4 * width), 0.5 * width**-0.5),
        "bias": ((2, 4 * width), 0.0),
    }
    return layer("bilstm", _run_bilstm, shapes, nO=2 * width)


def _run_bilstm(model: Model, X: tuple, is_train: bool) -> tuple[np.ndarray, Callable]:
    vectors, starts = X
    vectors, mask = drop_out(model, vectors, is_train)
    inputs, recurrent, bias = map(model.get_param, ("inputs", "recurrent", "bias"))
    gates = [affine(vectors, inputs[i], bias[i]) for i in range(2)]
    states = [lstm_forward(gates[i], recurrent[i], starts, _DIRECTIONS[i]) for i in range(2)]

    def backprop(d_outputs: np.ndarray) -> np.ndarray:
        d_vectors = np.zeros_like(vectors)
        d_inputs, d_recurrent, d_bias = map(np.empty_like, (inputs, recurrent, bias))
        for i, (d_half, (outputs, cells)) in enumerate(
            zip(np.split(d_outputs, 2, axis=1), states, strict=True)
        ):
            direction, transposed = _DIRECTIONS[i], recurrent[i].T.copy()
            d_gates = lstm_backward(gates[i], cells, d_half.copy(), transposed, starts, direction)
            before = np.roll(outputs, direction, axis=0)
            before[starts[:-1] if direction == 1 else starts[1:] - 1] = 0
            d_inputs[i], d_recurrent[i] = vectors.T @ d_gates, before.T @ d_gates
            d_bias[i] = d_gates.sum(axis=0)
            d_vectors += d_gates @ inputs[i].T
        for name, gradient in (("inputs", d_inputs), ("recurrent", d_recurrent), ("bias", d_bias)):
            model.inc_grad(name, gradient)
        return d_vectors * mask

    return np.hstack([outputs for outputs, _ in states]), backprop
