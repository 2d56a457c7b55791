"""Self-contained HTML: no script, and nothing to fetch."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from html import escape
from importlib.resources import files
from itertools import zip_longest

from spacy.util import is_in_jupyter

from ..annotations.texts import Text, each_text
from ..statements import Between, read_between
from .actor import check_actor, draw_actor, rows_about
from .arcs import draw_arcs
from .comparison import compare_passages
from .controls import without_controls
from .edges import Mention, mentions
from .edges import Row as TableRow
from .graph import MOST_EDGES, draw_graph
from .labels import hover_text
from .passages import Passage, Row, read_passages
from .people import people_rows
from .spans import draw_spans

GRAPH = "graph"
STYLES = ("spans", "arcs", GRAPH)


@dataclass(frozen=True)
class HtmlRenderer:
    """A page in pieces, so that it can be streamed: `start()`, `doc()` for each Doc, `end()`.

    The graph is of all Docs together, so one call of `graph()` takes the place of `doc()`.
    """

    style: str = "spans"
    page: bool = True
    errors_only: bool = False
    auxiliaries: bool = False
    spans_key: str = "bio"
    colors: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.style not in STYLES:
            raise ValueError(f"style must be one of {list(STYLES)}, not {self.style!r}.")

    def start(self) -> str:
        css = files(__package__).joinpath("style.css").read_text(encoding="utf-8")
        if not self.page:
            return f"<style>\n{css}</style>\n"
        return (
            '<!DOCTYPE html>\n<html>\n<head>\n<meta charset="utf-8">\n'
            '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
            '<link rel="icon" href="data:,">\n<title>Roles and entities</title>\n'
            f"<style>\nbody {{ max-width: 1200px; margin: 0 auto; padding: 16px; }}\n{css}</style>"
            "\n</head>\n<body>\n"
        )

    def doc(self, text: Text, *, gold: Text | None = None, title: str | None = None) -> str:
        if gold is None:
            passages = read_passages(text, auxiliaries=self.auxiliaries, spans_key=self.spans_key)
        else:
            passages = compare_passages(
                text,
                gold,
                by_head=self.style == "arcs",
                errors_only=self.errors_only,
                auxiliaries=self.auxiliaries,
                spans_key=self.spans_key,
            )
        title = text.doc.user_data.get("title") if title is None else title
        if not passages and (self.errors_only or title is None):
            return ""
        heading = "" if title is None else f'<div class="srl-title">{escape(str(title))}</div>\n'
        people = people_rows(text, passages) if gold is None else [[] for _ in passages]
        body = "".join(map(self._passage, passages, people))
        # The last two classes stop notebooks from reading $...$ in the text as mathematics.
        html = f'<div class="srl-doc tex2jax_ignore mathjax_ignore">\n{heading}{body}</div>\n'
        return without_controls(html)

    def graph(self, found: Iterable[Mention], max_edges: int = MOST_EDGES) -> str:
        return without_controls(draw_graph(found, self.colors, max_edges))

    def actor(self, rows: Iterable[TableRow], actor: str, most: int = MOST_EDGES) -> str:
        return without_controls(draw_actor(rows, actor, self.colors, most))

    def end(self) -> str:
        return "</body>\n</html>\n" if self.page else ""

    def _passage(self, passage: Passage, people: Iterable[Row]) -> str:
        is_compared = len(passage.entities) > 1
        marks = () if is_compared else passage.entities[0].marks
        sentence = draw_spans(passage, marks, self.colors, shorten=False)
        rows = [
            _row(row, draw_spans(passage, row.marks, self.colors, shorten=False))
            for row in (passage.entities if is_compared else ())
        ]
        for row in people:
            drawing = draw_spans(passage, row.marks, self.colors, shorten=True)
            rows.append(_row(row, drawing, description=row.marks[0].description))
        for row in passage.frames:
            if self.style == "arcs":
                drawing = draw_arcs(passage, row.marks, self.colors)
            else:
                drawing = draw_spans(passage, row.marks, self.colors, shorten=True)
            rows.append(_row(row, drawing, hover_text(row.marks[0]), row.marks[0].description))
        return (
            f'<div class="srl-passage">\n<div class="srl-sentence">{sentence}</div>\n'
            f"{''.join(rows)}</div>\n"
        )


def render(
    docs: Text | Iterable[Text],
    style: str = "spans",
    *,
    page: bool = False,
    jupyter: bool | None = None,
    gold: Text | Iterable[Text] | None = None,
    errors_only: bool = False,
    auxiliaries: bool = False,
    spans_key: str = "bio",
    colors: Mapping[str, str] | None = None,
    between: Between = None,
    max_edges: int = MOST_EDGES,
    pronouns: bool = False,
    actor: str | None = None,
) -> str | None:
    """Draw frames and entities. Returns HTML, or in a notebook shows it and returns None.

    docs: A Doc, a Span or an iterable of them. Their referents and quotations are drawn too.
    style: "spans" highlights whole arguments, "arcs" points at their heads, and "graph" joins
        the commonest agents and patients of all the Docs.
    page: Make a whole page rather than a fragment.
    jupyter: Override the detection of a notebook.
    gold: The correct annotations of `docs`, in the same order, to compare them with.
    errors_only: With `gold`, leave out the frames and sentences that are right.
    auxiliaries: Also show the frames of auxiliaries.
    spans_key: A group in `doc.spans` to show, beside `doc.ents` and the groups that we wrote.
    colors: CSS colours by role or entity label.
    between: For the graph, two entity labels. Keeps the statements that join them.
    max_edges: How many of the commonest edges to draw, or lines under an actor's heading.
    pronouns: For the graph, also draw the pronouns that have no name.
    actor: A name or a surname. Draws instead what they do, undergo and say in all the Docs.
    """
    labels = read_between(between)
    if style == GRAPH and gold is not None:
        raise ValueError('The graph cannot be compared with gold. Use "spans" or "arcs".')
    if style != GRAPH and labels:
        raise ValueError('between chooses statements, which only the style "graph" draws.')
    if actor is not None and (style == GRAPH or gold is not None):
        raise ValueError("An actor's page is neither a graph nor a comparison with gold.")
    if errors_only and gold is None:
        raise ValueError("errors_only needs gold Docs to compare with.")
    inline = is_in_jupyter() if jupyter is None else jupyter
    renderer = HtmlRenderer(
        style, page and not inline, errors_only, auxiliaries, spans_key, colors or {}
    )
    if actor is not None:
        name = check_actor(actor)
        rows = (row for text in each_text(docs) for row in rows_about(text, name))
        body = renderer.actor(rows, name, max_edges)
    elif style == GRAPH:
        found = (
            mention
            for text in each_text(docs)
            for mention in mentions(text, None, labels, pronouns=pronouns)
        )
        body = renderer.graph(found, max_edges)
    else:
        body = "".join(renderer.doc(text, gold=answer) for text, answer in _pairs(docs, gold))
    if errors_only and not body:
        body = '<div class="srl-doc"><div class="srl-sentence">No errors.</div></div>\n'
    html = renderer.start() + body + renderer.end()
    if not inline:
        return html
    from IPython.display import HTML, display

    display(HTML(html))
    return None


def _pairs(
    docs: Text | Iterable[Text], gold: Text | Iterable[Text] | None
) -> Iterator[tuple[Text, Text | None]]:
    for text, answer in zip_longest(each_text(docs), each_text(() if gold is None else gold)):
        if text is None or (answer is None and gold is not None):
            raise ValueError(
                f"There are {'more' if text is None else 'fewer'} gold Docs than predicted ones."
            )
        yield text, answer


def _row(row: Row, drawing: str, hover: str = "", description: str | None = None) -> str:
    notes = {"srl-source": row.source, "srl-error": row.error, "srl-description": description}
    small = "".join(
        f'<small class="{name}">{escape(note)}</small>' for name, note in notes.items() if note
    )
    classes = f"srl-row srl-{row.source}" if row.source else "srl-row"
    return (
        f'<div class="{classes}">'
        f'<div class="srl-name" title="{escape(hover)}">{escape(row.title)}{small}</div>'
        f'<div class="srl-body">{drawing}</div></div>\n'
    )
