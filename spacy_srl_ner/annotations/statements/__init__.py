"""`doc._.statements`: who did what to whom, worked out from frames and entities when it is read."""

from collections.abc import Iterable
from typing import Any

from spacy.tokens import Doc, Span

from ..texts import Text, each_text
from .finding import find_statements
from .statement import COLUMNS, Statement

__all__ = ["COLUMNS", "Statement", "read_between", "statement_rows", "statements_between"]

Between = str | Iterable[str] | None


def statement_rows(docs: Text | Iterable[Text], *, between: Between = None) -> list[dict[str, Any]]:
    """A dict for each statement, after the number of its Doc, ready for `pandas.DataFrame`.

    docs: A Doc, a Span or an iterable of them.
    between: Two entity labels. Keeps the statements that join them, in either direction.
    """
    labels = read_between(between)
    return [
        {"doc": number, **statement.to_dict()}
        for number, text in enumerate(each_text(docs))
        for statement in statements_between(text, labels)
    ]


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


Doc.set_extension("statements", getter=find_statements, force=True)
Span.set_extension("statements", getter=find_statements, force=True)
