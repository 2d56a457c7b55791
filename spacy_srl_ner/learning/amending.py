"""Changes to a trained table that leave what it knows alone.

A correction is put into the rare features of its item, which few other items have. How common a
feature is shows in the user's text, and where that is short, in how many words its template names.
Weights stay on their table's grid, so that all the others are the same to the bit.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ..kernels.linear.class_sums import MAX_CLASSES
from ..kernels.linear.hashing import SILENT
from ..kernels.linear.scores import class_scores
from .descent import AdaGrad
from .online import averaged, start_learner
from .templates import Templates
from .weights import BYTE_LEVELS, Weights

_WORDS = frozenset({"word", "text", "stem", "lemma", "compound", "key", "sense", "lemma_path"})
_PRIOR_COUNTS = (100.0, 3.0, 0.0)  # of a feature whose template names no word, one, or more
_LEAST_SHARE = 0.5
_RATE = 0.1
_STIFFNESS = 4.0  # how much each occurrence of a feature slows its weights


def prior_counts(templates: Templates) -> np.ndarray:
    """How often each template's features count as seen before any text is."""
    atoms = (text.split() for text in templates.declared)
    words = [sum(atom.rpartition(".")[2] in _WORDS for atom in own) for own in atoms]
    return np.array(_PRIOR_COUNTS, np.float32).take(words, mode="clip")


def slots_of(table: np.ndarray, features: np.ndarray) -> np.ndarray:
    return features & np.uint32(len(table) - MAX_CLASSES - 1)


def count_features(size: int, groups: Iterable[tuple[np.ndarray, np.ndarray]]) -> np.ndarray:
    """By slot, from (items, templates) features with their `prior_counts`."""
    counts, priors = np.zeros(size, np.float32), np.zeros(size, np.float32)
    for features, prior in groups:
        slots = slots_of(counts, features)
        np.add.at(counts, slots.ravel(), np.float32(1))
        priors[slots] = prior
    return counts + priors


def moved(
    table: Weights, change: np.ndarray, slots: np.ndarray | slice = slice(None)
) -> np.ndarray:
    """The values at these slots, with a change added."""
    values = table.values[slots] + change[slots] / np.float32(table.scale)
    if table.values.dtype == np.int8:
        return np.rint(values).clip(-BYTE_LEVELS, BYTE_LEVELS).astype(np.int8)
    return values


class Nudger:
    """Moves the scores of single items, in the table itself, which a decoder goes on reading."""

    def __init__(self, table: Weights, counts: np.ndarray):
        self._table, self._start = table, table._replace(values=table.values.copy())
        self._counts, self._change = counts, np.zeros(len(counts), np.float32)

    def nudge(self, features: np.ndarray, classes: np.ndarray | int, amount: float) -> None:
        """Add about `amount` to each item's score for its class."""
        slots = slots_of(self._change, features)
        shares = (features != SILENT) / np.maximum(self._counts[slots], 1)
        # An item with only common features moves less, since all its like would move with it.
        shares *= amount / np.maximum(shares.sum(axis=1, keepdims=True), _LEAST_SHARE)
        cells = (slots + np.reshape(classes, (-1, 1))).ravel()
        np.add.at(self._change, cells, shares.ravel().astype(np.float32))
        self._table.values[cells] = moved(self._start, self._change, cells)

    def prefer(self, features: np.ndarray, rivals: np.ndarray, amount: float) -> None:
        """Move items without classes ahead of their rivals, by the features that differ."""
        differs = features != rivals
        self.nudge(features * differs, 0, amount)
        self.nudge(rivals * differs, 0, -amount)


class Lesson(NamedTuple):
    """A batch of items, with all that the model makes of them already."""

    features: np.ndarray  # (items, templates)
    scores: np.ndarray  # (items, labels), of all the model's scorers together
    probabilities: Callable[[np.ndarray], np.ndarray]  # of each item's labels, given such scores
    wanted: np.ndarray  # the probabilities to reach, or to keep
    importance: np.ndarray  # (items, 1)


def fit_change(
    lessons: Sequence[Lesson], prior: np.ndarray, size: int, parts: np.ndarray, epochs: int
) -> np.ndarray:
    """A table to add to the model's, by AdaGrad. `parts` turns its classes into labels."""
    learner = start_learner(np.zeros(size, np.float32), 0)
    optimizer = AdaGrad(size, _RATE)
    counts = count_features(size, ((lesson.features, prior) for lesson in lessons))
    slots = np.flatnonzero(counts > 1)
    for label in range(len(parts)):
        optimizer.squares[slots + label] += _STIFFNESS * (counts[slots] - 1)
    for _ in range(epochs):
        for number in np.random.permutation(len(lessons)):
            features, scores, probabilities, wanted, importance = lessons[number]
            change = class_scores(learner.weights, features, len(parts)) @ parts
            errors = (probabilities(scores + change) - wanted) * importance
            optimizer.update(learner, (features, (errors @ parts.T).astype(np.float32)))
    return averaged(learner)
