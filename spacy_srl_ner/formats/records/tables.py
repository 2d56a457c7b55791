"""The rows of a small table, whether it was saved as a workbook or as CSV."""

from collections.abc import Iterator
from typing import Any

from ..articles.article import MAX_CHARS
from ..text import FormatError, numbered_lines
from . import sheets
from .delimited import read_rows
from .fields import MissingField, TextFields

FORMULA = r"([\t\r\n]|\s*[=+\-@＝＋－＠])"  # how a cell starts that a spreadsheet would run

Row = tuple[str, dict[str, Any]]  # where it stands, and its cells by name


def table_rows(path: str, wanted: TextFields, encoding: str | None) -> Iterator[Row | FormatError]:
    try:
        if sheets.format_of(path) == "excel":
            yield from sheets.read_excel(path, wanted)
            return
        for row in read_rows(path, numbered_lines(path, encoding), wanted, MAX_CHARS):
            yield row if isinstance(row, FormatError) else (f"row {row[0]}", row[1])
    except MissingField as error:
        yield FormatError(path, error.line, error.cause.partition(". Name the text")[0])
    except FormatError as error:
        yield error
