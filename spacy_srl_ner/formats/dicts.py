"""A Doc's results as plain data. Offsets count the characters of the text, end exclusive."""

from typing import Any

from spacy.tokens import Doc, Span

from ..annotations.entities import long_form_of, read_entities
from .entities import all_entities, group_keys

_DIGITS = 4


def frame_dicts(doc: Doc) -> list[dict[str, Any]]:
    frames = [frame.to_dict() for frame in doc._.frames]
    for frame in frames:
        for part in (frame, *frame["arguments"]):
            part["score"] = round(part["score"], _DIGITS)
    return frames


def entity_dicts(doc: Doc, spans_key: str, *, name_groups: bool = False) -> list[dict[str, Any]]:
    """With `name_groups` or several span groups, an entity is listed for each that holds it."""
    found, keys = all_entities(doc, spans_key), group_keys(doc, spans_key)
    if len(keys) < 2 and not name_groups:
        return [_entity_dict(span, span._.confidence) for span, _ in found]
    # `span._.confidence` is one number, even where two groups agree on an entity.
    scores = {(key, *e[:3]): e.confidence for key in keys for e in read_entities(doc, key)}
    return [
        _entity_dict(span, scores.get((key, span.start, span.end, span.label_))) | {"group": key}
        for span, groups in found
        for key in groups or [None]
    ]


def _entity_dict(span: Span, score: float | None) -> dict[str, Any]:
    long_form = long_form_of(span)
    return {
        "label": span.label_,
        "text": span.text,
        "start": span.start_char,
        "end": span.end_char,
        "score": None if score is None else round(score, _DIGITS),
        **({"long_form": long_form} if long_form else {}),
    }
