"""What a user's corrections add to the judges: a linear model of pairs, over their outputs.

It is trained towards the judges' own probabilities, given what the user marked. Its weights move
the less the more Docs have their feature, so what was corrected changes, and little else.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from ..learning.lexicon import find
from ..learning.tokens import hash_texts, owners_of, sizes_of
from .descriptions import Description
from .network import N_OTHER_OUTPUTS, Targets, softmax, type_scores

EPOCHS = 30

_SWAPPED = np.uint32(0x9E3779B1)
_NEW_TYPE = -6.0  # the score of a type that the judges lack, beside their likeliest
_RATE, _STIFFNESS = 1.0, 0.3
_KNOWN = 100  # the Docs that count as having a feature which the judges know
_NAMES = 0.5  # the value of the feature of the two concepts, beside a length of 1 for the others
_NEGLIGIBLE = 1e-3


class PairFeatures(NamedTuple):
    pairs: np.ndarray
    keys: np.ndarray
    values: np.ndarray

    @classmethod
    def of(cls, description: Description) -> "PairFeatures":
        """Each feature of a pair's meetings once, with their order, and one of its two concepts."""
        found, meetings, _ = description
        owners = owners_of(meetings.offsets)
        keys = meetings.features ^ found.is_swapped[owners] * _SWAPPED
        cells = np.unique(owners_of(found.bags)[owners] << 32 | keys)
        pairs, n_pairs = cells >> 32, len(sizes_of(found.bags))
        ends = found.first_mentions[found.pairs].T.tolist()
        names = hash_texts(f"{found.mentions[a].key} {found.mentions[b].key}" for a, b in ends)
        return cls(
            np.append(pairs, np.arange(n_pairs)),
            np.append(cells.astype(np.uint32), names),
            np.append(np.bincount(pairs)[pairs] ** -0.5, np.full(n_pairs, _NAMES)).astype("f"),
        )

    def matrix(self, keys: np.ndarray) -> csr_array:
        """(pairs, these sorted keys)"""
        columns = find(keys, self.keys)
        cells = self.pairs[columns >= 0], columns[columns >= 0]
        return csr_array((self.values[columns >= 0], cells), (self.pairs[-1] + 1, len(keys)))


@dataclass(frozen=True)
class Amendments:
    keys: np.ndarray  # sorted
    weights: np.ndarray  # (keys, outputs), with a column for each type that was added too

    @cached_property
    def _floats(self) -> np.ndarray:
        return self.weights.astype(np.float32)

    def apply(self, outputs: np.ndarray, features: PairFeatures) -> np.ndarray:
        return (
            with_types(outputs, self.weights.shape[1]) + features.matrix(self.keys) @ self._floats
        )

    def plus(self, other: "Amendments") -> "Amendments":
        """`other` may have more types."""
        keys, more = (
            np.union1d(self.keys, other.keys),
            other.weights.shape[1] - self.weights.shape[1],
        )
        weights = np.zeros((len(keys), other.weights.shape[1]), np.float16)
        weights[find(keys, self.keys)] = np.insert(self.weights, [-2] * more, 0, axis=1)
        weights[find(keys, other.keys)] += other.weights
        return Amendments(keys, weights)


def with_types(outputs: np.ndarray, width: int) -> np.ndarray:
    """With unlikely scores for new types, up to this many outputs."""
    more, likeliest = width - outputs.shape[1], outputs[:, 1:-2].max(axis=1, keepdims=True)
    return np.hstack([outputs[:, :-2], (likeliest + _NEW_TYPE).repeat(more, 1), outputs[:, -2:]])


class Lesson(NamedTuple):
    """The pairs of one Doc."""

    features: PairFeatures
    outputs: np.ndarray
    targets: Targets


def _probabilities(outputs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return softmax(type_scores(outputs)), softmax(outputs[:, -2:])


def fit_amendments(
    lessons: Sequence[Lesson], known: np.ndarray, n_types: int, epochs: int
) -> Amendments:
    """By AdaGrad. `known` are the features that were common in the judges' training."""
    own_keys = [np.unique(lesson.features.keys) for lesson in lessons]
    keys, counts = np.unique(np.concatenate(own_keys), return_counts=True)
    weights = np.zeros((len(keys), n_types + N_OTHER_OUTPUTS), np.float32)
    # A new type has nothing to forget, and needs the common features.
    n_old = lessons[0].outputs.shape[1] - 2
    is_old = np.isin(np.arange(weights.shape[1]), range(n_old, n_types + 1), invert=True)
    priors = _KNOWN * np.outer(find(np.union1d(known, known ^ _SWAPPED), keys) >= 0, is_old)
    squares = (_STIFFNESS * (counts[:, None] + priors) ** 2).astype(np.float32)
    steps = []
    for (features, outputs, targets), own in zip(lessons, own_keys, strict=True):
        outputs, is_unknown = with_types(outputs, weights.shape[1]), targets.weights[:, None] == 0
        allowed = targets.types | is_unknown, targets.directions | is_unknown
        wanted = [(p + 1e-20) * ok for p, ok in zip(_probabilities(outputs), allowed, strict=True)]
        wanted = [p / p.sum(axis=1, keepdims=True) for p in wanted]
        steps.append((keys.searchsorted(own), features.matrix(own), outputs, wanted))
    for _ in range(epochs):
        for number in np.random.permutation(len(steps)):
            rows, matrix, outputs, wanted = steps[number]
            found = _probabilities(outputs + matrix @ weights[rows])
            types, directions = ((p - q)[:, 1:] for p, q in zip(found, wanted, strict=True))
            gradient = matrix.T @ np.column_stack([types.sum(axis=1), types, directions])
            squares[rows] += (gradient**2).sum(axis=1, keepdims=True)
            weights[rows] -= _RATE * gradient / np.sqrt(squares[rows])
    is_kept = np.abs(weights).max(axis=1) > _NEGLIGIBLE
    return Amendments(keys[is_kept], weights[is_kept].astype(np.float16))
