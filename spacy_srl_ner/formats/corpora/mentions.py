"""Columns of coreference, such as `(3|(5)`, `-` and `3)`, and CorefUD's `Entity=(e3-person-...`."""

import re
import warnings
from collections.abc import Sequence
from pathlib import Path

from ..text import FormatError
from .brackets import LabelledSpan

# CorefUD's attributes follow the entity's id. A mention in pieces has "[1/2]" after the id.
_BRACKET = re.compile(r"\(([^()|-]+)(?:-[^()|]*)?(\))?|([^()|]+)\)")
_PIECE = re.compile(r"\[(\d+)/\d+\]$")
_EMPTY = ("", "-", "_", "*")


def read_mentions(
    path: str | Path, lines: Sequence[int], cells: Sequence[str]
) -> list[LabelledSpan]:
    """Each mention's entity, start and end. Of one that is in pieces, the first piece is read."""
    opened: dict[str, list[int]] = {}
    mentions = []
    for i, cell in enumerate(cells):
        if cell in _EMPTY:
            continue
        if _BRACKET.sub("", cell).strip("|"):
            raise FormatError(path, lines[i], f"'{cell}' is not coreference such as (1, 1) or (1)")
        for entity, is_closed, closed in _BRACKET.findall(cell):
            if entity:
                opened.setdefault(entity, []).append(i)
            if not (is_closed or closed):
                continue
            if not opened.get(name := entity or closed):
                raise FormatError(
                    path, lines[i], f"'{cell}' closes a mention that was never opened"
                )
            start, piece = opened[name].pop(), _PIECE.search(name)
            if not piece or piece[1] == "1":
                mentions.append((_PIECE.sub("", name), start, i + 1))
    for entity, starts in opened.items():
        if starts:
            raise FormatError(path, lines[starts[0]], f"this mention of {entity} is never closed")
    mentions.reverse()  # of two over the same words, the one that opened first closed last
    return sorted(mentions, key=lambda mention: (mention[1], -mention[2]))


def readable_mentions(
    path: str | Path, lines: Sequence[int], cells: Sequence[str]
) -> list[LabelledSpan]:
    """A fault here is only a warning, as most who read these files want their other layers."""
    try:
        return read_mentions(path, lines, cells)
    except FormatError as error:
        warnings.warn(f"{error}, so this sentence's coreference is left out.", stacklevel=1)
        return []


def write_mentions(mentions: Sequence[LabelledSpan], length: int) -> list[str]:
    opening: list[list[str]] = [[] for _ in range(length)]
    closing: list[list[str]] = [[] for _ in range(length)]
    for entity, start, end in sorted(mentions, key=lambda mention: (mention[1], -mention[2])):
        opening[start].append(f"({entity}" + ")" * (end == start + 1))
        if end > start + 1:
            closing[end - 1].insert(0, f"{entity})")
    return ["|".join(ends + starts) or "-" for ends, starts in zip(closing, opening, strict=True)]
