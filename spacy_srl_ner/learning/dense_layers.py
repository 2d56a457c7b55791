"""The network that scores items, such as arcs or spans, from the vectors of their tokens."""

from collections.abc import Callable
from typing import Any

import numpy as np
from thinc.api import Dropout, Linear, Model, Relu, chain, glorot_uniform_init, normal_init

ItemInput = tuple[Any, np.ndarray, np.ndarray]


def item_scorer(width: int, n_slots: int, n_classes: int, hidden: int, rows: int) -> Model:
    """Maps (tokens, width) vectors, (items, slots) token indices or -1, and (items, k) hashed
    features to (items, classes) scores. Its backward pass gives the vectors' gradient."""
    embed = Model(
        "item_embedding",
        _embed,
        init=_initialize,
        dims={"nI": width, "nO": hidden, "slots": n_slots, "rows": rows},
        params={"W": None, "empty": None, "E": None},
    )
    return chain(embed, Dropout(), Relu(hidden, hidden), Linear(n_classes, hidden))


def _initialize(model: Model, X: Any = None, Y: Any = None) -> None:
    ops, hidden, n_slots = model.ops, model.get_dim("nO"), model.get_dim("slots")
    model.set_param("W", glorot_uniform_init(ops, (n_slots * hidden, model.get_dim("nI"))))
    model.set_param("empty", ops.alloc2f(n_slots, hidden))
    model.set_param("E", 0.1 * normal_init(ops, (model.get_dim("rows"), hidden), mean=0))


def _embed(model: Model, X: ItemInput, is_train: bool) -> tuple[Any, Callable]:
    """The rectified sum of a projection for each slot and an embedding for each feature.

    Each token is projected once for all its items, which are many more than the tokens.
    """
    vectors, slots, features = X
    ops, hidden, n_slots = model.ops, model.get_dim("nO"), model.get_dim("slots")
    W, E = model.get_param("W"), model.get_param("E")
    projected = ops.gemm(vectors, W, trans2=True).reshape(-1, hidden)
    table = ops.xp.vstack([model.get_param("empty"), projected])
    places = ops.asarray((slots + 1) * n_slots + np.arange(n_slots), dtype="int32")
    rows = ops.asarray(features % np.uint32(len(E)), dtype="int32")
    total = ops.gather_add(table, places)
    if rows.shape[1]:
        total += ops.gather_add(E, rows)
    output = ops.relu(total, inplace=True)

    def backprop(d_output: Any) -> Any:
        d_total = ops.as_contig(d_output * (output > 0), dtype="float32")
        d_table, d_E = ops.alloc2f(*table.shape), ops.alloc2f(*E.shape)
        for d_source, indices in ((d_table, places), (d_E, rows)):
            for column in indices.T:
                ops.scatter_add(d_source, ops.as_contig(column), d_total)
        d_projected = d_table[n_slots:].reshape(len(vectors), -1)
        model.inc_grad("E", d_E)
        model.inc_grad("empty", d_table[:n_slots].copy())
        model.inc_grad("W", ops.gemm(d_projected, vectors, trans1=True))
        return ops.gemm(d_projected, W)

    return output, backprop
