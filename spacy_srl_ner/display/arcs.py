"""A frame as SVG arcs from its predicate to the heads of its arguments."""

from collections.abc import Iterator, Mapping, Sequence
from html import escape

from rich.cells import cell_len, set_cell_size

from .labels import color, hover_text
from .passages import Mark, Passage, Range
from .spans import words_between

# In pixels. The font is monospaced, so that widths are known without a browser.
_WORD_CELL, _LABEL_CELL = 8.5, 6.7
_PADDING, _LEVEL, _BOX = 5, 23, 22
_CONTEXT_WORDS = 2
_LONGEST_WORD = 30


def draw_arcs(passage: Passage, marks: Sequence[Mark], colors: Mapping[str, str]) -> str:
    predicate, *arguments = marks
    # The predicate comes last, so that it keeps its colour where it is its own argument.
    mark_at = {mark.head: mark for mark in (*arguments, predicate)}
    levels = _levels(predicate, arguments)
    floor = max(levels, default=0) * _LEVEL + (16 if arguments else 2)

    shapes = []
    centres: dict[Range | None, float] = {}
    left = 0.0
    for word in _columns(passage, sorted(mark_at)):
        text = _shortened(passage.text(*word)) if word else "…"
        width = cell_len(text) * _WORD_CELL + 2 * _PADDING
        room = max([width, *(_label_width(m) for m in arguments if m.head == word)])
        centres[word] = left + room / 2 + 1
        left += room + 2
        mark = mark_at.get(word) if word else None
        if mark:
            shapes.append(_box(mark, text, "srl-word", centres[word], floor, width, _BOX, colors))
        else:
            shapes.append(_text(text, "srl-word srl-context", centres[word], floor + _BOX / 2))

    arcs, labels = [], []
    for mark, level in zip(arguments, levels, strict=True):
        top, target = floor - level * _LEVEL - 6, centres[mark.head]
        arcs.append(_arc(mark, centres[predicate.head], target, top, floor))
        width = _label_width(mark)
        labels.append(_box(mark, _label(mark), "srl-role", target, top - 8, width, 16, colors))
    return (
        f'<div class="srl-scroll"><svg xmlns="http://www.w3.org/2000/svg" width="{left + 2:.0f}" '
        f'height="{floor + _BOX + 2}">{"".join(arcs + labels + shapes)}</svg></div>'
    )


def _columns(passage: Passage, heads: Sequence[Range]) -> Iterator[Range | None]:
    position = passage.start
    for head in heads:
        yield from words_between(passage, position, head[0], _CONTEXT_WORDS)
        yield head
        position = head[1]
    yield from words_between(passage, position, passage.end, _CONTEXT_WORDS)


def _levels(predicate: Mark, arguments: Sequence[Mark]) -> list[int]:
    """On each side of the predicate, farther heads get higher arcs, so that none cross."""
    levels = [0] * len(arguments)
    heights = {False: 0, True: 0}
    for i in sorted(range(len(levels)), key=lambda i: abs(arguments[i].head[0] - predicate.start)):
        side = arguments[i].head < predicate.head
        heights[side] += 1
        levels[i] = heights[side]
    return levels


def _arc(mark: Mark, source: float, target: float, top: int, floor: int) -> str:
    turn = 6 if target > source else -6
    across = f"M{source + turn / 2:.1f} {floor}V{top + 6}q0 -6 {turn} -6H{target:.1f}"
    return (
        f'<path class="srl-arc{" srl-wrong" if mark.error else ""}" '
        f'd="{across if target != source else ""}M{target:.1f} {top}V{floor - 1}m-3 -5l3 5l3 -5"/>'
    )


def _box(
    mark: Mark,
    text: str,
    css_class: str,
    centre: float,
    top: float,
    width: float,
    height: int,
    colors: Mapping[str, str],
) -> str:
    return (
        f'<g class="srl-box{" srl-wrong" if mark.error else ""}">'
        f"<title>{escape(hover_text(mark))}</title>"
        f'<rect x="{centre - width / 2:.1f}" y="{top}" width="{width:.1f}" height="{height}" '
        f'rx="4" fill="{escape(color(mark.label, colors))}"/>'
        f"{_text(text, css_class, centre, top + height / 2)}</g>"
    )


def _text(text: str, css_class: str, x: float, y: float) -> str:
    return f'<text class="{css_class}" x="{x:.1f}" y="{y:.1f}">{escape(text)}</text>'


def _label(mark: Mark) -> str:
    return f"{mark.label}: {mark.error}" if mark.error else mark.label


def _label_width(mark: Mark) -> float:
    return cell_len(_label(mark)) * _LABEL_CELL + 2 * _PADDING


def _shortened(word: str) -> str:
    return word if cell_len(word) <= _LONGEST_WORD else set_cell_size(word, _LONGEST_WORD) + "…"
