"""A table for the terminal: coloured on a screen, plain and unwrapped in a pipe."""

import os
import re
import shutil
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import IO, Any

from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text as Styled
from spacy.tokens import Doc

from ..annotations.relations import read_relations
from ..annotations.texts import Text, each_text
from .labels import color, shortened
from .passages import Passage, read_passages

_COLUMNS = ("frame", "label", "score", "text", "description")
# Control characters and direction overrides would be obeyed rather than shown.
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def print_table(
    docs: Text | Iterable[Text],
    *,
    file: IO[str] | None = None,
    auxiliaries: bool = False,
    spans_key: str = "bio",
) -> None:
    """Print each sentence with a line for every predicate, argument and entity.

    docs: A Doc, a Span or an iterable of them.
    file: Where to print, by default standard output. A terminal gets colours and wrapping.
    auxiliaries: Also show the frames of auxiliaries.
    spans_key: A group in `doc.spans` to show, beside `doc.ents`.
    """
    file = sys.stdout if file is None else file
    console = Console(file=file, color_system=None if os.environ.get("NO_COLOR") else "auto")
    for text in each_text(docs):
        for passage in read_passages(text, auxiliaries=auxiliaries, spans_key=spans_key):
            sentence, lines = _printable(passage.span.text), _lines(passage)
            if console.is_terminal:
                _print_styled(console, sentence, lines)
            else:
                file.write("\n".join([sentence, *_aligned(lines), "", ""]))
        if isinstance(text, Doc) and (lines := _relation_lines(text)):
            if console.is_terminal:
                _print_styled(console, "Relations", lines)
            else:
                file.write("\n".join(["Relations", *_aligned(lines), "", ""]))


def _relation_lines(doc: Doc) -> list[list[str]]:
    lines = [
        [
            _printable(own.subject.name),
            _printable(own.label),
            "→" if own.is_directed else "↔",
            _printable(own.object.name),
            "" if own.score is None else f"{own.score:.2f}",
        ]
        for own in read_relations(doc)
    ]
    return [["subject", "label", "", "object", "score"], *lines] if lines else []


def print_rows(rows: Sequence[Mapping[str, Any]], file: IO[bytes], is_terminal: bool) -> None:
    """Aligned under their names. A screen gets no more of a line than fits."""
    cells = [
        ["" if cell is None else _printable(str(cell)) for cell in row.values()] for row in rows
    ]
    lines = _aligned([list(map(_printable, rows[0])), *cells]) if rows else ["No row is left."]
    width = shutil.get_terminal_size().columns if is_terminal else sys.maxsize
    file.writelines(f"{shortened(line, width)}\n".encode() for line in lines)


def _lines(passage: Passage) -> list[list[str]]:
    """The heading and the rows, or nothing where there are no marks."""
    lines = []
    for row in (*passage.frames, *passage.entities):
        for mark in sorted(row.marks, key=lambda mark: mark.start):
            score = "" if mark.score is None else f"{mark.score:.2f}"
            text = passage.text(mark.start, mark.end)
            cells = (row.title or "entity", mark.label, score, text, mark.description or "")
            lines.append([_printable(cell) for cell in cells])
    n_columns = len(_COLUMNS) if any(line[-1] for line in lines) else len(_COLUMNS) - 1
    return [list(line[:n_columns]) for line in (_COLUMNS, *lines)] if lines else []


def _aligned(lines: list[list[str]]) -> list[str]:
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    return [
        "".join(
            f"  {cell}{' ' * (width - cell_len(cell))}"
            for cell, width in zip(line, widths, strict=True)
        ).rstrip()
        for line in lines
    ]


def _print_styled(console: Console, sentence: str, lines: list[list[str]]) -> None:
    console.print(Styled(sentence, style="bold"))
    if lines:
        table = Table(box=None, header_style="dim")
        for name in lines[0]:
            table.add_column(name, overflow="fold", no_wrap=name in ("label", "score"))
        for title, label, *rest in lines[1:]:
            badge = Styled.assemble((label, f"black on {color(label)}"))
            table.add_row(Styled(title), badge, *map(Styled, rest))
        console.print(table)
    console.print()


def _printable(text: str) -> str:
    return _CONTROLS.sub(lambda match: ascii(match[0])[1:-1], " ".join(text.split()))
