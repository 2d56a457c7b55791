"""Columns of the form `(ARG0*`, `*`, `*)`, as the CoNLL span tasks write them."""

import re
from collections.abc import Sequence
from pathlib import Path

from .text import FormatError

_CELL = re.compile(r"(?:\(([^()*]+))?\*?(\))?")


def read_spans(
    path: str | Path, lines: Sequence[int], cells: Sequence[str]
) -> list[tuple[str, int, int]]:
    """The (label, start, end) spans of one column. `lines` holds each cell's line number."""
    spans = []
    label, start = None, 0
    for i, cell in enumerate(cells):
        match = _CELL.fullmatch(cell)
        if match is None or (match[1] and label):
            raise FormatError(path, lines[i], f"'{cell}' is nested in another span or malformed")
        if match[1]:
            label, start = match[1], i
        if match[2]:
            if label is None:
                raise FormatError(path, lines[i], f"'{cell}' closes a span that was never opened")
            spans.append((label, start, i + 1))
            label = None
    if label:
        raise FormatError(path, lines[start], f"the {label} span opened here is never closed")
    return spans
