"""A Doc's results as plain data. Offsets count the characters of the text, end exclusive."""

from typing import Any

from spacy.tokens import Doc, Span

from ..annotations.concepts import concepts_of
from ..annotations.entities import read_entities, stored_details
from ..annotations.frame_dicts import frame_dicts
from ..annotations.offsets import text_of
from ..formats.entities import all_entities, group_keys

_DIGITS = 4


def rounded_frames(doc: Doc) -> list[dict[str, Any]]:
    return frame_dicts(doc, _DIGITS)


def entity_dicts(doc: Doc, spans_key: str, *, name_groups: bool = False) -> list[dict[str, Any]]:
    """With `name_groups` or several span groups, an entity is listed for each that holds it."""
    if not (found := all_entities(doc, spans_key)):
        return []
    text, keys = text_of(doc), group_keys(doc, spans_key)
    if len(keys) < 2 and not name_groups:
        return [_entity_dict(span, text) for span, _ in found]
    # `span._.confidence` is one number, even where two groups agree on an entity.
    scores: dict[tuple[Any, ...], float] = {
        (key, *e[:3]): e.confidence for key in keys for e in read_entities(doc, key)
    }
    return [
        _entity_dict(span, text)
        | {"score": _rounded(scores.get((key, span.start, span.end, span.label_))), "group": key}
        for span, groups in found
        for key in groups or [None]
    ]


def _entity_dict(span: Span, whole: str) -> dict[str, Any]:
    start, end = span.start_char, span.end_char
    score, long_form = stored_details(span, text := whole[start:end])
    data = {
        "label": span.label_,
        "text": text,
        "start": start,
        "end": end,
        "score": _rounded(score),
    }
    if long_form:
        data["long_form"] = long_form
    if span.kb_id:
        data["concepts"] = [
            {"id": own.id, "name": own.name, "score": own.score, "ancestors": own.ancestors}
            for own in concepts_of(span, text)
        ]
    return data


def _rounded(score: float | None) -> float | None:
    return None if score is None else round(score, _DIGITS)
