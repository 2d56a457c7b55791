"""CSV and its kin, as spreadsheets save them."""

import csv
import logging
from collections import deque
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from ..text import FormatError, place

LINES_ABOVE_HEADER = 20

_DELIMITERS = ",;\t|"
_ONE_COLUMN = "\x1f"  # a delimiter that never occurs, so that commas stay in the text

_logger = logging.getLogger("spacy_srl_ner")


def field_named(names: Sequence[str], wanted: str) -> str | None:
    """The name itself, or else one that differs only in case and outer blanks."""
    if wanted in names:
        return wanted
    return next((name for name in names if name.strip().casefold() == wanted.casefold()), None)


def distinct_names(cells: Sequence[str]) -> list[str]:
    """Spreadsheets allow two columns of one name."""
    names = [cell.strip() for cell in cells]
    return [
        f"{name}_{i + 1}" if name and name in names[:i] else name for i, name in enumerate(names)
    ]


def by_name(names: Sequence[str], cells: Sequence[Any]) -> dict[str, Any]:
    """A column without a name counts only where it is filled."""
    return {
        name or f"column_{i}": cell
        for i, (name, cell) in enumerate(zip(names, cells, strict=False), 1)
        if name or (cell is not None and str(cell).strip())
    }


def warn_of_title(where: str) -> None:
    _logger.warning("%s: taken as the header, and all above it left out.", where)


def read_rows(
    path: str, lines: Iterator[tuple[int, str]], column: str, longest: int
) -> Iterator[tuple[int, dict[str, str]] | FormatError]:
    """Each row's first line and its cells by name. The header is the line that names `column`."""
    header = _find_header(path, lines, column)
    if header is None:
        return
    names, delimiter, is_padded = header
    csv.field_size_limit(max(csv.field_size_limit(), longest))
    again: deque[tuple[int, str]] = deque()
    taken: list[tuple[int, str]] = []

    def feed() -> Iterator[str]:
        while numbered := (again.popleft() if again else next(lines, None)):
            taken.append(numbered)
            yield numbered[1] + "\n"

    while True:
        taken.clear()
        reader = csv.reader(feed(), delimiter=delimiter, skipinitialspace=is_padded, strict=True)
        try:
            cells = next(reader, None)
            if cells is None:
                return
            cause = _width_problem(cells, names)
        except csv.Error as error:
            # Tab-separated files often have no quoting, and a text may open with a quote.
            cells = taken[0][1].split("\t")
            again.extendleft(reversed(taken[1:]))
            del taken[1:]
            is_unquoted = delimiter == "\t" and not _width_problem(cells, names)
            cause = None if is_unquoted else _quoting_problem(error)
        if len(taken[-1][1]) > longest:
            cause = f"this line has more than {longest:,} characters"
        if cause:
            yield FormatError(path, taken[0][0], cause)
            # An unclosed quote swallows the rows below it, and those may be good.
            again.extendleft(reversed(taken[1:]))
        elif any(cell.strip() for cell in cells):
            yield taken[0][0], by_name(names, cells)


def _find_header(
    path: str, lines: Iterator[tuple[int, str]], column: str
) -> tuple[list[str], str, bool] | None:
    """The names, the delimiter, and whether a blank follows each delimiter."""
    above: list[tuple[int, str]] = []
    for number, line in islice((pair for pair in lines if pair[1].strip()), LINES_ABOVE_HEADER):
        if header := _as_header(line, column):
            if any(not text.lower().startswith(("sep=", "#")) for _, text in above):
                warn_of_title(place(path, number))
            return header
        above.append((number, line))
    if above:
        number, line = above[0]
        cause = (
            f"no column is named '{column}' in {line[:100]!r}. Name the text's with --text-field"
        )
        raise FormatError(path, number, cause)
    return None


def _as_header(line: str, column: str) -> tuple[list[str], str, bool] | None:
    for delimiter in sorted(_DELIMITERS, key=line.count, reverse=True):
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            continue
        names = distinct_names(cells)
        if field_named(names, column) is not None:
            return names, delimiter if len(names) > 1 else _ONE_COLUMN, f"{delimiter} " in line
    return None


def _width_problem(cells: Sequence[str], names: Sequence[str]) -> str | None:
    needed = max(i for i, name in enumerate(names) if name) + 1
    is_blank = not any(cell.strip() for cell in cells)
    if is_blank or (len(cells) >= needed and not "".join(cells[len(names) :]).strip()):
        return None
    advice = ". A cell that holds the delimiter needs quotes" if len(cells) > len(names) else ""
    return f"expected {len(names)} columns, found {len(cells)}{advice}"


def _quoting_problem(error: csv.Error) -> str:
    if "field limit" in str(error):
        return "a cell is too long, or a quote opened here is never closed"
    return "a quote opened here is never closed, or one inside it is not doubled"
