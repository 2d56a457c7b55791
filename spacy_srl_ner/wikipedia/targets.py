"""What the user knows of the links' targets: seed classes, first sentences and categories."""

import csv
import re
from pathlib import Path
from typing import NamedTuple

from ..formats.records.patterns import json_objects
from ..formats.text import FormatError, numbered_lines
from .markup import canonical_title, linked_title
from .pages import Article

_QUOTED = re.compile(r'"((?:[^"]|"")*)"')


def read_seeds(path: Path, encoding: str | None = None) -> dict[str, str]:
    """Each title's class, from columns separated by tabs, semicolons or commas.

    They are the first two, unless a header names a `title` and a `class` or `label`.
    """
    seeds: dict[str, str] = {}
    header: _Header | None = None
    for number, line in numbered_lines(path, encoding):
        if not line.strip(" \t,;") or line.lstrip().startswith(("#", "sep=")):
            continue
        if not seeds and not header and (header := _header(line)):
            continue
        cells = header.pick(line) if header else _first_cells(line)
        if len(cells) < 2 or not all(cells):
            raise FormatError(path, number, f"expected a title, a tab and a class, not {line!r}")
        title, label = _title(cells[0]), cells[1]
        if seeds.setdefault(title, label) != label:
            raise FormatError(path, number, f"'{title}' is {label} here and {seeds[title]} above")
    if not seeds:
        raise FormatError(path, None, "there are no seeds in the file")
    return seeds


def read_articles(path: Path, encoding: str | None = None) -> dict[str, Article]:
    """JSON Lines with a `title`, and a `first_sentence`, a list of `categories` or both."""
    articles = {}
    for number, record in json_objects(path, encoding):
        title, sentence = record.get("title"), record.get("first_sentence") or ""
        categories = record.get("categories") or []
        if not isinstance(title, str) or not {"first_sentence", "categories"} & record.keys():
            cause = "expected a string 'title', with a 'first_sentence' or 'categories'"
            raise FormatError(path, number, cause)
        if not isinstance(sentence, str):
            raise FormatError(path, number, "'first_sentence' must be a string")
        if not isinstance(categories, list) or not all(isinstance(c, str) for c in categories):
            raise FormatError(path, number, "'categories' must be a list of strings")
        names = tuple(canonical_title(name.removeprefix("Category:")) for name in categories)
        articles[_title(title)] = Article(sentence, names)
    if not articles:
        raise FormatError(path, None, "there are no articles in the file")
    return articles


def _title(text: str) -> str:
    is_address = text.startswith(("http://", "https://", "/wiki/"))
    return (is_address and linked_title(text)) or canonical_title(text)


class _Header(NamedTuple):
    separator: str
    columns: list[int]  # the title's and the class's

    def pick(self, line: str) -> list[str]:
        cells = _split(line, self.separator)
        return [cells[column] for column in self.columns if column < len(cells)]


def _header(line: str) -> _Header | None:
    for separator in "\t;,":
        names = ["class" if n == "label" else n for n in _split(line.lower(), separator)]
        if "title" in names and "class" in names:
            return _Header(separator, [names.index("title"), names.index("class")])
    return None


def _first_cells(line: str) -> list[str]:
    if "\t" in line.strip():
        return [cell for cell in _split(line, "\t") if cell][:2]
    # A class holds neither separator, so the last one on the line is the file's own.
    line = line.strip(",; \t")
    title, _, label = line.rpartition(";" if line.rfind(";") > line.rfind(",") else ",")
    return [_unquoted(title.strip()), _unquoted(label.strip())]


def _split(line: str, separator: str) -> list[str]:
    if separator != "\t":
        row = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        return [cell.strip() for cell in row]
    cells = [cell.strip() for cell in line.split("\t")]
    # Quotes can be part of a title, as in "Heroes", so only those go that a spreadsheet would add.
    all_quoted = all(_QUOTED.fullmatch(cell) for cell in cells if cell)
    return [_unquoted(c) if all_quoted or '""' in c or "," in c else c for c in cells]


def _unquoted(cell: str) -> str:
    return match[1].replace('""', '"') if (match := _QUOTED.fullmatch(cell)) else cell
