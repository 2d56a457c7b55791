"""The layer of a dense head, which scores items from their tokens' vectors and some features."""

from collections.abc import Callable

import numpy as np
from thinc.api import Model

from ..kernels.linear.hashing import SILENT
from ..kernels.networks.embedding import add_rows, spread_rows
from ..kernels.networks.products import affine, padded
from .embeddings import add_embeddings
from .layers import layer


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
    backprop_features = add_embeddings(model, "features", total, rows)
    # A token is projected once for all its items, and only if it fills the slot at all.
    uses = [_tokens_in(slot, len(vectors)) for slot in slots.T]
    for (tokens, places), weights in zip(uses, params["slots"], strict=True):
        add_rows(total, affine(vectors[tokens], weights), places)
    first = last = np.maximum(total, 0, out=total)
    for mix in params["mix"]:
        last = affine(first, mix, params["bias"][1])
        np.maximum(last, 0, out=last)
    n_classes = model.get_dim("nO")

    def backprop(d_scores: np.ndarray) -> np.ndarray:
        grads = {name: np.zeros_like(p) for name, p in params.items() if name != "features"}
        grads["output"][:, :n_classes] = last.T @ d_scores
        grads["output_bias"][:n_classes] = d_scores.sum(axis=0)
        d_total = _product(d_scores, params["output"][:, :n_classes].T)
        d_total *= last > 0
        for mix in params["mix"]:
            grads["mix"][0], grads["bias"][1] = first.T @ d_total, d_total.sum(axis=0)
            d_total = d_total @ mix.T
            d_total *= first > 0
        grads["bias"][0] = d_total.sum(axis=0)
        backprop_features(d_total)
        d_vectors = np.zeros_like(vectors)
        for slot, (tokens, places) in enumerate(uses):
            inputs = vectors[tokens]
            d_projected = np.zeros((len(inputs), d_total.shape[1]), dtype=np.float32)
            spread_rows(d_projected, d_total, places)
            grads["slots"][slot] = inputs.T @ d_projected
            d_vectors[tokens] += d_projected @ params["slots"][slot].T
        for name, gradient in grads.items():
            if gradient.size:
                model.inc_grad(name, gradient)
        return d_vectors

    scores = affine(last, params["output"], params["output_bias"])
    return np.ascontiguousarray(scores[:, :n_classes]), backprop


def _product(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    # NumPy does not give BLAS a product over one column, and its own loop is slow.
    return a * b if len(b) == 1 else a @ b


def _tokens_in(slot: np.ndarray, n_tokens: int) -> tuple[np.ndarray | slice, np.ndarray]:
    """The tokens to project for a slot, and as (items, 1) each item's place among them or -1."""
    is_used = np.zeros(n_tokens + 1, dtype=bool)
    is_used[slot] = True
    tokens = np.flatnonzero(is_used[:-1])
    if len(tokens) > 0.8 * n_tokens:
        return slice(None), slot.astype(np.int64).reshape(-1, 1)
    return tokens, np.where(slot >= 0, np.cumsum(is_used)[slot] - 1, -1).reshape(-1, 1)
