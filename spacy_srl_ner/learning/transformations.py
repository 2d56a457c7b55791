"""The greedy search for transformation rules, and their use."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..kernels.linear import transformations as kernels
from ..kernels.linear.transformations import LABEL_ATOMS, MAX_CONDITIONS, Counts, Sequences


class Rules(NamedTuple):
    atoms: np.ndarray  # (rules, MAX_CONDITIONS), padded with -1
    wanted: np.ndarray  # the value of each
    targets: np.ndarray

    def apply(self, sequences: Sequences) -> None:
        kernels.apply_rules(sequences, *self, _no_counts())


class Evidence(NamedTuple):
    gain: int
    witness: int  # an item that the rule changed


def set_labels(sequences: Sequences, labels: np.ndarray) -> None:
    kernels.relabel(sequences, np.arange(len(labels)), labels.astype(np.int64), _no_counts())


def learn_rules(
    sequences: Sequences,
    gold: np.ndarray,
    templates: Sequence[Sequence[int]],
    *,
    min_gain: int,
    max_rules: int,
) -> tuple[Rules, list[Evidence]]:
    """Take the rule that gains most, and of equals the shortest, for as long as one gains enough.
    The sequences end up with the labels that the rules give."""
    values = sequences.values
    # Matching tests the atom with most values first, since that rules out most items.
    variety = [len(np.unique(row[:20_000])) for row in values]
    table = np.full((len(templates), MAX_CONDITIONS), -1)
    for row, atoms in zip(table, templates, strict=True):
        row[: len(atoms)] = sorted(atoms, key=lambda atom: -variety[atom])
    counts = _count(values, gold, table, min_gain, 1 << (len(gold) * len(table) // 4).bit_length())
    matches = np.empty(len(gold), dtype=np.int64)
    chosen: list[np.ndarray] = []
    evidence = []
    while len(chosen) < max_rules:
        best = counts.ranks[: counts.used[2]].argmax()
        gain, rule = int(counts.ranks[best]) // MAX_CONDITIONS, counts.rules[best].copy()
        if gain < min_gain:
            break
        items = matches[: kernels.find_matches(values, table[rule[1]], rule[2:], matches)]
        if not len(items):  # two contexts had the same hash
            counts.ranks[best] = 0
            continue
        chosen.append(rule)
        evidence.append(Evidence(gain, int(items[0])))
        kernels.relabel(sequences, items, np.full(len(items), int(rule[0])), counts)
        if counts.used[3]:
            counts = _count(values, gold, table, min_gain, 2 * len(counts.contexts))
    rules = np.array(chosen, dtype=np.uint32).reshape(-1, 2 + MAX_CONDITIONS)
    return Rules(table[rules[:, 1]], rules[:, 2:].copy(), rules[:, 0].astype(np.int64)), evidence


def _count(
    values: np.ndarray, gold: np.ndarray, templates: np.ndarray, min_gain: int, size: int
) -> Counts:
    """All the counts from scratch, in tables that grow until they are large enough."""
    while True:
        counts = _empty_counts(gold, templates, min_gain, size)
        kernels.count_all(values, counts)
        if not counts.used[3]:
            return counts
        size *= 2


def _empty_counts(gold: np.ndarray, templates: np.ndarray, min_gain: int, size: int) -> Counts:
    masks = [sum(1 << atom for atom in row if 0 <= atom < len(LABEL_ATOMS)) for row in templates]
    return Counts(
        templates,
        np.array(masks, dtype=np.int64),
        gold.astype(np.int64),
        np.zeros((size, 4), dtype=np.int32),
        np.zeros((size + 1, 3), dtype=np.int32),
        np.zeros(size + 1, dtype=np.int32),
        np.zeros((size + 1, 2 + MAX_CONDITIONS), dtype=np.uint32),
        np.array([0, 1, 1, 0]),
        min_gain,
    )


def _no_counts() -> Counts:
    return _empty_counts(np.zeros(0), np.zeros((0, MAX_CONDITIONS), dtype=np.int64), 1, 1)
