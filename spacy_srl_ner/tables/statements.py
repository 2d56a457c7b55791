"""Statements as rows for a data frame."""

import warnings
from collections.abc import Iterable
from typing import Any

from ..annotations.excerpts import Excerpt
from ..annotations.span_groups import placed_entities
from ..annotations.texts import Text, each_text
from ..statements import Between, labelled_rows, read_between, unknown_label
from .sections import SECTION, Sections


def statement_rows(docs: Text | Iterable[Text], *, between: Between = None) -> list[dict[str, Any]]:
    """A dict for each statement, after the number of its Doc, ready for `pandas.DataFrame`. Those
    of a Doc that was made of an article end with their section.

    docs: A Doc, a Span or an iterable of them.
    between: Two entity labels. Keeps the statements that join them, in either direction.
    """
    labels = read_between(between)
    rows: list[dict[str, Any]] = []
    seen: set[str] = set()
    doc, sections = None, None
    for number, text in enumerate(each_text(docs)):
        if is_new := text.doc is not doc:  # many Spans may be of one Doc
            doc, sections = text.doc, Sections(text.doc)
        found = [{"doc": number, **row} for row in labelled_rows(text, labels)]
        if sections:
            found = [row | {SECTION: sections.at(row["predicate_start"])} for row in found]
        rows += found
        if labels and is_new and not rows and len(doc):
            seen.update(entity.label for entity in placed_entities(Excerpt(doc)))
    if not rows and (problem := unknown_label(labels, seen)):
        warnings.warn(problem, stacklevel=2)
    return rows
