"""A user's table of phrases, each with its class, its identifier, both, or "never"."""

import csv
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ..text import FormatError, numbered_lines
from . import sheets

NEVER = "never"

_NEVER = frozenset({NEVER, "-", "none", "no", "o"})
_PHRASE_COLUMNS = frozenset({"phrase", "name", "text", "term", "pattern", "word", "mention"})
_VERDICT_COLUMN = re.compile(r"class|label|type|identifier|(^|[ _])id$")
_IDENTIFIER = re.compile(r":|\d{3}")
_DELIMITERS = "\t;,"


class Verdict(NamedTuple):
    label: str  # empty to leave the class to the recogniser
    identifier: str  # empty to leave it to the linker


def read_name_table(path: str | Path, encoding: str | None = None) -> dict[str, Verdict]:
    """A workbook, or CSV and its kin. A third column may hold the identifier."""
    verdicts: dict[str, Verdict] = {}
    rows = list(_rows(str(path), encoding))
    header, columns = _header(rows[0][1]) if rows else ([], None)
    for number, cells in rows:
        if cells == header:
            continue
        phrase, *rest = ["".join(cells[i : i + 1]) for i in columns] if columns else cells
        try:
            verdict = _verdict(phrase, " ".join(rest).split())
            if verdicts.setdefault(phrase, verdict) != verdict:
                raise ValueError(f"an earlier row says otherwise of '{phrase}'")
        except ValueError as error:
            raise FormatError(path, None, f"row {number}: {error}") from None
    if not verdicts:
        raise FormatError(path, None, "this table has no names")
    return verdicts


def _header(cells: list[str]) -> tuple[list[str], list[int] | None]:
    """The first row if it is a header, and then the columns to read, the phrase's first."""
    names = [cell.casefold() for cell in cells]
    phrases = [i for i, name in enumerate(names) if name in _PHRASE_COLUMNS]
    named = [i for i, name in enumerate(names) if _VERDICT_COLUMN.search(name)]
    if not phrases or names[-1] in _NEVER or (phrases[0] and not named):
        return [], None
    return cells, [phrases[0], *(named or [1])]


def _verdict(phrase: str, words: list[str]) -> Verdict:
    identifiers = [word for word in words if _IDENTIFIER.search(word)]
    labels = [word for word in words if word not in identifiers]
    if not phrase or not words or len(labels) > 1 or len(identifiers) > 1:
        raise ValueError(
            "expected a phrase, and then a class, an identifier, both as in "
            f"'gene ncbigene:1956', or '{NEVER}'. A phrase with a comma needs quotes"
        )
    label = "".join(labels)
    if label.casefold() in _NEVER and identifiers:
        raise ValueError(f"'{phrase}' cannot both have an identifier and be no entity")
    return Verdict(NEVER if label.casefold() in _NEVER else label, "".join(identifiers))


def _rows(path: str, encoding: str | None) -> Iterator[tuple[int, list[str]]]:
    found = sheets.first_sheet(path) if sheets.format_of(path) == "excel" else _csv(path, encoding)
    for number, cells in found:
        if not isinstance(cells[0], str | int | None):
            raise FormatError(path, None, f"row {number}: the phrase is not stored as text")
        if any(texts := [" ".join(str("" if c is None else c).split()) for c in cells]):
            yield number, texts


def _csv(path: str, encoding: str | None) -> Iterator[tuple[int, list[str]]]:
    lines = [
        (number, line)
        for number, line in numbered_lines(path, encoding)
        if line.strip() and not line.startswith(("# ", "sep="))
    ]
    delimiter = max(_DELIMITERS, key=lambda own: sum(own in line for _, line in lines))
    for number, line in lines:
        try:
            yield number, next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error as error:
            raise FormatError(path, number, str(error)) from None
