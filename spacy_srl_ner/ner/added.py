"""Classes of entity that trained weights gained later.

The classes of one training have a chain of their own, which reads the features and the vectors of
the first chain. So the old classes lose nothing, and their entities may overlap the new ones.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from ..kernels.decoders.forward_backward import forward_backward, likely_spans
from ..kernels.networks.products import affine, padded
from ..kernels.structures.word_runs import choose_spans
from ..learning.archive import WEIGHTS_FILE, pack, read_trained
from ..learning.weights import Weights
from .boundary.chain import Scored
from .boundary.scheme import Scheme
from .pieces import Terms

_KIND = "added classes"
_LEAST_PROBABILITY = 0.02


@dataclass
class AddedChain:
    classes: Sequence[str]
    table: Weights
    projection: np.ndarray  # (the vectors' width, the scheme's parts)
    steps: np.ndarray

    @cached_property
    def scheme(self) -> Scheme:
        return Scheme("BIOES", len(self.classes))

    def scored(self, first: Scored) -> Scored:
        n_parts = len(self.scheme.parts)
        by_part = np.zeros((len(first.units), n_parts), np.float32)
        if len(self.projection):
            projection = np.pad(self.projection, [(0, 0), (0, padded(n_parts) - n_parts)])
            by_part += affine(first.vectors, projection)[:, :n_parts]
        first.templates.add_scores(by_part, self.table, first.units, first.slots)
        scores = by_part @ self.scheme.parts
        return first._replace(scheme=self.scheme, scores=scores, steps=self.steps)

    def find(self, first: Scored, threshold: float) -> Terms:
        lattice, least = self.scored(first).lattice(), max(threshold, _LEAST_PROBABILITY)
        spans = likely_spans(lattice, *forward_backward(lattice)[:3], self.scheme.roles, least)
        found = Terms.of(spans[np.argsort(spans[:, 1], kind="stable")])
        found = found.take(choose_spans(found.starts, found.ends, found.scores - least))
        return found._replace(scores=found.scores.clip(max=1).round(4))


def with_added(
    terms: Terms, labels: list[str], chains: Sequence[AddedChain], first: Scored, threshold: float
) -> Terms:
    """The terms and those of the chains, in order. `labels` gains the chains' classes."""
    found = [terms]
    for chain in chains:
        own = chain.find(first, threshold)
        found.append(own._replace(labels=own.labels + len(labels)))
        labels += chain.classes
    joined = Terms(*map(np.concatenate, zip(*found, strict=True)))
    return joined.take(np.lexsort((-joined.scores, -joined.ends, joined.starts)))


def write_chains(folder: Path, chains: Sequence[AddedChain]) -> None:
    state: dict[str, object] = {"classes": [chain.classes for chain in chains]}
    for i, chain in enumerate(chains):
        state |= {f"projection.{i}": chain.projection, f"steps.{i}": chain.steps}
    folder.mkdir(exist_ok=True)
    tables = {str(i): chain.table for i, chain in enumerate(chains)}
    (folder / WEIGHTS_FILE).write_bytes(pack(_KIND, state, tables))


def read_chains(folder: Path) -> list[AddedChain]:
    state, tables, _ = read_trained(folder, _KIND)
    return [
        AddedChain(classes, tables[str(i)], state[f"projection.{i}"], state[f"steps.{i}"])
        for i, classes in enumerate(state["classes"])
    ]
