"""Rows from Parquet files and Excel workbooks, with their values as JSON can hold them."""

import base64
import datetime
import io
import logging
import math
import re
import sys
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from importlib import import_module
from itertools import count, islice, takewhile
from pathlib import Path
from typing import IO, Any
from urllib.parse import unquote

from ..text import STDIN, FormatError
from .delimited import LINES_ABOVE_HEADER, by_name, warn_of_title
from .fields import NO_COLUMN, TextFields, distinct_names

Rows = Iterator[tuple[str, dict[str, Any]]]  # where each stands, and its cells by name

SUFFIXES = {".parquet": "parquet", ".pq": "parquet", ".xlsx": "excel", ".xlsm": "excel"}

_ROWS_AT_ONCE = 256
_PANDAS_INDEX = "__index_level_0__"
_PARTITION, _NULL_PARTITION = re.compile(r"[\w%.-]+=.*"), "__HIVE_DEFAULT_PARTITION__"
# Excel spells so the characters that XML cannot hold, and the "_" of text that looks like one.
_ESCAPED = re.compile(
    r"_x(00[01][0-9A-F]|005F|007F|00[89][0-9A-F]|202[89]|FFF[EF])_", re.IGNORECASE
)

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


def read_parquet(path: str, wanted: TextFields) -> Rows:
    arrow, parquet = _needed(path, "pyarrow", "parquet"), import_module("pyarrow.parquet")
    with _seekable(path) as file:
        try:
            table = parquet.ParquetFile(file)
            given = table.schema_arrow.names
            wanted.check_header(path, None, given)
            names = [
                new if given.count(old) > 1 else old
                for old, new in zip(given, distinct_names(given), strict=True)
            ]
            if _PANDAS_INDEX in names and "index" not in names:
                names[names.index(_PANDAS_INDEX)] = "index"
            texts, numbers = wanted.among(names), count(1)
            for batch in table.iter_batches(_ROWS_AT_ONCE, use_threads=False):
                for cells in zip(
                    *(_values(arrow, column) for column in batch.columns), strict=True
                ):
                    row = dict(zip(names, cells, strict=True))
                    row.update((name, _decoded(row[name])) for name in texts)
                    yield f"row {next(numbers)}", _plain(row)
        except (arrow.ArrowException, OSError, UnicodeError, OverflowError) as error:
            cause = f"this is not Parquet, or it is damaged or cut short ({error})"
            raise FormatError(path, None, cause) from None


def partition_fields(path: str) -> dict[str, str | None]:
    """Spark and Hive keep a column's value in a folder's name, as in "year=2020"."""
    folders = takewhile(_PARTITION.fullmatch, reversed(Path(path).parent.parts))
    pairs = (map(unquote, folder.split("=", 1)) for folder in reversed(list(folders)))
    return {name: None if value == _NULL_PARTITION else value for name, value in pairs}


def _values(arrow: Any, column: Any) -> list[Any]:
    """Python's times end at microseconds and at the year 9999, so Arrow spells any others."""
    try:
        return column.to_pylist()
    except UnicodeError:
        raise
    except (ValueError, OverflowError):
        if len(column) > 1:
            return [_values(arrow, column[i : i + 1])[0] for i in range(len(column))]
    (value,) = column.cast(_without_times(arrow, column.type)).to_pylist()
    return [value.replace(" ", "T", 1) if isinstance(value, str) else value]


def _without_times(arrow: Any, kind: Any) -> Any:
    types = arrow.types
    if types.is_struct(kind):
        return arrow.struct([each.with_type(_without_times(arrow, each.type)) for each in kind])
    if types.is_map(kind):
        return arrow.map_(*(_without_times(arrow, t) for t in (kind.key_type, kind.item_type)))
    if types.is_list(kind) or types.is_large_list(kind) or types.is_fixed_size_list(kind):
        return arrow.large_list(_without_times(arrow, kind.value_type))
    return arrow.string() if types.is_temporal(kind) else kind


def _decoded(text: Any) -> Any:
    if isinstance(text, list):
        return list(map(_decoded, text))
    return text.decode(errors="surrogateescape") if isinstance(text, bytes) else text


def read_excel(path: str, wanted: TextFields) -> Rows:
    """Each sheet that has the column."""
    with _workbook(path) as book:
        yield from _workbook_rows(path, book, wanted)


def first_sheet(path: str) -> list[tuple[int, list[Any]]]:
    """The rows that are not empty, with their numbers."""
    with _workbook(path) as book:
        book.worksheets[0].reset_dimensions()
        return list(_filled_rows(book.worksheets[0]))


@contextmanager
def _workbook(path: str) -> Iterator[Any]:
    """A formula gives the value that Excel last saved."""
    openpyxl = _needed(path, "openpyxl", "excel")
    with _seekable(path) as file:
        try:
            with warnings.catch_warnings(action="ignore"):  # of styles and extensions
                book = openpyxl.load_workbook(file, read_only=True, data_only=True)
            with closing(book):
                yield book
        except FormatError:
            raise
        except Exception as error:  # openpyxl passes on whatever its ZIP and XML parsers raise
            cause = f"this is not an .xlsx workbook, or it is damaged ({error})"
            raise FormatError(path, None, cause) from None


READERS: dict[str, Callable[[str, TextFields], Rows]] = {
    "parquet": read_parquet,
    "excel": read_excel,
}


def _workbook_rows(path: str, book: Any, wanted: TextFields) -> Rows:
    tables = []
    others: dict[str, list[str]] = {}
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs write the wrong size, which would cut rows off
        rows = _filled_rows(sheet)
        for i, (number, cells) in enumerate(islice(rows, LINES_ABOVE_HEADER)):
            names = distinct_names(header := ["" if cell is None else str(cell) for cell in cells])
            if wanted.among(names):
                wanted.check_header(path, None, header)
                if i:
                    warn_of_title(f"{path}, sheet '{sheet.title}', row {number}")
                tables.append((sheet.title, names, rows))
                others.pop(sheet.title, None)
                break
            others.setdefault(sheet.title, names)
    if others and not tables:
        raise wanted.missing(path, None, next(iter(others.values())), NO_COLUMN)
    for title in others:
        _logger.warning("%s: left out the sheet '%s', which has no %s.", path, title, wanted)
    for title, names, rows in tables:
        texts = wanted.among(names)
        for number, cells in rows:
            padded = [*cells, *[None] * (len(names) - len(cells))]
            row = by_name([*names, *[""] * (len(cells) - len(names))], padded)
            for name in texts:
                if isinstance(row[name], int | float):  # Excel takes the text "42" for a number
                    row[name] = str(row[name])
            row = {"sheet": title, **row} if len(tables) > 1 else row
            yield f"sheet '{title}', row {number}", row


def _filled_rows(sheet: Any) -> Iterator[tuple[int, list[Any]]]:
    for number, cells in enumerate(sheet.iter_rows(values_only=True), 1):
        if any(cell is not None and str(cell).strip() for cell in cells):
            yield number, list(map(_cell, cells))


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


def _cell(value: Any) -> Any:
    """Line ends become "\\n", as in a CSV file."""
    if not isinstance(value, str):
        return _plain(value)
    text = _ESCAPED.sub(lambda found: chr(int(found[1], 16)), value)
    return text.replace("\r\n", "\n").replace("\r", "\n")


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
