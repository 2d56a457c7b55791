"""Tables of results as CSV and TSV."""

import csv
import io
import json
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, ClassVar

from spacy.tokens import Doc

from ..formats.records.tables import FORMULA
from .rows import ResultTable

_FORMULA = re.compile(FORMULA)
_AS_THEY_ARE = frozenset({int, float, type(None)})


class CsvTable(ResultTable):
    delimiter: ClassVar[str] = ","
    # Quoting all text keeps "a;=b" in one cell where a spreadsheet splits at semicolons.
    quoting: ClassVar[Any] = csv.QUOTE_NONNUMERIC

    def header(self) -> str:
        return self._format([self.spell_own(self.names)], csv.QUOTE_MINIMAL)

    def rows(self, doc: Doc, fields: Mapping[str, Any], text: str | None = None) -> str:
        return self._format(self.cells(doc, fields, text), self.quoting)

    def spell_field(self, name: str, value: Any) -> Any:
        return guarded(value)

    def spell_own(self, values: Sequence[Any]) -> list[Any]:
        # Most values need nothing, and a call for each would take longer than the writing.
        return [
            v
            if (kind := type(v)) in _AS_THEY_ARE or (kind is str and v[:1].isalnum())
            else guarded(v)
            for v in values
        ]

    def _format(self, rows: Iterable[Sequence[Any]], quoting: Any) -> str:
        output = io.StringIO()
        csv.writer(output, delimiter=self.delimiter, quoting=quoting).writerows(rows)
        return output.getvalue()


class TsvTable(CsvTable):
    """As Excel writes it: only a cell with a tab, a line end or a quote has quotes."""

    delimiter = "\t"
    quoting = csv.QUOTE_MINIMAL


def guarded(value: Any) -> Any:
    """An apostrophe stops a spreadsheet from running the text as a formula."""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, list | tuple | dict):
        return json.dumps(value, ensure_ascii=False)
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value
