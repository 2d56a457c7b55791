"""The one kind of network that both judges are, and its loss.

Its outputs for an item are: that there is a relation, then each type, then that the first is the
subject and that the second is. The first two add up to a type's score, beside 0 for no relation.
The directions stand beside 0 for neither. A pair of concepts is a bag of items, whose odds add up.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from ..kernels.networks.products import affine, padded
from ..learning.tokens import owners_of

UNDIRECTED, FORWARD, BACKWARD = range(3)
N_OTHER_OUTPUTS = 3

_DIRECTION_WEIGHT = 0.5


class Network(NamedTuple):
    embeddings: np.ndarray  # (hashed features, hidden)
    inputs: np.ndarray  # (dense features, hidden)
    biases: np.ndarray
    outputs: np.ndarray  # (hidden, types + N_OTHER_OUTPUTS)
    output_biases: np.ndarray

    def __call__(self, dense: np.ndarray, sparse: csr_array | None = None) -> np.ndarray:
        """With the kernels' products, which round alike in every batch."""
        hidden = affine(dense, self.inputs, self.biases)
        if sparse is not None:
            hidden += sparse @ self.embeddings
        size = len(self.output_biases)
        outputs = np.pad(self.outputs, ((0, 0), (0, padded(size) - size)))
        return affine(np.maximum(hidden, 0), outputs)[:, :size] + self.output_biases


class Targets(NamedTuple):
    """By bag. A corpus that marks only some types leaves several answers allowed."""

    types: np.ndarray  # (bags, 1 + types): whether each is allowed, the first being no relation
    directions: np.ndarray  # (bags, 3)
    weights: np.ndarray


def softmax(scores: np.ndarray) -> np.ndarray:
    """Over a first column of zeros and these."""
    scores = np.column_stack([np.zeros(len(scores), scores.dtype), scores])
    odds = np.exp(scores - scores.max(1, keepdims=True))
    return odds / odds.sum(1, keepdims=True)


def type_scores(outputs: np.ndarray) -> np.ndarray:
    return (outputs[:, :1] + outputs[:, 1:-2]).clip(-30, 30)


def relatedness(outputs: np.ndarray) -> np.ndarray:
    """The (items, 1) log odds of any relation."""
    return np.log(np.exp(type_scores(outputs)).sum(1, keepdims=True))


def in_pair_order(outputs: np.ndarray, is_swapped: np.ndarray) -> np.ndarray:
    """Exchange the directions of some items, in place."""
    outputs[is_swapped, -2:] = outputs[is_swapped, :-3:-1]
    return outputs


def pool(outputs: np.ndarray, bags: np.ndarray) -> tuple[np.ndarray, ...]:
    """The bags' scores for types and for directions, and each item's share in each of those."""
    owners, odds = owners_of(bags), np.exp(type_scores(outputs))
    totals = np.add.reduceat(odds, bags[:-1])
    say = odds.sum(1, keepdims=True) / totals.sum(1, keepdims=True)[owners]
    directions = np.add.reduceat(say * outputs[:, -2:], bags[:-1])
    return np.log(totals), directions, odds / totals[owners], say


def bag_loss(outputs: np.ndarray, bags: np.ndarray, targets: Targets) -> tuple[float, np.ndarray]:
    """The loss and its gradient. An item's say in its bag's direction counts as given."""
    types, directions, shares, say = pool(outputs, bags)
    loss, gradients, owners = 0.0, [], owners_of(bags)
    for scores, allowed, weights in (
        (types, targets.types, targets.weights),
        (directions, targets.directions, _DIRECTION_WEIGHT * targets.weights),
    ):
        found = softmax(scores)
        right = (found * allowed).sum(1, keepdims=True) + 1e-30
        loss -= float(weights @ np.log(right[:, 0]))
        gradients.append(((found - found * allowed / right) * weights[:, None])[owners, 1:])
    d_types = gradients[0] * shares
    return loss, np.column_stack([d_types.sum(1), d_types, gradients[1] * say])
