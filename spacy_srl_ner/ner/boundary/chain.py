"""The CRF, the MEMM and the plain MaxEnt tagger, as lattices and losses over given scores.

`scores` is (pieces, labels). `steps` scores a label after another: (labels, labels) in the CRF, and
(pieces, labels, labels) in the other two, which normalise at each piece.
"""

from typing import NamedTuple

import numpy as np

from ...kernels.decoders.forward_backward import (
    Lattice,
    expected_steps,
    forward_backward,
    potentials,
)
from ...learning.templates import Rows, Templates
from ...learning.tokens import Tokens
from ..pieces import OPEN, Pieces
from .scheme import Scheme

METHODS = ("crf", "memm", "maxent")


class Chain(Tokens):
    """Words, between any two of which a term may start or end."""

    steps: np.ndarray

    @classmethod
    def of(cls, words: Tokens) -> "Chain":
        chain = cls(words.starts, words.columns)
        chain.steps = np.full(len(chain), OPEN)
        return chain


Units = Pieces | Chain


class Scored(NamedTuple):
    """A chain's scores, with what they were read from."""

    scheme: Scheme
    units: Units
    templates: Templates
    slots: Rows
    vectors: np.ndarray  # (units, width): a network's view of each, of width 0 without a network
    scores: np.ndarray
    steps: np.ndarray

    def lattice(self) -> Lattice:
        return build_lattice(self.scheme, self.units, self.scores, self.steps)


def build_lattice(scheme: Scheme, pieces: Units, scores: np.ndarray, steps: np.ndarray) -> Lattice:
    if steps.ndim == 2:
        transitions = _potentials(steps.reshape(1, -1)).reshape(steps.shape) * scheme.allowed
        emissions, kinds = _potentials(scores), pieces.steps
    else:
        transitions = _potentials(scores[:, None] + steps)
        transitions *= scheme.allowed[pieces.steps] / transitions.sum(axis=2, keepdims=True)
        emissions, kinds = np.ones(scores.shape), np.arange(len(scores))
    return Lattice(emissions, transitions, kinds, scheme.closing, pieces.starts)


def previous_labels(pieces: Units, labels: np.ndarray) -> np.ndarray:
    """Of a mask of possible labels, the first is taken."""
    previous = np.roll(labels.argmax(axis=1) if labels.ndim == 2 else labels.clip(min=0), 1)
    previous[pieces.starts[:-1]] = 0
    return previous


def possible_labels(gold: np.ndarray, size: int) -> np.ndarray:
    return (gold[:, None] == np.arange(size)) | (gold[:, None] < 0)


def with_unmarked(scheme: Scheme, gold: np.ndarray, unmarked: np.ndarray) -> np.ndarray:
    """The possible labels, given (pieces, classes) which classes a piece's Doc does not mark.
    What lies outside a Doc's entities may be an entity of any of those."""
    is_open = np.zeros((len(gold), scheme.size), dtype=bool)
    is_open[:, scheme.roles] = unmarked[:, :, None]
    return possible_labels(gold, scheme.size) | is_open & (gold == 0)[:, None]


def crf_loss(
    scheme: Scheme, pieces: Units, scores: np.ndarray, steps: np.ndarray, gold: np.ndarray
) -> tuple[float, np.ndarray, np.ndarray]:
    """The negative log-likelihood of the gold labels, and its gradients for scores and steps.

    A gold label of -1 is unknown, and the likelihood sums over all that it could be. `gold`
    may also be a mask of each piece's possible labels.
    """
    lattice = build_lattice(scheme, pieces, scores, steps)
    log_partition, marginals, counts = _expectations(lattice)
    if gold.ndim == 2 or (gold < 0).any():
        is_possible = gold if gold.ndim == 2 else possible_labels(gold, scheme.size)
        log_gold, gold_marginals, gold_counts = _expectations(
            lattice._replace(emissions=lattice.emissions * is_possible)
        )
        marginals -= gold_marginals
        counts -= gold_counts
    else:
        known, previous = np.arange(len(gold)), previous_labels(pieces, gold)
        path = lattice.emissions[known, gold] * lattice.transitions[pieces.steps, previous, gold]
        log_gold = np.log(path).sum()
        marginals[known, gold] -= 1
        np.subtract.at(counts, (previous, gold), 1)
    return float(log_partition - log_gold), marginals.astype(np.float32), counts.astype(np.float32)


def _expectations(lattice: Lattice) -> tuple[float, np.ndarray, np.ndarray]:
    alpha, beta, entering, log_partition = forward_backward(lattice)
    return log_partition, alpha * beta, expected_steps(lattice, alpha, entering).sum(axis=0)


def _potentials(scores: np.ndarray) -> np.ndarray:
    rows = scores.astype(np.float32, copy=False).reshape(-1, scores.shape[-1])
    return potentials(rows).reshape(scores.shape)
