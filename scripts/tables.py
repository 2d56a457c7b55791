"""Markdown tables. One with a name follows a comment that holds it, as in docs/results.md."""

import re
from collections.abc import Iterable

Cells = list[list[str]]  # the header, and then the rows. A row's first cell is its label.

NAMED = re.compile(r"^<!-- ([\w-]+) -->\n\n((?:\|.*\n)+)", re.MULTILINE)


def table(header: list[str], rows: Iterable[list[str]], name: str | None = None) -> str:
    lines = [header, ["---"] + ["--:"] * (len(header) - 1), *rows]
    text = "".join(f"| {' | '.join(cells)} |\n" for cells in lines)
    return named(name, text) if name else text


def named(name: str, text: str) -> str:
    return f"<!-- {name} -->\n\n{text}"


def cells_of(text: str) -> Cells:
    header, _, *rows = (line[1:-1].split("|") for line in text.splitlines())
    return [[cell.strip() for cell in row] for row in (header, *rows)]
