"""Log-linear models fitted to a whole training set by AdaGrad, in a few passes."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..kernels.linear.scores import class_scores, item_scores
from .descent import AdaGrad
from .losses import class_loss, group_log_softmax
from .online import averaged, drop_features, start_learner

_ITEMS_PER_STEP = 128
_GROUPS_PER_STEP = 16


class Schedule(NamedTuple):
    epochs: int
    rate: float
    dropout: float = 0.0


class Choices(NamedTuple):
    """Groups of options. An option has features of its own, and may share parts with others."""

    offsets: np.ndarray  # where each group's options begin
    features: np.ndarray  # (options, templates)
    part_offsets: np.ndarray  # where each group's parts begin
    part_features: np.ndarray  # (parts, templates)
    members: np.ndarray  # (options, most) each option's parts, padded with -1

    @classmethod
    def plain(cls, offsets: np.ndarray, features: np.ndarray) -> "Choices":
        members = np.empty((len(features), 0), np.int64)
        return cls(offsets, features, np.zeros_like(offsets), features[:0], members)

    def between(self, first: int, last: int) -> "Choices":
        offsets, part_offsets = self.offsets[first : last + 1], self.part_offsets[first : last + 1]
        options = slice(offsets[0], offsets[-1])
        return Choices(
            offsets - offsets[0],
            self.features[options],
            part_offsets - part_offsets[0],
            self.part_features[part_offsets[0] : part_offsets[-1]],
            np.maximum(self.members[options] - part_offsets[0], -1),
        )

    def scores(self, weights: np.ndarray) -> np.ndarray:
        parts = np.append(item_scores(weights, self.part_features), 0).astype(np.float64)
        scores = item_scores(weights, self.features).astype(np.float64)
        # Column by column, so that the padding's width cannot change the rounding.
        for column in self.members.T:
            scores += parts[column]
        return scores


def sigmoid(logits: np.ndarray) -> np.ndarray:
    return 0.5 * (1 + np.tanh(logits / 2))


def group_argmax(scores: np.ndarray, offsets: np.ndarray) -> np.ndarray:
    """The index of each group's first highest score. No group may be empty."""
    is_top = scores == np.maximum.reduceat(scores, offsets[:-1]).repeat(np.diff(offsets))
    tops = np.flatnonzero(is_top)
    return tops[np.searchsorted(tops, offsets[:-1])]


def classifier_gradient(
    weights: np.ndarray, features: np.ndarray, gold: np.ndarray, n_classes: int
) -> np.ndarray:
    """The gradient of the scores. One class means a logistic model, with gold 0 or 1."""
    scores = class_scores(weights, features, n_classes)
    if n_classes == 1:
        return sigmoid(scores) - gold[:, None].astype(np.float32)
    return class_loss(scores, gold)[1]


def choice_gradients(
    weights: np.ndarray, choices: Choices, is_best: np.ndarray
) -> list[tuple[np.ndarray, np.ndarray]]:
    """Features and their gradients, for the likelihood of choosing any of a group's best."""
    scores = choices.scores(weights)
    among_best = group_log_softmax(np.where(is_best, scores, -np.inf), choices.offsets)
    d_options = np.exp(group_log_softmax(scores, choices.offsets)) - np.exp(among_best)
    shares = d_options.repeat(choices.members.shape[1])
    d_parts = np.bincount(choices.members.ravel() + 1, shares, len(choices.part_features) + 1)[1:]
    return [
        (choices.features, d_options[:, None].astype(np.float32)),
        (choices.part_features, d_parts[:, None].astype(np.float32)),
    ]


def fit_classifier(
    weights: np.ndarray,
    features: np.ndarray,
    gold: np.ndarray,
    n_classes: int,
    schedule: Schedule,
    items: np.ndarray,
) -> np.ndarray:
    """New weights, trained on the rows that `items` lists."""

    def gradients(latest: np.ndarray, batch: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
        rows = drop_features(features.take(batch, axis=0), schedule.dropout)
        return [(rows, classifier_gradient(latest, rows, gold[batch], n_classes))]

    return _fit(weights, items, _ITEMS_PER_STEP, gradients, schedule)


def fit_chooser(
    weights: np.ndarray,
    choices: Choices,
    is_best: np.ndarray,
    schedule: Schedule,
) -> np.ndarray:
    """New weights. Every group needs a best option."""

    def gradients(latest: np.ndarray, batch: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
        first = int(batch[0])
        some = choices.between(first, first + _GROUPS_PER_STEP)
        some = some._replace(
            features=drop_features(some.features.copy(), schedule.dropout),
            part_features=drop_features(some.part_features.copy(), schedule.dropout),
        )
        own = slice(choices.offsets[first], choices.offsets[first] + len(some.features))
        return choice_gradients(latest, some, is_best[own])

    firsts = np.arange(0, len(choices.offsets) - 1, _GROUPS_PER_STEP)
    return _fit(weights, firsts, 1, gradients, schedule)


def _fit(
    weights: np.ndarray,
    items: np.ndarray,
    batch_size: int,
    gradients: Callable[[np.ndarray, np.ndarray], list[tuple[np.ndarray, np.ndarray]]],
    schedule: Schedule,
) -> np.ndarray:
    learner, optimizer = start_learner(weights, 0), AdaGrad(len(weights), schedule.rate)
    for _ in range(schedule.epochs):
        order = np.random.permutation(items)
        for first in range(0, len(order), batch_size):
            batch = order[first : first + batch_size]
            optimizer.update(learner, *gradients(learner.weights, batch))
    return averaged(learner)
