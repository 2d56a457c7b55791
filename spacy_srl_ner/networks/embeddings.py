"""Tables of embeddings, trained a row at a time so that a step's cost ignores their size."""

from collections.abc import Callable

import numpy as np
from thinc.api import Model, Optimizer

from ..kernels.networks.embedding import add_rows, spread_rows

_PENDING = "row_gradients"  # the attribute of a layer that has such a table


class RowGradients:
    """What a table has been told since its last step. Thinc saves no attribute of this kind."""

    def __init__(self, param: str):
        self.param = param
        self._parts: list[tuple[np.ndarray, np.ndarray]] = []

    def __bool__(self) -> bool:
        return bool(self._parts)

    def add(self, rows: np.ndarray, d_sums: np.ndarray) -> None:
        """Take the gradient of the sums of (items, k) rows, of which -1 is none."""
        used, places = np.unique(np.append(rows, -1), return_inverse=True)
        gradient = np.zeros((len(used) - 1, d_sums.shape[1]), dtype=np.float32)
        spread_rows(gradient, d_sums, (places[:-1] - 1).reshape(rows.shape))
        self._parts.append((used[1:], gradient))

    def take(self) -> tuple[np.ndarray, np.ndarray]:
        """The distinct rows and their gradients, which are then forgotten."""
        parts, self._parts = self._parts, []
        if len(parts) > 1:
            rows, gradients = map(np.concatenate, zip(*parts, strict=True))
            self.add(rows[:, None], gradients)
            return self.take()
        return parts[0]


def add_embeddings(
    model: Model, param: str, sums: np.ndarray, rows: np.ndarray
) -> Callable[[np.ndarray], None]:
    """Add (items, k) rows of a layer's table to `sums`. Returns the backward pass."""
    add_rows(sums, model.get_param(param), rows)

    def backprop(d_sums: np.ndarray) -> None:
        if rows.size:
            model.attrs.setdefault(_PENDING, RowGradients(param)).add(rows, d_sums)

    return backprop


def update_rows(model: Model, optimizer: Optimizer) -> None:
    """Do for all the tables in a model what `Model.finish_update` does for other parameters."""
    for node in model.walk():
        if pending := node.attrs.get(_PENDING):
            key = node.id, pending.param
            step_rows(optimizer, key, node.get_param(pending.param), *pending.take())


def step_rows(
    optimizer: Optimizer,
    key: tuple[int, str],
    table: np.ndarray,
    rows: np.ndarray,
    gradient: np.ndarray,
) -> None:
    """One step of the optimizer, with its settings and in its stores, for these rows alone.

    A row first makes up for the steps that it sat out: its weights and its mean square decay.
    Then it moves at once as far as momentum would have carried it over the steps to come.
    Without both, a rare word would learn about ten times slower than under the plain optimizer.
    """
    optimizer.nr_update[key] = step = optimizer.nr_update[key] + 1
    if key not in optimizer.last_seen:
        optimizer.last_seen[key] = np.zeros(len(table), dtype=np.int64)
    waited = (step - optimizer.last_seen[key][rows]).astype(np.float32)[:, None]
    optimizer.last_seen[key][rows] = step
    weights, rate = table[rows], float(optimizer.learn_rate)
    if optimizer.L2 and optimizer.L2_is_weight_decay:
        weights *= np.float32(1 - rate * optimizer.L2) ** waited
    elif optimizer.L2:
        gradient += optimizer.L2 * weights
    if optimizer.grad_clip and (norm := float(np.linalg.norm(gradient))) > optimizer.grad_clip:
        gradient *= optimizer.grad_clip / norm
    if optimizer.b2 > 0:
        if key not in optimizer.mom2:
            optimizer.mom2[key] = np.zeros(table.shape, dtype=np.float32)
        squares = optimizer.mom2[key][rows]
        # The floor keeps clear of denormal numbers, which are slow.
        squares *= np.maximum(np.float32(optimizer.b2) ** waited, np.float32(1e-6))
        squares += (1 - optimizer.b2) * np.square(gradient)
        optimizer.mom2[key][rows] = squares
        gradient /= np.sqrt(squares, out=squares) + optimizer.eps
        rate *= (1 - optimizer.b2**step) ** 0.5
    gradient *= rate
    weights -= gradient
    table[rows] = weights
