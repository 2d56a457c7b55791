"""Some Docs as the network reads them, and what their gold teaches."""

from typing import NamedTuple

import numpy as np

from ..kernels.coreference import table as t
from .features import Described
from .gold import UNMARKED


class Batch(NamedTuple):
    """All that the network and the decoder read of some Docs."""

    described: Described
    heads: np.ndarray  # of the words
    vectors: np.ndarray  # of the mentions' heads


class Lesson(NamedTuple):
    batch: Batch
    entities: np.ndarray
    is_partial: np.ndarray  # by mention: whether its Doc marks only some


def targets(lesson: Lesson, clusters: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Which mentions are taught, which are known as candidates, and their entities.

    Where a corpus marks only some, an unmarked pronoun is of the entity of the cluster that it was
    put in, or else unknown. Any other unmarked mention is of none.
    """
    entities, described = lesson.entities, lesson.batch.described
    is_open = lesson.is_partial & (entities == UNMARKED)
    marked = (entities != UNMARKED).nonzero()[0][::-1]
    of_cluster = np.full(len(entities), UNMARKED)
    of_cluster[clusters[marked]] = entities[marked]
    is_guessed = is_open & (described.table[:, t.KIND] <= t.THIS)
    entities = np.where(is_guessed, of_cluster[clusters], entities)
    return ~is_open & ~described.is_spoken, ~is_guessed | (entities != UNMARKED), entities


def is_among_its_own(clusters: np.ndarray, entities: np.ndarray) -> np.ndarray:
    """Whether most of the earlier marked mentions in each one's cluster are of its entity."""
    members: dict[int, list[int]] = {}
    verdicts = []
    for cluster, entity in zip(clusters.tolist(), entities.tolist(), strict=True):
        earlier = members.setdefault(cluster, [])
        verdicts.append(entity != UNMARKED and 2 * earlier.count(entity) > len(earlier))
        if entity != UNMARKED:
            earlier.append(entity)
    return np.array(verdicts, dtype=bool)
