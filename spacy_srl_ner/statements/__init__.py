"""`doc._.statements`: who did what to whom, worked out from frames and entities when it is read."""

import warnings
from collections.abc import Collection, Iterable
from typing import Any

from spacy.tokens import Doc, Span

from ..annotations.extensions import offer
from ..annotations.span_groups import all_entities
from ..annotations.texts import Text, each_text
from .finding import find_statements
from .statement import COLUMNS, LATER_COLUMNS, Statement

__all__ = [
    "COLUMNS",
    "LATER_COLUMNS",
    "Statement",
    "labelled_rows",
    "read_between",
    "statement_rows",
    "statements_between",
    "unknown_label",
]

Between = str | Iterable[str] | None


def statement_rows(docs: Text | Iterable[Text], *, between: Between = None) -> list[dict[str, Any]]:
    """A dict for each statement, after the number of its Doc, ready for `pandas.DataFrame`.

    docs: A Doc, a Span or an iterable of them.
    between: Two entity labels. Keeps the statements that join them, in either direction.
    """
    labels = read_between(between)
    rows: list[dict[str, Any]] = []
    seen: set[str] = set()
    for number, text in enumerate(each_text(docs)):
        rows += ({"doc": number, **s.to_dict()} for s in statements_between(text, labels))
        if labels and not rows:
            seen.update(entity.label_ for entity in all_entities(text))
    if not rows and (problem := unknown_label(labels, seen)):
        warnings.warn(problem, stacklevel=2)
    return rows


def labelled_rows(text: Text, labels: tuple[str, ...]) -> list[dict[str, Any]]:
    return [statement.to_dict() for statement in statements_between(text, labels)]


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


def statements_between(text: Text, labels: tuple[str, ...]) -> list[Statement]:
    """All statements, or with two labels, those whose entities have them, in any letter case."""
    wanted = sorted(label.casefold() for label in labels)
    return [s for s in find_statements(text, wanted) if not wanted or _labels(s) == wanted]


def _labels(statement: Statement) -> list[str]:
    entities = statement.agent_entity, statement.patient_entity
    return sorted(entity.label_.casefold() for entity in entities if entity is not None)


offer("frames", Doc, "statements", find_statements, at_import=True)
offer("frames", Span, "statements", find_statements, at_import=True)
