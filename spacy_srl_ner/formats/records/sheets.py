"""Rows from Parquet files and Excel workbooks, with their values as JSON can hold them."""

import base64
import datetime
import io
import logging
import math
import sys
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from importlib import import_module
from itertools import islice
from pathlib import Path
from typing import IO, Any

from ..text import STDIN, FormatError
from .delimited import LINES_ABOVE_HEADER, by_name, distinct_names, field_named, warn_of_title

Rows = Iterator[tuple[str, dict[str, Any]]]  # where each stands, and its cells by name

SUFFIXES = {".parquet": "parquet", ".pq": "parquet", ".xlsx": "excel", ".xlsm": "excel"}

_ROWS_AT_ONCE = 256
_PANDAS_INDEX = "__index_level_0__"

_logger = logging.getLogger("spacy_srl_ner")


def import_extra(module: str, extra: str) -> Any:
    try:
        return import_module(module)
    except ImportError:
        raise ValueError(
            f"{extra.capitalize()} needs {module.partition('.')[0]}: "
            f"pip install 'spacy-srl-ner[{extra}]'"
        ) from None


def format_of(path: str) -> str | None:
    """By the first bytes. A pipe is not looked at, since that would use them up."""
    if path == STDIN or not Path(path).is_file():
        return None
    with Path(path).open("rb") as file:
        start = file.read(5)
    if start == b"PAR1\x15":
        return "parquet"
    if start.startswith(b"PK\x03\x04"):
        with suppress(zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
            return "excel" if "xl/workbook.xml" in archive.namelist() else None
    elif start:
        return None
    return SUFFIXES.get(Path(path).suffix.lower())  # damaged or empty, as its reader will say


def read_parquet(path: str, column: str) -> Rows:
    arrow, parquet = _needed(path, "pyarrow", "parquet"), import_module("pyarrow.parquet")
    with _seekable(path) as file:
        try:
            table = parquet.ParquetFile(file)
            names = table.schema_arrow.names
            if (name := field_named(names, column)) is None:
                raise FormatError(path, None, _no_column(column, names))
            batches = table.iter_batches(_ROWS_AT_ONCE, use_threads=False)
            for number, row in enumerate((r for batch in batches for r in batch.to_pylist()), 1):
                if isinstance(row[name], bytes):
                    row[name] = row[name].decode(errors="surrogateescape")
                if _PANDAS_INDEX in row and "index" not in row:
                    row["index"] = row.pop(_PANDAS_INDEX)
                yield f"row {number}", _plain(row)
        except (arrow.ArrowException, OSError, UnicodeError, OverflowError) as error:
            cause = f"this is not Parquet, or it is damaged or cut short ({error})"
            raise FormatError(path, None, cause) from None


def read_excel(path: str, column: str) -> Rows:
    """Each sheet that has the column. A formula gives the value that Excel last saved."""
    openpyxl = _needed(path, "openpyxl", "excel")
    with _seekable(path) as file:
        try:
            with warnings.catch_warnings(action="ignore"):  # of styles and extensions
                book = openpyxl.load_workbook(file, read_only=True, data_only=True)
            with closing(book):
                yield from _workbook_rows(path, book, column)
        except FormatError:
            raise
        except Exception as error:  # openpyxl passes on whatever its ZIP and XML parsers raise
            cause = f"this is not an .xlsx workbook, or it is damaged ({error})"
            raise FormatError(path, None, cause) from None


READERS: dict[str, Callable[[str, str], Rows]] = {"parquet": read_parquet, "excel": read_excel}


def _workbook_rows(path: str, book: Any, column: str) -> Rows:
    tables = []
    others: dict[str, list[str]] = {}
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs write the wrong size, which would cut rows off
        rows = _filled_rows(sheet)
        for i, (number, cells) in enumerate(islice(rows, LINES_ABOVE_HEADER)):
            names = distinct_names(["" if cell is None else str(cell) for cell in cells])
            if field_named(names, column):
                if i:
                    warn_of_title(f"{path}, sheet '{sheet.title}', row {number}")
                tables.append((sheet.title, names, rows))
                others.pop(sheet.title, None)
                break
            others.setdefault(sheet.title, names)
    if others and not tables:
        raise FormatError(path, None, _no_column(column, next(iter(others.values()))))
    for title in others:
        _logger.warning("%s: left out the sheet '%s', which has no '%s'.", path, title, column)
    for title, names, rows in tables:
        name = field_named(names, column) or column
        for number, cells in rows:
            padded = [*cells, *[None] * (len(names) - len(cells))]
            row = by_name([*names, *[""] * (len(cells) - len(names))], padded)
            if isinstance(row[name], int | float):  # Excel takes a text such as "42" for a number
                row[name] = str(row[name])
            row = {"sheet": title, **row} if len(tables) > 1 else row
            yield f"sheet '{title}', row {number}", row


def _filled_rows(sheet: Any) -> Iterator[tuple[int, list[Any]]]:
    for number, cells in enumerate(sheet.iter_rows(values_only=True), 1):
        if any(cell is not None and str(cell).strip() for cell in cells):
            yield number, list(map(_plain, cells))


def _needed(path: str, module: str, extra: str) -> Any:
    try:
        return import_extra(module, extra)
    except ValueError as error:
        raise FormatError(path, None, str(error)) from None


def _seekable(path: str) -> IO[bytes]:
    """Both formats have their index at the end, so a pipe is read whole."""
    if path == STDIN:
        return io.BytesIO(sys.stdin.buffer.read())
    return Path(path).open("rb") if Path(path).is_file() else io.BytesIO(Path(path).read_bytes())


def _no_column(column: str, names: list[str]) -> str:
    return f"no column is named '{column}' among {names[:10]}. Name the text's with --text-field"


def _plain(value: Any) -> Any:
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, dict):
        return {str(key): _plain(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    if isinstance(value, bytes):
        return base64.b64encode(value).decode()
    return value.isoformat() if isinstance(value, datetime.date | datetime.time) else str(value)
