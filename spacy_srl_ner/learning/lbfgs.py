"""Batch training of hashed weights: SciPy's L-BFGS under a Gaussian prior."""

from collections.abc import Callable, Sequence

import numpy as np

from ..kernels.linear.class_sums import MAX_CLASSES
from ..kernels.linear.hashing import SILENT
from ..kernels.linear.scores import add_gradient, class_scores
from .losses import class_loss

# (weights, features of each group, zeroed gradient to add to) -> negative log-likelihood
Objective = Callable[[np.ndarray, Sequence[np.ndarray], np.ndarray], float]

_HISTORY = 6  # SciPy's own time per iteration grows with this, and can exceed the objective's


class CompactTable:
    """The slots that some features use, moved together into a small table.

    Slots keep their order, so a feature's classes stay adjacent and colliding features still
    collide: every kernel scores the same on the small table as on the whole one.

    `groups` pairs each feature array with its number of classes (1 where there are none).
    Features whose slot occurs fewer than `min_count` times in their group are silenced.
    """

    def __init__(self, size: int, groups: Sequence[tuple[np.ndarray, int]], min_count: int = 1):
        mask = np.uint32(size - MAX_CLASSES - 1)
        is_used = np.zeros(size, dtype=bool)
        kept = []
        for features, n_classes in groups:
            counts = np.bincount(features[features != SILENT] & mask, minlength=size)
            kept.append(counts >= max(min_count, 1))
            firsts = np.flatnonzero(kept[-1])
            for label in range(n_classes):
                is_used[firsts + label] = True
        self.slots = np.flatnonzero(is_used)
        # Numbering from 1 leaves 0 to mean SILENT.
        new_slots = np.cumsum(is_used, dtype=np.uint32)
        self.features = [
            (new_slots * is_kept)[features & mask] * (features != SILENT)
            for (features, _), is_kept in zip(groups, kept, strict=True)
        ]
        self.active = slice(1, len(self.slots) + 1)

    def zeros(self) -> np.ndarray:
        """A table that `features` index. Its part `active` stands for the original's `slots`."""
        return np.zeros(2 ** len(self.slots).bit_length() + MAX_CLASSES, dtype=np.float32)


def fit_lbfgs(
    weights: np.ndarray,
    groups: Sequence[tuple[np.ndarray, int]],
    objective: Objective,
    *,
    variance: float,
    max_iterations: int = 100,
    min_count: int = 1,
    tolerance: float = 1e-5,
) -> tuple[np.ndarray, float]:
    """Minimise objective + sum(w**2) / (2 * variance), starting from `weights`.

    Returns a new table, zero wherever no feature reaches, and the loss with its prior. The
    objective is handed a `CompactTable`'s weights and features, the latter in the order and
    shapes of `groups`, so every feature that it reads must be among them.
    """
    from scipy.optimize import minimize

    if not variance > 0:
        raise ValueError(f"The variance of the prior must be above 0, not {variance}.")
    compact = CompactTable(len(weights), groups, min_count)
    table, gradient = compact.zeros(), compact.zeros()

    def penalised(values: np.ndarray) -> tuple[float, np.ndarray]:
        table[compact.active] = values
        gradient.fill(0)
        loss = objective(table, compact.features, gradient)
        return loss + values @ values / (2 * variance), gradient[compact.active] + values / variance

    fitted = np.zeros_like(weights)
    if not len(compact.slots):
        return fitted, float(objective(table, compact.features, gradient))
    result = minimize(
        penalised,
        weights[compact.slots].astype(np.float64),
        jac=True,
        method="L-BFGS-B",
        options={"maxiter": max_iterations, "maxcor": _HISTORY, "ftol": tolerance},
    )
    fitted[compact.slots] = result.x
    return fitted, float(result.fun)


def fit_maxent(
    weights: np.ndarray,
    features: np.ndarray,
    gold: np.ndarray,
    n_classes: int,
    *,
    variance: float,
    max_iterations: int = 100,
    min_count: int = 1,
) -> tuple[np.ndarray, float]:
    """`fit_lbfgs` for a maximum entropy classifier over (items, templates) features."""

    def objective(table: np.ndarray, groups: Sequence[np.ndarray], gradient: np.ndarray) -> float:
        loss, d_scores = class_loss(class_scores(table, groups[0], n_classes), gold)
        add_gradient(gradient, groups[0], d_scores)
        return loss

    return fit_lbfgs(
        weights,
        [(features, n_classes)],
        objective,
        variance=variance,
        max_iterations=max_iterations,
        min_count=min_count,
    )
