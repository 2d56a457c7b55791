"""Columns of the form `(ARG0*`, `*`, `*)`, as the CoNLL span tasks write them.

CoNLL-2004 repeats the label at the end of a span: `*A0)`.
"""

import re
from collections.abc import Sequence
from pathlib import Path

from ...annotations.bracketed import format_tree, parse_tree
from ..text import FormatError

LabelledSpan = tuple[str, int, int]

_CELL = re.compile(r"((?:\([^()*]+)*)(?:\*((?:[^()*]*\))*)|(\)+))")
_UNFIT_TAGS = re.compile(r"[()\s]|^-NONE-$")


def read_spans(path: str | Path, lines: Sequence[int], cells: Sequence[str]) -> list[LabelledSpan]:
    """The (label, start, end) spans of one column. `lines` holds each cell's line number."""
    spans = read_nested(path, lines, cells)
    for (outer, _, end), (inner, start, _) in zip(spans, spans[1:], strict=False):
        if start < end:
            cause = f"'{cells[start]}' nests {inner} inside {outer}, and these spans cannot nest"
            raise FormatError(path, lines[start], cause)
    return spans


def read_nested(path: str | Path, lines: Sequence[int], cells: Sequence[str]) -> list[LabelledSpan]:
    """As `read_spans`, where spans may nest. Outer spans come before those inside them."""
    spans: list[LabelledSpan] = []
    unclosed: list[int] = []
    for i, cell in enumerate(cells):
        if cell == "*":
            continue
        match = _CELL.fullmatch(cell)
        if match is None:
            raise FormatError(path, lines[i], f"'{cell}' is not a bracket such as (ARG0*, * or *)")
        for label in match[1].split("(")[1:]:
            unclosed.append(len(spans))
            spans.append((label, i, i))
        for name in (match[2] or match[3] or "").split(")")[:-1]:
            if not unclosed:
                raise FormatError(path, lines[i], f"'{cell}' closes a span that was never opened")
            label, start, _ = spans[unclosed[-1]]
            if name not in ("", label):
                raise FormatError(path, lines[i], f"'{cell}' closes {name}, but {label} is open")
            spans[unclosed.pop()] = (label, start, i + 1)
    if unclosed:
        label, start, _ = spans[unclosed[-1]]
        raise FormatError(path, lines[start], f"the {label} span opened here is never closed")
    return spans


def write_spans(
    spans: Sequence[LabelledSpan], length: int, *, named_ends: bool = False
) -> list[str]:
    spans = sorted(spans, key=lambda span: span[1:])
    for (first, _, end), (second, start, _) in zip(spans, spans[1:], strict=False):
        if start < end:
            raise ValueError(f"{first} and {second} overlap, which this format cannot hold")
    return write_nested(spans, length, named_ends=named_ends)


def write_nested(
    spans: Sequence[LabelledSpan], length: int, *, named_ends: bool = False
) -> list[str]:
    """Of two spans over the same words, the first is the outer one."""
    opens, closes = [""] * length, [""] * length
    for label, start, end in sorted(spans, key=lambda span: (span[1], -span[2])):
        label = re.sub(r"[()*\s]", "_", label)
        opens[start] += f"({label}"
        closes[end - 1] = (f"{label})" if named_ends else ")") + closes[end - 1]
    return [f"{before}*{after}" for before, after in zip(opens, closes, strict=True)]


def build_tree(
    phrases: Sequence[LabelledSpan], words: Sequence[str], tags: Sequence[str] | None
) -> str:
    """The bracketed tree of these phrases, with tags and words."""
    # A bracket is not a tag that a tree can hold, and -NONE- would take its word away.
    safe = [_UNFIT_TAGS.sub("XX", tag) for tag in tags or [""] * len(words)]
    return format_tree(phrases, safe, words)


def tree_phrases(tree: str | None) -> list[LabelledSpan]:
    """The phrases of a bracketed tree, outer ones first."""
    return parse_tree(tree)[0] if tree else []
