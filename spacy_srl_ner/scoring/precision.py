"""Precision with a confidence interval, from a random sample of sentences."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from spacy.training import Example

from .entities import Located, entities_of, locate
from .frames import propositions

CONFIDENCE = 0.95


class Precision(NamedTuple):
    right: int
    found: int
    low: float
    high: float


def precision_interval(right: np.ndarray, found: np.ndarray) -> Precision:
    """From the counts of each sentence. The findings of a sentence tend to be wrong together, so
    this is Wilson's interval for Kish's effective size: the size of an independent sample whose
    share would vary as this ratio does. It is never taken to be larger than the real one."""
    from scipy.stats import t

    right, found = right[found > 0], found[found > 0]
    n, total = len(found), int(found.sum())
    share = right.sum() / total
    variance = ((right - share * found) ** 2).sum() * n / max(n - 1, 1) / total**2
    # Without any spread there is no telling how far a sentence's findings go together.
    size = min(share * (1 - share) / variance, total) if variance > 1e-12 else n
    z = t.ppf((1 + CONFIDENCE) / 2, max(n - 1, 1))
    centre = (share + z**2 / (2 * size)) / (1 + z**2 / size)
    half = z * np.sqrt(share * (1 - share) / size + z**2 / (4 * size**2)) / (1 + z**2 / size)
    return Precision(
        int(right.sum()), total, max(float(centre - half), 0), min(float(centre + half), 1)
    )


def entity_sets(example: Example, spans_key: str) -> tuple[set[Located], set[Located]]:
    """The predicted ones, and the gold."""
    ours, theirs = (set(locate(doc, entities_of(doc, spans_key))) for doc in (example.x, example.y))
    return ours, theirs


def _findings(example: Example, spans_key: str) -> Iterator[tuple[str, set[Any], set[Any]]]:
    """Each kind of finding, with those of the prediction and those of the gold."""
    docs = example.predicted, example.reference
    both = [propositions(doc).items() for doc in docs]
    senses = [{(at, p.sense) for at, p in own} for own in both]
    arguments = [{(at, *span) for at, p in own for span in p.spans} for own in both]
    yield "senses", senses[0], senses[1]
    yield "arguments", arguments[0], arguments[1]
    yield "entities", *entity_sets(example, spans_key)


def score_precision(examples: Sequence[Example], spans_key: str) -> dict[str, Precision]:
    """For each kind of finding, and for each class of entity as "entities: CLASS"."""
    counts: dict[str, list[tuple[int, int]]] = {}
    for example in examples:
        for kind, ours, theirs in _findings(example, spans_key):
            groups = {kind: ours}
            for label in {entity[2] for entity in ours} if kind == "entities" else ():
                groups[f"{kind}: {label}"] = {entity for entity in ours if entity[2] == label}
            for name, own in groups.items():
                if own:
                    counts.setdefault(name, []).append((len(own & theirs), len(own)))
    return {name: precision_interval(*np.array(counts[name]).T) for name in sorted(counts)}
