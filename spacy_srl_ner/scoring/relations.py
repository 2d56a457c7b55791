"""Scores for relations, over each Doc's pairs of concepts, however the two sides spell them."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple

from spacy.scorer import PRFScore
from spacy.tokens import Doc
from spacy.training import Example

from ..annotations.identifiers import TEXT_PREFIX, as_curies, kind_of, text_id
from ..annotations.relations import CID, POSITIVE, End, RelationData, read_relations


class _Item(NamedTuple):
    pair: frozenset[str]
    label: str
    subject: str | None


def score_relations(examples: Iterable[Example], **_: Any) -> dict[str, Any]:
    """Nothing if the gold has no relation. Each of these ends in `_p`, `_r` and `_f`.

    `relations_pair` needs the two concepts, `relations_typed` the type too, and
    `relations_directed` also the subject, or that there is none. `relations_direction_acc` is the
    share with the right subject, of the directed gold relations whose pair was found.
    Gold without identifiers is compared by its mentions' texts. Against BC5CDR, only a positive
    correlation of a chemical and a disease counts, as its CID.
    """
    docs = [(eg.predicted, read_relations(eg.reference)) for eg in examples]
    labels = {relation.label for _, gold in docs for relation in gold}
    if not labels:
        return {}
    by_text = all(
        end.id.startswith(TEXT_PREFIX) for _, gold in docs for r in gold for end in r.ends
    )
    totals = {name: PRFScore() for name in ("pair", "typed", "directed")}
    by_type: dict[str, PRFScore] = defaultdict(PRFScore)
    directions = []
    for doc, expected in docs:
        found, gold = (
            {_item(relation, by_text) for relation in own}
            for own in (_induced(doc) if labels == {CID} else read_relations(doc), expected)
        )
        for size, total in enumerate(totals.values(), 1):
            total.score_set({item[:size] for item in found}, {item[:size] for item in gold})
        for label in {item.label for item in found | gold}:
            by_type[label].score_set(
                *({item.pair for item in own if item.label == label} for own in (found, gold))
            )
        subjects = {item.pair: item.subject for item in sorted(found, key=str)}
        directions += [
            subjects[item.pair] == item.subject
            for item in gold
            if item.subject and item.pair in subjects
        ]
    return {
        **{f"relations_{n}_{k}": v for n, own in totals.items() for k, v in own.to_dict().items()},
        "relations_typed_per_type": {key: by_type[key].to_dict() for key in sorted(by_type)},
        "relations_direction_acc": sum(directions) / len(directions) if directions else None,
    }


def relation_sets(predicted: Doc, gold: Doc) -> tuple[set[_Item], set[_Item]]:
    """Each one's pairs with their types and subjects."""
    expected = read_relations(gold)
    by_text = bool(expected) and all(e.id.startswith(TEXT_PREFIX) for r in expected for e in r.ends)
    is_cid = {relation.label for relation in expected} == {CID}
    found = _induced(predicted) if is_cid else read_relations(predicted)
    return {_item(own, by_text) for own in found}, {_item(own, by_text) for own in expected}


def _induced(doc: Doc) -> list[RelationData]:
    return [
        relation._replace(label=CID)
        for relation in read_relations(doc)
        if relation.label == CID
        or relation.label == POSITIVE
        and {kind_of(end.label) for end in relation.ends} == {"chemical", "disease"}
    ]


def _item(relation: RelationData, by_text: bool) -> _Item:
    def key(end: End) -> str:
        return text_id(end.text) if by_text else ",".join(as_curies(end.id, end.label))

    subject, other = key(relation.subject), key(relation.object)
    return _Item(
        frozenset((subject, other)), relation.label, subject if relation.is_directed else None
    )
