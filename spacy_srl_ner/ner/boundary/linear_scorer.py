"""The linear model of `term_boundary`: a chain's scores from hashed features, and their loss."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...kernels.linear.scores import add_gradient, class_scores
from ...learning.lbfgs import fit_lbfgs
from ...learning.losses import class_loss
from ...learning.online import drop_features
from ...learning.templates import Rows, Templates
from ...learning.weights import Weights
from .chain import Units, crf_loss, previous_labels
from .scheme import Scheme

Gradient = tuple[np.ndarray, np.ndarray]  # features, and the gradient of their scores


class LinearScorer(NamedTuple):
    method: str
    scheme: Scheme
    templates: Mapping[str, Templates]  # "terms" for a piece, "steps" for the label before it

    def scores(self, weights: Weights, pieces: Units, slots: Rows) -> tuple[np.ndarray, np.ndarray]:
        """The scores and the steps, as `chain` takes them."""
        parts, size = self.scheme.parts, self.scheme.size
        by_part = np.zeros((len(pieces), len(parts)), dtype=np.float32)
        scores = self.templates["terms"].add_scores(by_part, weights, pieces, slots) @ parts
        steps = class_scores(weights.values, self._step_features(pieces), size) * weights.scale
        return scores, steps if self.method == "crf" else steps.reshape(len(pieces), size, size)

    def gradients(
        self, weights: np.ndarray, pieces: Units, slots: Rows, gold: np.ndarray, drop: float
    ) -> tuple[float, list[Gradient]]:
        """A batch's loss and gradients, with a share of the features dropped."""
        features = drop_features(self.templates["terms"].hash(pieces, slots), drop)
        return self._loss(weights, pieces, features, self._step_features(pieces, gold), gold, drop)

    def fit(
        self, weights: np.ndarray, pieces: Units, slots: Rows, gold: np.ndarray, **options: Any
    ) -> np.ndarray:
        """New weights, by L-BFGS over all these pieces."""

        def objective(weights: np.ndarray, groups: Sequence[np.ndarray], out: np.ndarray) -> float:
            loss, gradients = self._loss(weights, pieces, groups[0], groups[1], gold)
            for features, d_scores in gradients:
                add_gradient(out, features, d_scores)
            return loss

        groups = [
            (self.templates["terms"].hash(pieces, slots), len(self.scheme.parts)),
            (self._step_features(pieces, gold), self.scheme.size),
        ]
        return fit_lbfgs(weights, groups, objective, **options)[0]

    def _step_features(self, pieces: Units, gold: np.ndarray | None = None) -> np.ndarray:
        """A row for each previous label. Local models have them at each piece, or the gold one."""
        own, previous = np.arange(len(pieces)), np.arange(self.scheme.size)
        if self.method == "crf":
            return self.templates["steps"].hash(pieces, {}, {"previous": previous})
        if gold is None:
            own, previous = own.repeat(len(previous)), np.tile(previous, len(own))
        else:
            previous = previous_labels(pieces, gold)
        return self.templates["steps"].hash(pieces, {"w": own}, {"previous": previous})

    def _loss(
        self,
        weights: np.ndarray,
        pieces: Units,
        features: np.ndarray,
        step_features: np.ndarray,
        gold: np.ndarray,
        drop: float = 0.0,
    ) -> tuple[float, list[Gradient]]:
        parts = self.scheme.parts
        scores = class_scores(weights, features, len(parts)) @ parts / np.float32(1 - drop)
        steps = class_scores(weights, step_features, self.scheme.size)
        if self.method == "crf":
            loss, d_scores, d_steps = crf_loss(self.scheme, pieces, scores, steps, gold)
        else:
            loss, d_scores = class_loss(scores + steps, gold)
            d_steps = d_scores
        return loss, [(features, d_scores @ parts.T), (step_features, d_steps)]
