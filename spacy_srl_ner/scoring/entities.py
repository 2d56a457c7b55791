"""Exact, left and right boundary scores for entities, by the rules of the JNLPBA scorer.

Positions are counted in characters other than white space, so the two Docs of an Example may be
tokenised and spaced differently.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import accumulate
from typing import Any

from spacy.scorer import PRFScore
from spacy.tokens import Doc, Span
from spacy.training import Example

from ..annotations.marked_labels import marked_labels

Located = tuple[int, int, str]  # start, end and label

_MATCHES: dict[str, Callable[[Located], tuple[int, ...]]] = {
    "": lambda entity: entity[:2],
    "_left": lambda entity: entity[:1],
    "_right": lambda entity: entity[1:2],
}


def score_entities(
    examples: Iterable[Example], *, spans_key: str = "bio", **_: Any
) -> dict[str, Any]:
    """`spans_KEY_p`, `_r`, `_f` and `_per_type`, and the same after `_left` and `_right`.

    A left or right match needs the label and that one boundary. A Doc without the span group is
    scored by its `ents`. Gold with neither is unknown, and is skipped, as are the classes that
    a gold group says it does not mark.
    """
    counts: dict[str, defaultdict[str, PRFScore]] = {m: defaultdict(PRFScore) for m in _MATCHES}
    for example in examples:
        if not has_entities(example.reference, spans_key):
            continue
        found, gold = (
            locate(doc, entities_of(doc, spans_key))
            for doc in (example.predicted, example.reference)
        )
        labels = {entity[2] for entity in found + gold}
        if (marked := marked_labels(example.reference, spans_key)) is not None:
            labels.intersection_update(marked)
        for label in labels:
            for match, part in _MATCHES.items():
                counts[match][label].score_set(
                    *({part(e) for e in entities if e[2] == label} for entities in (found, gold))
                )
    scores: dict[str, Any] = {}
    for match, by_label in counts.items():
        name = f"spans_{spans_key}{match}"
        total = sum(by_label.values(), PRFScore())
        scores.update({f"{name}_{key}": value for key, value in total.to_dict().items()})
        scores[f"{name}_per_type"] = {key: by_label[key].to_dict() for key in sorted(by_label)}
    return scores


def has_entities(doc: Doc, spans_key: str) -> bool:
    """Whether the Doc says what its entities are, even if there are none."""
    return spans_key in doc.spans or doc.has_annotation("ENT_IOB")


def entities_of(doc: Doc, spans_key: str) -> list[Span]:
    group = doc.spans.get(spans_key)
    return list(doc.ents if group is None else group)


def locate(doc: Doc, spans: Iterable[Span]) -> list[Located]:
    words = map(doc.vocab.strings.__getitem__, doc.to_array("ORTH").tolist())
    offsets = list(accumulate((len("".join(word.split())) for word in words), initial=0))
    return [(offsets[span.start], offsets[span.end], span.label_) for span in spans]
