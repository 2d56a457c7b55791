"""A user's table of phrases, each with its class, its identifier, both, or "never"."""

import csv
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ..text import FormatError, numbered_lines
from . import sheets

NEVER = "never"

_NEVER = frozenset({NEVER, "-", "none", "no", "o"})
_HEADERS = frozenset({"phrase", "name", "text", "term", "pattern"})
_DELIMITERS = "\t;,"


class Verdict(NamedTuple):
    label: str  # empty to leave the class to the recogniser
    identifier: str  # empty to leave it to the linker


def read_name_table(path: str | Path, encoding: str | None = None) -> dict[str, Verdict]:
    """A workbook, or CSV and its kin. A third column may hold the identifier."""
    verdicts: dict[str, Verdict] = {}
    for i, (number, (phrase, *rest)) in enumerate(_rows(str(path), encoding)):
        if phrase.casefold() in _HEADERS and not (i and verdicts and rest[:1] != ["class"]):
            continue
        try:
            verdict = _verdict(phrase, " ".join(rest).split())
            if verdicts.setdefault(phrase, verdict) != verdict:
                raise ValueError(f"an earlier row says otherwise of '{phrase}'")
        except ValueError as error:
            raise FormatError(path, None, f"row {number}: {error}") from None
    if not verdicts:
        raise FormatError(path, None, "this table has no names")
    return verdicts


def _verdict(phrase: str, words: list[str]) -> Verdict:
    identifiers = [word for word in words if ":" in word]
    labels = [word for word in words if ":" not in word]
    if not phrase or not words or len(labels) > 1 or len(identifiers) > 1:
        raise ValueError(
            "expected a phrase, and then a class, an identifier with its prefix, both as in "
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
