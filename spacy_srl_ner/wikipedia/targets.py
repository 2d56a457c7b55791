"""What the user knows of the links' targets: seed classes, first sentences and categories."""

import re
from pathlib import Path

from ..formats.patterns import json_objects
from ..formats.text import FormatError, numbered_lines
from .markup import canonical_title, linked_title
from .pages import Article

_QUOTED = re.compile(r'"((?:[^"]|"")*)"')


def read_seeds(path: Path, encoding: str | None = None) -> dict[str, str]:
    """Each title's class, from two columns separated by a tab, a semicolon or a comma.

    A header needs no special care: it reads as a seed that nothing links to.
    """
    seeds: dict[str, str] = {}
    for number, line in numbered_lines(path, encoding):
        cells = _cells(line.strip())
        if not cells or line.lstrip().startswith("#") or line.startswith("sep="):
            continue
        if len(cells) != 2:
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
    return articles


def _title(text: str) -> str:
    is_address = text.startswith(("http://", "https://", "/wiki/"))
    return (is_address and linked_title(text)) or canonical_title(text)


def _cells(line: str) -> list[str]:
    """The cells that are not empty."""
    if "\t" in line:
        cells = [cell.strip() for cell in line.split("\t")]
        # Quotes can be part of a title, as in "Heroes", so those go that a spreadsheet would add.
        all_quoted = all(_QUOTED.fullmatch(cell) for cell in cells if cell)
        cells = [_unquoted(c) if all_quoted or '""' in c or "," in c else c for c in cells]
    else:
        # A class holds neither separator, so the last one on the line is the file's own.
        line = line.rstrip(",; ")
        separator = ";" if line.rfind(";") > line.rfind(",") else ","
        title, _, label = line.rpartition(separator)
        cells = [_unquoted(title.strip().lstrip(separator)), _unquoted(label.strip())]
    return [cell.strip() for cell in cells if cell.strip()]


def _unquoted(cell: str) -> str:
    return match[1].replace('""', '"') if (match := _QUOTED.fullmatch(cell)) else cell
