"""Agents on the left, patients on the right, and a labelled edge for each kind of statement.

Every label has a row of its own in the middle, so labels never collide, however edges cross.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from html import escape
from math import log2
from statistics import mean
from typing import NamedTuple
from zlib import crc32

from rich.cells import cell_len

from ..statements.stances import FORBIDDEN, OPTIONAL, PERMITTED, REQUIRED
from .edges import AFFIRMED, NEGATED, OPEN, STANCES, UNDIRECTED, Edge, Mention, Node, count_edges
from .labels import color, shortened

MOST_EDGES = 30
_HEADINGS = {OPEN: "hedged, intended, denied or supposed"}
PREFIXES = {AFFIRMED: "", UNDIRECTED: "", NEGATED: "not ", OPEN: "? "}
PREFIXES |= {REQUIRED: "must ", PERMITTED: "may ", FORBIDDEN: "must not ", OPTIONAL: "need not "}
_ROLES = {"agent": "ARG0", "V": "V", "patient": "ARG1"}
_PLAIN = "#e9edf2"
_LONGEST_NAME = 28  # characters
_CHARACTER, _PADDING, _ROW, _BOX, _CURVE, _MARGIN = 7.9, 8, 28, 22, 110, 14  # pixels


class _Column(NamedTuple):
    left: float
    width: float

    @property
    def right(self) -> float:
        return self.left + self.width


def draw_graph(
    found: Iterable[Mention], colors: Mapping[str, str], most_edges: int = MOST_EDGES
) -> str:
    if most_edges < 1:
        raise ValueError(f"max_edges must be at least 1, not {most_edges}.")
    edges, n_hidden = count_edges(found)
    hidden = f" Left out for a pronoun that has no name: {n_hidden:,}." if n_hidden else ""
    shown = _commonest(edges, most_edges)
    if not shown:
        nothing = f"No statement has both an agent and a patient.{hidden}"
        body = f'<div class="srl-sentence">{nothing}</div>\n'
    else:
        # Two graphs in one notebook must not share the targets of their links.
        prefix = f"srl-{crc32(repr([edge.examples for edge in shown]).encode()):x}"
        body = (
            f'<div class="srl-sentence">{_wording(shown)[0]}: '
            f"{sum(edge.count for edge in edges):,}. Edges shown: {len(shown):,} of {len(edges):,}."
            f"{hidden} Choose one for its sentences.{_legend(shown, colors)}</div>\n"
            f'<div class="srl-scroll srl-graph">{_picture(shown, colors, prefix)}</div>\n'
            + "".join(_sentences(e, f"{prefix}-{i}", colors) for i, e in enumerate(shown))
        )
    return f'<div class="srl-doc tex2jax_ignore mathjax_ignore">\n{body}</div>\n'


def _wording(edges: Sequence[Edge]) -> tuple[str, str, str]:
    if all(edge.examples[0].is_relation for edge in edges):
        return "Relations", "subject", "object"
    return "Statements with an agent and a patient", "agent", "patient"


def _commonest(edges: Sequence[Edge], most: int) -> list[Edge]:
    """In the order of their rows. An edge brings its opposite along, however rare that is."""

    def ends(edge: Edge) -> tuple[int, str, int]:
        return id(edge.agent), edge.sense, id(edge.patient)

    places = {ends(edge) for edge in edges[:most]}
    shown = [*edges[:most], *(e for e in edges[most:] if e.stance == NEGATED and ends(e) in places)]
    first: dict[int, int] = {}
    for number, edge in enumerate(shown):
        first.setdefault(id(edge.agent), number)
    return sorted(shown, key=lambda edge: (STANCES.index(edge.stance), first[id(edge.agent)]))


def _picture(edges: Sequence[Edge], colors: Mapping[str, str], prefix: str) -> str:
    agents = _column(_MARGIN, (_short(edge.agent.name) for edge in edges))
    middle = _column(agents.right + _CURVE, map(_label, edges))
    patients = _column(middle.right + _CURVE, (_short(edge.patient.name) for edge in edges))
    centre = middle.left + middle.width / 2
    parts = [
        _text(column.left + column.width / 2, _ROW, title, "srl-heading")
        for column, title in zip((agents, patients), _wording(edges)[1:], strict=True)
    ]
    rows, y = [], 0.0
    for number, edge in enumerate(edges):
        if not number or edge.stance != edges[number - 1].stance:
            y += _ROW * (1.5 if number else 1)
            parts.append(
                _text(
                    centre,
                    y,
                    _HEADINGS.get(edge.stance, edge.stance),
                    f"srl-heading srl-{edge.stance}",
                )
            )
        y += _ROW
        rows.append(y)
    lefts = _place([edge.agent for edge in edges], rows)
    rights = _place([edge.patient for edge in edges], rows)
    for number, (edge, row) in enumerate(zip(edges, rows, strict=True)):
        start, end = lefts[id(edge.agent)][1], rights[id(edge.patient)][1]
        path = _curve(agents.right, start, middle.left, row)
        path += _curve(middle.right, row, patients.left - 7, end)
        parts.append(
            f'<a class="srl-edge srl-{edge.stance}" href="#{prefix}-{number}">'
            f"<title>{escape(_title(edge))}</title>"
            f'<path d="{path}" stroke-width="{min(1.2 + log2(edge.count), 7):.1f}"/>'
            f'<polygon points="{patients.left:.0f},{end:.0f} {patients.left - 9:.0f},{end - 5:.0f} '
            f'{patients.left - 9:.0f},{end + 5:.0f}"/>'
            f"{_box(middle, row, _label(edge), '#fff')}</a>"
        )
    for column, places in ((agents, lefts), (patients, rights)):
        for node, row in places.values():
            fill = color(node.label, colors) if node.label else _PLAIN
            about = f"{node.name} ({node.label})" if node.label else node.name
            parts.append(
                f'<g class="srl-node"><title>{escape(about)}\nstatements: {node.count:,}</title>'
                f"{_box(column, row, _short(node.name), fill)}</g>"
            )
    width, height = patients.right + _MARGIN, y + _ROW
    return f'<svg width="{width:.0f}" height="{height:.0f}">\n' + "\n".join(parts) + "\n</svg>"


def _place(nodes: Sequence[Node], rows: Sequence[float]) -> dict[int, tuple[Node, float]]:
    """Each node as near to the mean of its edges' rows as the others allow."""
    own: defaultdict[int, list[float]] = defaultdict(list)
    for node, row in zip(nodes, rows, strict=True):
        own[id(node)].append(row)
    order = sorted({id(node): node for node in nodes}.values(), key=lambda n: mean(own[id(n)]))
    heights: list[float] = []
    for number, node in enumerate(order):
        lowest = rows[-1] - _ROW * (len(order) - 1 - number)
        highest = heights[-1] + _ROW if heights else rows[0]
        heights.append(min(max(mean(own[id(node)]), highest), lowest))
    return {id(node): (node, y) for node, y in zip(order, heights, strict=True)}


def _column(left: float, texts: Iterable[str]) -> _Column:
    return _Column(left, max(len("patient"), *map(cell_len, texts)) * _CHARACTER + 2 * _PADDING)


def _curve(x1: float, y1: float, x2: float, y2: float) -> str:
    half = (x1 + x2) / 2
    return f"M{x1:.0f},{y1:.0f}C{half:.0f},{y1:.0f} {half:.0f},{y2:.0f} {x2:.0f},{y2:.0f}"


def _box(column: _Column, y: float, text: str, fill: str) -> str:
    return (
        f'<rect x="{column.left:.0f}" y="{y - _BOX / 2:.0f}" width="{column.width:.0f}" '
        f'height="{_BOX}" rx="4" fill="{escape(fill)}"/>'
        + _text(column.left + column.width / 2, y, text, "srl-term")
    )


def _text(x: float, y: float, text: str, classes: str) -> str:
    return f'<text class="{classes}" x="{x:.0f}" y="{y:.0f}">{escape(text)}</text>'


def _short(name: str) -> str:
    return shortened(name, _LONGEST_NAME)


def _label(edge: Edge) -> str:
    return f"{PREFIXES[edge.stance]}{_short(edge.sense)} ×{edge.count:,}"


def _title(edge: Edge) -> str:
    return f"{edge.agent.name} → {_label(edge)} → {edge.patient.name}"


def _legend(edges: Sequence[Edge], colors: Mapping[str, str]) -> str:
    labels = sorted({node.label for edge in edges for node in (edge.agent, edge.patient)} - {""})
    return "".join(f" {_mark(label, color(label, colors))}" for label in labels)


def _sentences(edge: Edge, target: str, colors: Mapping[str, str]) -> str:
    return evidence(_title(edge), edge.stance, edge.examples, edge.count, colors, target)


def evidence(
    summary: str,
    stance: str,
    examples: Sequence[Mention],
    count: int,
    colors: Mapping[str, str],
    target: str | None = None,
) -> str:
    """A line that opens its sentences. A browser also opens it for a link to `target`."""
    items = [
        f'<li dir="auto">{"".join(_marked(mention, colors))} '
        f"<small>{escape(mention.notes)}</small></li>"
        for mention in examples
    ]
    if more := count - len(examples):
        items.append(f"<li><small>and {more:,} more</small></li>")
    name = f' id="{target}"' if target else ""
    return (
        f'<details class="srl-evidence srl-{stance}"><summary>{escape(summary)}</summary>'
        f"<ul{name}>{''.join(items)}</ul></details>\n"
    )


def _marked(mention: Mention, colors: Mapping[str, str]) -> Iterator[str]:
    position = 0
    for start, end, name in mention.marks:
        if start >= position:
            yield escape(mention.sentence[position:start])
            yield _mark(mention.sentence[start:end], color(_ROLES[name], colors))
            position = end
    yield escape(mention.sentence[position:])


def _mark(text: str, fill: str) -> str:
    return f'<mark class="srl-mark" style="background:{escape(fill)}">{escape(text)}</mark>'
