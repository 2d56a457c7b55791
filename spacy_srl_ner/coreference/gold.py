"""Gold clusters placed on our own mentions, by their heads: corpora differ in where phrases end."""

from collections.abc import Sequence

import numpy as np
from spacy.tokens import Doc, Span
from spacy.training import Example

from ..annotations.referents import clusters_of
from ..learning.inputs import same_tokens
from .mentions import Mentions
from .trees import Trees

UNMARKED = -1


def gold_entities(
    trees: Trees, mentions: Mentions, docs: Sequence[Doc], gold: Sequence[Doc]
) -> np.ndarray:
    """The number of each mention's gold cluster, or UNMARKED."""
    depths, steps = np.zeros(len(trees), np.int64), np.arange(len(trees))
    while (is_below := trees.heads[steps] != steps).any():
        depths, steps = depths + is_below, trees.heads[steps]
    by_word: dict[int, list[int]] = {}
    places = zip(
        mentions.heads.tolist(), mentions.aliases.tolist(), mentions.names.tolist(), strict=True
    )
    for number, (head, alias, (first, end, _)) in enumerate(places):
        for word in {head, alias, *range(first, end)}:
            by_word.setdefault(word, []).append(number)
    entities, misfits = np.full(len(mentions.heads), UNMARKED), np.full(len(mentions.heads), np.inf)
    clusters = (
        (base, cluster)
        for doc, reference, base in zip(docs, gold, trees.bases.tolist(), strict=False)
        for cluster in _on_own_tokens(doc, reference)
    )
    for entity, (base, cluster) in enumerate(clusters):
        for span in cluster:
            start, end = (
                trees.words_at(base + span.start_char),
                trees.starts.searchsorted(base + span.end_char),
            )
            own = by_word.get(start + depths[start:end].argmin(), ()) if start < end else ()
            fits = [(abs(mentions.starts[m] - start) + abs(mentions.ends[m] - end), m) for m in own]
            if fits and (best := min(fits))[0] < misfits[best[1]]:
                misfits[best[1]], entities[best[1]] = best[0], entity
    return entities


def _on_own_tokens(doc: Doc, gold: Doc) -> list[list[Span]]:
    if doc is gold or same_tokens(doc, gold):
        return clusters_of(gold)
    touched = Example(doc, gold).alignment.y2x
    return [
        [doc[own[0] : own[-1] + 1] for s in cluster if len(own := touched[s.start : s.end])]
        for cluster in clusters_of(gold)
    ]
