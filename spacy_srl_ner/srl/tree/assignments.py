"""The n best non-overlapping assignments of roles to nodes, and what the re-ranker reads in them.

The values of an assignment cover its numbered arguments in order, each with its side:

    labels      their roles                 slots      their places alone
    phrases     roles and phrase types      markers    those and the prepositions

`repeats` is the role and phrase type of all arguments whose role occurs twice, if there are any,
and `are_sisters` and `are_adjacent` say how those lie.
"""

from typing import NamedTuple

import numpy as np

from ...kernels.decoders.k_best import best_labellings
from ...kernels.linear.hashing import ABSENT, SILENT
from ...learning.stochastic import Choices
from ...learning.templates import Templates
from ...learning.tokens import offsets_of
from ..phrase_pipe import Arguments
from .candidates import Candidates, Problems
from .description import Describer

_MULTIPLIER = np.uint32(0x01000193)


class Assignments(NamedTuple):
    """A part is a candidate with a label. The assignments of a problem share its parts."""

    offsets: np.ndarray  # where each problem's assignments begin; it has at least one
    scores: np.ndarray  # their log probabilities under the local model
    members: np.ndarray  # (assignments, most) parts in text order, padded with -1
    part_offsets: np.ndarray
    candidates: np.ndarray  # of each part
    labels: np.ndarray  # of each part, from 1

    def total(self, by_part: np.ndarray) -> np.ndarray:
        return np.append(by_part, 0)[self.members].sum(axis=1)


def top_assignments(
    describer: Describer,
    problems: Problems,
    found: Candidates,
    live: np.ndarray,
    log_none: np.ndarray,
    log_roles: np.ndarray,
    n: int,
) -> Assignments:
    """`log_none` is for all candidates, and `log_roles` (live, roles) for those `live` lists."""
    nodes, n_roles = found.nodes[live], log_roles.shape[1]
    n_problems, trees = len(problems.trees), describer.trees
    offsets = np.searchsorted(found.problems[live], np.arange(n_problems + 1))
    gains = log_roles - log_none[live, None]
    best = best_labellings(offsets, trees.start[nodes], trees.end[nodes], gains, n)
    exists = best.scores > -np.inf
    scores = best.scores + np.bincount(found.problems, log_none, n_problems)[:, None]
    rows = offsets_of(exists.ravel())[best.owners]
    places = np.arange(len(rows)) - np.searchsorted(rows, rows)
    members = np.full((exists.sum(), places.max(initial=0) + 1), -1)
    parts, members[rows, places] = np.unique(best.items, return_inverse=True)
    candidates = live[parts // n_roles]
    return Assignments(
        offsets_of(exists.sum(axis=1)),
        scores[exists],
        members,
        np.searchsorted(found.problems[candidates], np.arange(n_problems + 1)),
        candidates,
        parts % n_roles + 1,
    )


def best_by_f1(lists: Assignments, labels: np.ndarray, gold: Arguments) -> np.ndarray:
    """Which assignments no other for their predicate beats. `labels` are the candidates' gold."""
    sizes = np.diff(lists.offsets)
    right = lists.total(labels[lists.candidates] == lists.labels)
    guessed = (lists.members >= 0).sum(axis=1)
    wanted = np.bincount(gold.owners, minlength=len(sizes)).repeat(sizes)
    # The small extra term prefers fewer guesses where none is right.
    quality = 2 * right / np.maximum(guessed + wanted, 1) - 1e-6 * guessed
    return quality == np.maximum.reduceat(quality, lists.offsets[:-1]).repeat(sizes)


def joint_choices(
    describer: Describer,
    problems: Problems,
    nodes: np.ndarray,
    lists: Assignments,
    local_features: np.ndarray,
    is_core: np.ndarray,
    templates: Templates,
) -> Choices:
    """`nodes` and `local_features` are by part, and `is_core` by label."""
    leaves = problems.leaves.repeat(np.diff(lists.offsets))
    values = _describe(describer, nodes, leaves, lists, is_core)
    features = templates.hash(describer.tokens, {"pred": describer.trees.start[leaves]}, values)
    labelled = (local_features + lists.labels[:, None].astype(np.uint32)) * (
        local_features != SILENT
    )
    parts = np.hstack([local_features, labelled])
    return Choices(lists.offsets, features, lists.part_offsets, parts, lists.members)


def _describe(
    describer: Describer,
    nodes: np.ndarray,
    leaves: np.ndarray,
    lists: Assignments,
    is_core: np.ndarray,
) -> dict[str, np.ndarray]:
    trees = describer.trees
    nodes, labels = np.append(nodes, 0)[lists.members], np.append(lists.labels, 0)[lists.members]
    sides = (nodes > leaves[:, None]).astype(np.uint32) + 1
    placed = 4 * labels.astype(np.uint32) + sides
    typed = placed * _MULTIPLIER + trees.label[nodes]
    marked = typed * _MULTIPLIER + describer.marker[nodes].astype(np.uint32)
    sequences = {"slots": sides, "labels": placed, "phrases": typed, "markers": marked}
    values = {name: _fold(items, is_core[labels]) for name, items in sequences.items()}
    is_same = (labels[:, :, None] == labels[:, None, :]) & (labels[:, :, None] > 0)
    is_repeated = is_same.sum(axis=2) > 1
    parents = trees.forest.parent[nodes]
    touches = trees.end[nodes][:, :, None] == trees.start[nodes][:, None, :]
    has_neighbour = (is_same & (touches | touches.transpose(0, 2, 1))).any(axis=2)
    return values | {
        "repeats": np.where(is_repeated.any(axis=1), _fold(typed, is_repeated), ABSENT),
        "are_sisters": ~(is_same & (parents[:, :, None] != parents[:, None, :])).any(axis=(1, 2)),
        "are_adjacent": (has_neighbour == is_repeated).all(axis=1),
    }


def _fold(items: np.ndarray, is_included: np.ndarray) -> np.ndarray:
    """A hash of each row's included items in order."""
    hashes = np.ones(len(items), dtype=np.uint32)
    for column, included in zip(items.T, is_included.T, strict=True):
        mixed = (hashes ^ (hashes >> 15) ^ column) * _MULTIPLIER
        hashes = np.where(included, mixed, hashes)
    return hashes


def join_choices(parts: list[Choices]) -> Choices:
    width = max(part.members.shape[1] for part in parts)
    shifts = offsets_of([len(part.part_features) for part in parts])
    members = [
        np.pad(
            np.where(part.members < 0, -1, part.members + shift),
            [(0, 0), (0, width - part.members.shape[1])],
            constant_values=-1,
        )
        for part, shift in zip(parts, shifts, strict=False)
    ]
    return Choices(
        offsets_of(np.concatenate([np.diff(part.offsets) for part in parts])),
        np.concatenate([part.features for part in parts]),
        offsets_of(np.concatenate([np.diff(part.part_offsets) for part in parts])),
        np.concatenate([part.part_features for part in parts]),
        np.concatenate(members),
    )
