"""Margins turned into probabilities by logistic regression (Platt scaling)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

UNCHANGED = [1.0, 0.0]  # the coefficients that give log odds their own probability


def probabilities(coefficients: Sequence[float], evidence: np.ndarray) -> np.ndarray:
    """`evidence` is (items, k), and `coefficients` is k slopes and an intercept."""
    # Column by column, since a matrix product may round differently with the batch's size.
    terms = np.multiply(evidence, coefficients[:-1], dtype=np.float64).T
    return 0.5 + 0.5 * np.tanh(0.5 * sum(terms, coefficients[-1]))


def fit(evidence: np.ndarray, correct: np.ndarray) -> list[float]:
    """The coefficients that best predict `correct`, under a weak prior that keeps them finite."""
    from scipy.optimize import minimize

    design = np.column_stack([evidence, np.ones(len(evidence))])

    def loss(coefficients: np.ndarray) -> tuple[float, np.ndarray]:
        logits = design @ coefficients
        errors = 0.5 * (1 + np.tanh(logits / 2)) - correct
        value = np.sum(np.logaddexp(0, logits) - correct * logits)
        return value + 0.05 * coefficients @ coefficients, design.T @ errors + 0.1 * coefficients

    return minimize(loss, np.zeros(design.shape[1]), jac=True, method="L-BFGS-B").x.tolist()


class Capped(NamedTuple):
    coefficients: list[float]
    cap: float


def fit_capped(evidence: np.ndarray, correct: np.ndarray, caps: Sequence[float]) -> Capped:
    """The fit, and the upper limit on the evidence, that predict `correct` best. Models differ in
    the scale of their margins, and a choice without a rival has an endless one."""

    def loss(fitted: Capped) -> float:
        chances = probabilities(fitted.coefficients, np.minimum(evidence, fitted.cap))
        return -np.log(np.where(correct, chances, 1 - chances) + 1e-12).sum()

    return min((Capped(fit(np.minimum(evidence, cap), correct), cap) for cap in caps), key=loss)
