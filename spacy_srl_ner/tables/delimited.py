"""Tables of results as CSV and TSV."""

import json
import re
from collections.abc import Mapping, Sequence
from numbers import Number
from typing import Any, ClassVar

from spacy.tokens import Doc

from ..formats.records.tables import FORMULA
from .rows import ResultTable

_FORMULA = re.compile(FORMULA)
_TRUTHS = '"false"', '"true"'
_LINE_END = "\r\n"


class CsvTable(ResultTable):
    """RFC 4180. Quoting all text keeps "a;=b" in one cell where a spreadsheet splits at semicolons.

    The `csv` module would take as long as finding the rows does."""

    delimiter: ClassVar[str] = ","

    def header(self) -> str:
        return self.delimiter.join(map(self._quoted_if_needed, self.names)) + _LINE_END

    def rows(self, doc: Doc, fields: Mapping[str, Any]) -> str:
        return "".join([self.delimiter.join(row) + _LINE_END for row in self.cells(doc, fields)])

    def spell_field(self, name: str, value: Any) -> str:
        value = guarded(value)
        return str(value) if isinstance(value, Number) else _quoted("" if value is None else value)

    def spell_own(self, values: Sequence[Any]) -> list[str]:
        # Most values are plain, and a call for each would take longer than all the rest.
        return [
            '""'
            if v is None
            else f'"{v}"'
            if (kind := type(v)) is str and v[:1].isalnum() and '"' not in v
            else str(v)
            if kind is int or kind is float
            else _TRUTHS[v]
            if kind is bool
            else self.spell_field("", v)
            for v in values
        ]

    def _quoted_if_needed(self, value: Any) -> str:
        text = "" if value is None else str(guarded(value))
        is_plain = not (self.delimiter in text or '"' in text or "\n" in text or "\r" in text)
        return text if is_plain else _quoted(text)


class TsvTable(CsvTable):
    """As Excel writes it: only a cell with a tab, a line end or a quote has quotes."""

    delimiter = "\t"

    def spell_field(self, name: str, value: Any) -> str:
        return self._quoted_if_needed(value)

    def spell_own(self, values: Sequence[Any]) -> list[str]:
        return ["" if value is None else self._quoted_if_needed(value) for value in values]


def _quoted(value: Any) -> str:
    return '"' + str(value).replace('"', '""') + '"'


def guarded(value: Any) -> Any:
    """An apostrophe stops a spreadsheet from running the text as a formula."""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, list | tuple | dict):
        return json.dumps(value, ensure_ascii=False)
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value
