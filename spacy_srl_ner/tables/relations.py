"""Relations as rows and as JSON. Offsets count the characters of the text, end exclusive."""

from collections.abc import Iterator, Sequence
from typing import Any

from spacy.tokens import Doc

from ..annotations.identifiers import kind_or_label
from ..annotations.offsets import text_of
from ..annotations.relations import End, RelationData, read_relations

_SIDES = ("subject", "object")
COLUMNS: dict[str, type] = {
    **dict.fromkeys(("subject_id", "subject_name", "subject_label", "label"), str),
    **dict.fromkeys(("object_id", "object_name", "object_label"), str),
    **{"is_directed": bool, "score": float, "evidence": str, "other_evidence": str},
    **{f"{side}_{edge}": int for side in _SIDES for edge in ("start", "end")},
    "evidence_start": int,
}
OMISSION = " […] "


def relations_between(doc: Doc, labels: Sequence[str]) -> list[RelationData]:
    """All, or those that join entities of two labels, under any of their names."""

    def kinds(own: Sequence[str]) -> list[str]:
        return sorted(kind_or_label(label).casefold() for label in own)

    found, wanted = read_relations(doc), kinds(labels)
    return [r for r in found if not wanted or kinds([end.label for end in r.ends]) == wanted]


def split_evidence(relation: RelationData) -> tuple[list[tuple[int, int]], list[tuple[int, int]]]:
    """The one or two sentences of its two mentions, in the text's order, and the others."""
    own = [(a, b) for a, b in relation.evidence if any(a <= end.start < b for end in relation.ends)]
    return sorted(own), [place for place in relation.evidence if place not in own]


def relation_rows(doc: Doc, between: Sequence[str] = ()) -> Iterator[dict[str, Any]]:
    text = text_of(doc)
    for relation in relations_between(doc, between):
        best, others = split_evidence(relation)
        yield {
            **{
                f"{side}_{key}": value
                for side, end in zip(_SIDES, relation.ends, strict=True)
                for key, value in _end_dict(end).items()
            },
            **_verdict(relation),
            "evidence": OMISSION.join(text[start:end] for start, end in best) or None,
            "other_evidence": OMISSION.join(text[start:end] for start, end in others) or None,
            "evidence_start": best[0][0] if best else None,
        }


def relation_dicts(doc: Doc) -> list[dict[str, Any]]:
    text = text_of(doc)
    return [
        {
            **dict(zip(_SIDES, map(_end_dict, relation.ends), strict=True)),
            **_verdict(relation),
            "evidence": [{"text": text[a:b], "start": a, "end": b} for a, b in relation.evidence],
        }
        for relation in read_relations(doc)
    ]


def _verdict(relation: RelationData) -> dict[str, Any]:
    return {"label": relation.label, "is_directed": relation.is_directed, "score": relation.score}


def _end_dict(end: End) -> dict[str, Any]:
    return {**end._asdict(), "end": end.end}
