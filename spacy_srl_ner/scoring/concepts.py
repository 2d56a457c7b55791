"""Scores for identifiers, however the two sides spell them."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any

from spacy.scorer import PRFScore
from spacy.tokens import Doc
from spacy.training import Example

from ..annotations.identifiers import as_curies, kind_or_label
from ..annotations.marked_labels import marked_labels
from .entities import entities_of, locate

Linked = dict[tuple[int, int, str], frozenset[str]]  # by start, end and label


def linked_entities(doc: Doc, spans_key: str) -> Linked:
    spans = entities_of(doc, spans_key)
    return {
        (start, end, kind_or_label(label)): frozenset(as_curies(span.kb_id_, label))
        for (start, end, label), span in zip(locate(doc, spans), spans, strict=True)
    }


def score_concepts(
    examples: Iterable[Example],
    *,
    spans_key: str = "bio",
    is_counted: Callable[[str], bool] = bool,
    **_: Any,
) -> dict[str, Any]:
    """Nothing if the gold has no identifier. Each score also has a `_per_type`.

    `concepts_acc` is over the gold entities that have identifiers and were found: the share that
    got just those. `concepts_p`, `_r` and `_f` compare each Doc's set of identifiers of each label,
    wherever they stand. Only labels count that have an identifier somewhere in the gold, and only
    the identifiers that `is_counted`.
    """
    right: dict[str, list[bool]] = defaultdict(list)
    sets: dict[str, PRFScore] = defaultdict(PRFScore)
    for example in examples:
        found, gold = (linked_entities(doc, spans_key) for doc in (example.x, example.y))
        for place, ids in gold.items():
            if place in found and any(map(is_counted, ids)):
                right[place[2]].append(found[place] == ids)
        labels = {label for *_, label in (*found, *gold)}
        if (marked := marked_labels(example.reference, spans_key)) is not None:
            labels &= {kind_or_label(label) for label in marked}
        for label in labels:
            ours, theirs = (
                {i for place, ids in own.items() if place[2] == label for i in ids if is_counted(i)}
                for own in (found, gold)
            )
            sets[label].score_set(ours, theirs)
    known = {label: own for label, own in sorted(sets.items()) if own.tp + own.fn}
    if not known:
        return {}
    everything = [each for own in right.values() for each in own]
    return {
        **{f"concepts_{k}": v for k, v in sum(known.values(), PRFScore()).to_dict().items()},
        "concepts_per_type": {label: own.to_dict() for label, own in known.items()},
        "concepts_acc": sum(everything) / len(everything) if everything else None,
        "concepts_acc_per_type": {k: sum(own) / len(own) for k, own in sorted(right.items())},
    }
