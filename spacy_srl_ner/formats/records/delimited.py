"""CSV and its kin, as spreadsheets save them."""

import csv
import logging
from collections import deque
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from ..text import FormatError, place
from .fields import NO_COLUMN, TextFields, distinct_names

LINES_ABOVE_HEADER = 20

_DELIMITERS = ",;\t|"
_ONE_COLUMN = "\x1f"  # a delimiter that never occurs, so that commas stay in the text

_logger = logging.getLogger("spacy_srl_ner")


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
    path: str, lines: Iterator[tuple[int, str]], wanted: TextFields, longest: int
) -> Iterator[tuple[int, dict[str, str]] | FormatError]:
    """Each row's first line and its cells by name. The header is the line that names the text."""
    header = _find_header(path, lines, wanted)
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
    path: str, lines: Iterator[tuple[int, str]], wanted: TextFields
) -> tuple[list[str], str, bool] | None:
    """The names, the delimiter, and whether a blank follows each delimiter."""
    above: list[tuple[int, str]] = []
    for number, line in islice((pair for pair in lines if pair[1].strip()), LINES_ABOVE_HEADER):
        if header := _as_header(line, wanted):
            cells, delimiter, is_padded = header
            wanted.check_header(path, number, cells)
            if any(not text.lower().startswith(("sep=", "#")) for _, text in above):
                warn_of_title(place(path, number))
            return distinct_names(cells), delimiter, is_padded
        above.append((number, line))
    if above:
        number, line = above[0]
        cells = [cell.strip('" ')[:100] for cell in line.split(max(_DELIMITERS, key=line.count))]
        raise wanted.missing(path, number, cells, NO_COLUMN)
    return None


def _as_header(line: str, wanted: TextFields) -> tuple[list[str], str, bool] | None:
    for delimiter in sorted(_DELIMITERS, key=line.count, reverse=True):
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            continue
        if wanted.among(distinct_names(cells)):
            return cells, delimiter if len(cells) > 1 else _ONE_COLUMN, f"{delimiter} " in line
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
