"""What our Thinc layers have in common: how they start, drop out, and are saved.

They run on the CPU, and give a row the same result whatever else is in its batch.
"""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
from thinc.api import Model, NumpyOps

from ..learning.online import dropout_mask
from ..learning.weights import BYTE_LEVELS, Weights, quantise

# Matrices are rounded again as they are packed, column by column, so these steps are finer.
_MATRIX_LEVELS = 4095
_EMBEDDINGS = ("features", "embeddings")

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


def drop_out(values: np.ndarray, rate: float) -> tuple[np.ndarray, Any]:
    """The values with this share zeroed, and the mask that was applied."""
    if not rate:
        return values, np.float32(1)
    mask = dropout_mask(values.shape, rate)
    return values * mask, mask


def shaped(model: Model, weights: Mapping[str, Weights], name: str) -> np.ndarray:
    return weights[name].floats().reshape(model.get_param(name).shape)


def get_weights(layers: Iterable[Model], *, quantised: bool = False) -> dict[str, Weights]:
    """The layers' parameters, flat, under names that `set_weights` knows."""
    weights = {}
    for i, layer in enumerate(layers):
        for name in layer.param_names:
            values = layer.get_param(name).reshape(-1)
            levels = BYTE_LEVELS if name in _EMBEDDINGS else _MATRIX_LEVELS
            weights[f"{i}.{name}"] = quantise(values, levels) if quantised else Weights(values)
    return weights


def layer_weights(weights: Mapping[str, Weights], number: int) -> dict[str, Weights]:
    prefix = f"{number}."
    return {key.removeprefix(prefix): w for key, w in weights.items() if key.startswith(prefix)}


def set_weights(layers: Iterable[Model], weights: Mapping[str, Weights]) -> None:
    for i, layer in enumerate(layers):
        for name in layer.param_names:
            layer.set_param(name, shaped(layer, layer_weights(weights, i), name))
