"""A row as running text with highlighted marks."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from html import escape

from ..annotations.concepts import Concept
from ..annotations.identifiers import page_of
from .labels import color, hover_text
from .passages import Mark, Passage, Range

_CONTEXT_WORDS = 5  # kept beside a mark when a long stretch of unmarked text is cut


def draw_spans(
    passage: Passage, marks: Sequence[Mark], colors: Mapping[str, str], *, shorten: bool
) -> str:
    lines = []
    for number, lane in enumerate(_lanes(marks)):
        parts = []
        position = passage.start
        for mark in lane:
            parts.append(_between(passage, position, mark.start, shorten or number > 0))
            parts.append(_highlight(passage.text(mark.start, mark.end), mark, colors))
            position = mark.end
        parts.append(_between(passage, position, passage.end, shorten or number > 0))
        lines.append(f'<div class="srl-line" dir="auto">{"".join(parts)}</div>')
    return "".join(lines)


def words_between(passage: Passage, start: int, end: int, context: int) -> list[Range | None]:
    """The words from `start` to `end`, with None in place of those that are far from a mark."""
    first, stop = (bisect_left(passage.words, (edge, 0)) for edge in (start, end))
    leading = context if start > passage.start else 0
    trailing = context if end < passage.end else 0
    if stop - first <= leading + trailing + 1:
        return [*passage.words[first:stop]]
    return [*passage.words[first : first + leading], None, *passage.words[stop - trailing : stop]]


def _lanes(marks: Sequence[Mark]) -> list[list[Mark]]:
    """Marks that overlap, such as nested entities, go on lines of their own."""
    lanes: list[list[Mark]] = [[]]
    for mark in sorted(marks, key=lambda mark: (mark.start, -mark.end)):
        free = next((lane for lane in lanes if not lane or lane[-1].end <= mark.start), None)
        if free is None:
            lanes.append([mark])
        else:
            free.append(mark)
    return lanes


def _between(passage: Passage, start: int, end: int, shorten: bool) -> str:
    words = words_between(passage, start, end, _CONTEXT_WORDS) if shorten else []
    if None not in words:
        return escape(passage.text(start, end))
    cut = words.index(None)
    before, after = (list(filter(None, side)) for side in (words[:cut], words[cut:]))
    opening = passage.text(start, before[-1][1]) if before else ""
    closing = passage.text(after[0][0], end) if after else ""
    return escape(f"{opening}\N{NO-BREAK SPACE}… {closing}" if opening else f" … {closing}")


def _highlight(text: str, mark: Mark, colors: Mapping[str, str]) -> str:
    error = f' <span class="srl-error">{mark.error}</span>' if mark.error else ""
    return (
        f'<mark class="srl-mark{" srl-wrong" if mark.error else ""}" '
        f'style="background:{escape(color(mark.label, colors))}" '
        f'title="{escape(hover_text(mark))}"><bdi>{escape(text)}</bdi>'
        f'&nbsp;<span class="srl-label">{escape(mark.label)}{error}</span>'
        f"{''.join(map(_concept, mark.concepts))}</mark>"
    )


def _concept(concept: Concept) -> str:
    name, page = escape(concept.name or concept.id), page_of(concept.id)
    if page is None:
        return f' <span class="srl-concept">{name}</span>'
    return (
        f' <a class="srl-concept" href="{escape(page)}" target="_blank" rel="noreferrer">{name}</a>'
    )
