"""Span groups that mark only some classes of entity, and those that a model has labelled.

Both are kept in the group's `attrs`, which a DocBin saves.
"""

from collections.abc import Collection, Iterable

from spacy.tokens import Doc

LABELS_ATTR, BY_MODEL_ATTR = "labels", "model_labelled"


def marked_labels(doc: Doc, spans_key: str) -> Collection[str] | None:
    """The classes of which the group has every entity. None means all."""
    return doc.spans[spans_key].attrs.get(LABELS_ATTR) if spans_key in doc.spans else None


def mark_labels(doc: Doc, spans_key: str, labels: Iterable[str]) -> None:
    """Say that entities of any other class may lie outside those that the Doc has."""
    if spans_key not in doc.spans:
        doc.spans[spans_key] = list(doc.ents)
    doc.spans[spans_key].attrs[LABELS_ATTR] = sorted(labels)


def mark_model_labelled(doc: Doc, spans_key: str) -> None:
    doc.spans[spans_key].attrs[BY_MODEL_ATTR] = True


def is_model_labelled(doc: Doc, spans_key: str) -> bool:
    return spans_key in doc.spans and bool(doc.spans[spans_key].attrs.get(BY_MODEL_ATTR))
