"""`doc._.statements`: who did what to whom, worked out from frames and entities when it is read."""

from collections.abc import Collection, Iterable
from typing import Any

from spacy.tokens import Doc, Span

from ..annotations.extensions import offer
from ..annotations.texts import Text
from .found import COLUMNS, LATER_COLUMNS, Found
from .reading import find_statements
from .statement import Statement, on_tokens

__all__ = [
    "COLUMNS",
    "LATER_COLUMNS",
    "Statement",
    "labelled_rows",
    "read_between",
    "found_between",
    "unknown_label",
]

Between = str | Iterable[str] | None


def labelled_rows(text: Text, labels: tuple[str, ...]) -> list[dict[str, Any]]:
    return [each.row() for each in found_between(text, labels)]


def unknown_label(labels: Iterable[str], known: Collection[str]) -> str | None:
    """A message, if one of the labels is not among the known ones."""
    folded = {label.casefold() for label in known}
    for label in labels:
        if label.casefold() not in folded:
            others = f"The labels are {', '.join(sorted(known))}." if known else "There are none."
            return f"No entity has the label {label!r}. {others}"
    return None


def read_between(between: Between) -> tuple[str, ...]:
    """The two labels of "chemical,gene" or ("chemical", "gene"), and none for None."""
    if between is None:
        return ()
    labels = tuple(map(str.strip, between.split(",") if isinstance(between, str) else between))
    if len(labels) != 2 or not all(labels):
        raise ValueError(f"between takes two entity labels, as in chemical,gene, not {between!r}.")
    return labels


def found_between(text: Text, labels: tuple[str, ...]) -> list[Found]:
    """All statements, or with two labels, those whose entities have them, in any letter case."""
    if not labels:
        return find_statements(text)
    wanted = sorted(label.casefold() for label in labels)
    return [each for each in find_statements(text, wanted) if _labels(each) == wanted]


def _labels(found: Found) -> list[str]:
    entities = found.agent.entity, found.patient.entity
    return sorted(entity.label.casefold() for entity in entities if entity is not None)


def statements_of(text: Text) -> list[Statement]:
    return on_tokens(text.doc, find_statements(text), in_bulk=isinstance(text, Doc))


offer("frames", Doc, "statements", statements_of, at_import=True)
offer("frames", Span, "statements", statements_of, at_import=True)
