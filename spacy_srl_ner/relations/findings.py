"""The judges' verdicts as each Doc's relations, with their evidence."""

from collections import defaultdict
from collections.abc import Sequence
from math import sqrt

import numpy as np

from ..annotations.concepts import stored_concept
from ..annotations.identifiers import TEXT_PREFIX
from ..annotations.relations import End, RelationData
from ..learning.tokens import owners_of
from .candidates import Candidates
from .judges import Judges, Verdicts
from .network import BACKWARD, UNDIRECTED

_MOST_EVIDENCE = 3  # sentences
_DIGITS = 4


def list_relations(
    found: Candidates, verdicts: Verdicts, judges: Judges, threshold: float
) -> dict[int, list[RelationData]]:
    """By Doc. Where several stretches relate two concepts, the surest speaks for them all."""
    by_ids: dict[tuple[int, frozenset[str]], list[int]] = defaultdict(list)
    kept = np.flatnonzero(verdicts.scores >= threshold)
    kept = kept[np.argsort(-verdicts.scores[kept], kind="stable")]
    firsts = found.first_mentions[found.pairs[:, kept]].T.tolist()
    for pair, (one, other) in zip(kept.tolist(), firsts, strict=True):
        first, second = found.mentions[one], found.mentions[other]
        is_unlinked = first.id.startswith(TEXT_PREFIX) or second.id.startswith(TEXT_PREFIX)
        if first.key != second.key and not (is_unlinked and judges.is_linked):
            by_ids[first.doc, frozenset((first.key, second.key))].append(pair)
    relations, bags = defaultdict(list), found.bags.tolist()
    ranked = np.lexsort((-verdicts.support, owners_of(found.bags))).tolist()
    for (doc, _), pairs in by_ids.items():
        meetings = [own for pair in pairs for own in ranked[bags[pair] : bags[pair + 1]]]
        direction, ends = (
            verdicts.directions.item(pairs[0]),
            found.meetings[:, meetings[0]].tolist(),
        )
        if direction != UNDIRECTED and found.is_swapped[meetings[0]] != (direction == BACKWARD):
            ends.reverse()
        (subject, sureness), (target, other_sureness) = (_end(found, end) for end in ends)
        # Two links mostly fail together, as for the genes of a text whose organism is misread.
        score = verdicts.scores.item(pairs[0]) * sqrt(sureness * other_sureness)
        if score >= threshold:
            verdict = judges.labels[verdicts.types.item(pairs[0])], direction != UNDIRECTED
            evidence = _evidence(found, doc, meetings)
            relations[doc].append(
                RelationData(*verdict, round(score, _DIGITS), evidence, subject, target)
            )
    return relations


def _end(found: Candidates, number: int) -> tuple[End, float]:
    """A mention as one end of a relation, and the probability of its identifier."""
    own = found.mentions[number]
    stored = stored_concept(found.words.docs[own.doc], own.start, own.id)
    _, name, score, _ = stored or (own.id, None, None, "")
    return End(
        own.id, name or own.text, own.label, own.start, own.text
    ), 1.0 if score is None else score


def _evidence(found: Candidates, doc: int, meetings: Sequence[int]) -> list[tuple[int, int]]:
    sentences = dict.fromkeys(found.sentences[found.meetings[:, meetings]].T.ravel().tolist())
    starts, base = found.words.starts, found.doc_chars.item(doc)
    return [
        (
            found.word_starts.item(starts[own]) - base,
            found.word_ends.item(starts[own + 1] - 1) - base,
        )
        for own in list(sentences)[:_MOST_EVIDENCE]
    ]
