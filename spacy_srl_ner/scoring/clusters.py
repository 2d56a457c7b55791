"""MUC, B-cubed, CEAF-e and their mean, the CoNLL score (Pradhan et al. 2014)."""

from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Sequence
from typing import Any

import numpy as np
from spacy.tokens import Doc
from spacy.training import Example

from ..annotations.referents import clusters_of

METRICS = ("muc", "bcub", "ceafe")

Clusters = Sequence[Collection[Hashable]]


def _shared(key: Clusters, response: Clusters) -> Counter[tuple[int, int]]:
    cluster_of = {mention: j for j, cluster in enumerate(response) for mention in cluster}
    return Counter((i, cluster_of[m]) for i, own in enumerate(key) for m in own if m in cluster_of)


def _distinct(clusters: Clusters) -> list[set[Hashable]]:
    """A mention that is given twice counts for its first cluster."""
    seen: set[Hashable] = set()
    found = []
    for cluster in clusters:
        found.append(set(cluster) - seen)
        seen.update(cluster)
    return list(filter(None, found))


def cluster_counts(key: Clusters, response: Clusters) -> np.ndarray:
    """(METRICS, 4): recall's numerator and denominator, and then precision's."""
    from scipy.optimize import linear_sum_assignment

    key, response = _distinct(key), _distinct(response)
    shared, sizes = _shared(key, response), [np.array([*map(len, c)]) for c in (key, response)]
    rows, columns = np.array([*shared], dtype=int).reshape(-1, 2).T
    counts = np.array([*shared.values()])
    links, own, other = (counts - 1).sum(), sizes[0][rows], sizes[1][columns]
    likeness = np.zeros((len(key), len(response)))
    likeness[rows, columns] = 2 * counts / (own + other)
    aligned = likeness[linear_sum_assignment(likeness, maximize=True)].sum()
    return np.array(
        [
            [links, (sizes[0] - 1).sum(), links, (sizes[1] - 1).sum()],
            [(counts**2 / own).sum(), sizes[0].sum(), (counts**2 / other).sum(), sizes[1].sum()],
            [aligned, len(key), aligned, len(response)],
        ]
    )


def scores_of(counts: np.ndarray) -> dict[str, float]:
    scores: dict[str, float] = {}
    for metric, (found, wanted, right, given) in zip(METRICS, counts.tolist(), strict=True):
        r, p = wanted and found / wanted, given and right / given
        own = {"p": p, "r": r, "f": p + r and 2 * p * r / (p + r)}
        scores |= {f"coref_{metric}_{name}": float(value) for name, value in own.items()}
    means = {m: sum(scores[f"coref_{metric}_{m}"] for metric in METRICS) / 3 for m in "prf"}
    return scores | {f"coref_{measure}": mean for measure, mean in means.items()}


def _placed(doc: Doc) -> list[list[tuple[int, int]]]:
    """By characters that are not white space, which other tokens of the text share."""
    before = np.cumsum([0, *(len("".join(token.text.split())) for token in doc)]).tolist()
    clusters = ([(before[s.start], before[s.end]) for s in own] for own in clusters_of(doc))
    return [cluster for cluster in clusters if len(cluster) > 1]


def score_clusters(examples: Iterable[Example], **_: Any) -> dict[str, float]:
    """By exact span, without clusters of one mention, as for OntoNotes."""
    counts = (cluster_counts(_placed(eg.reference), _placed(eg.predicted)) for eg in examples)
    return scores_of(sum(counts, np.zeros((len(METRICS), 4))))
