"""A table of hashed weights as a Thinc layer."""

from collections.abc import Callable
from typing import Any

import numpy as np
from thinc.api import Model, NumpyOps

from ..kernels.linear.class_sums import MAX_CLASSES
from ..kernels.linear.scores import add_gradient, class_scores


def sparse_linear(bits: int) -> Model:
    """Maps (items, templates) uint32 features to (items, nO) scores, always on the CPU."""
    if not 8 <= bits <= 28:
        raise ValueError(f"A weight table takes 8 to 28 bits, not {bits}.")
    return Model(
        "hashed_linear",
        _forward,
        init=_initialize,
        dims={"nO": None},
        params={"W": None},
        attrs={"bits": bits},
        ops=NumpyOps(),
    )


def set_classes(table: Model, n_classes: int) -> None:
    if n_classes > MAX_CLASSES:
        raise ValueError(f"There are {n_classes} labels, and a model holds {MAX_CLASSES} at most.")
    # Thinc refuses to resize a layer that has weights, but a table's size is the same for any nO.
    table._dims["nO"] = n_classes


def _initialize(model: Model, X: Any = None, Y: Any = None) -> None:
    if Y is not None or not model.has_dim("nO"):
        set_classes(model, 1 if Y is None else Y.shape[1])
    model.set_param("W", model.ops.alloc1f(2 ** model.attrs["bits"] + MAX_CLASSES))


def _forward(model: Model, features: np.ndarray, is_train: bool) -> tuple[np.ndarray, Callable]:
    weights = model.get_param("W")

    def backprop(d_scores: np.ndarray) -> np.ndarray:
        d_weights = np.zeros_like(weights)
        add_gradient(d_weights, features, np.ascontiguousarray(d_scores, dtype=np.float32))
        model.inc_grad("W", d_weights)
        return features

    return class_scores(weights, features, model.get_dim("nO")), backprop
