"""A directed graph as GraphML, which Gephi and networkx read."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from typing import Any, NamedTuple
from xml.sax.saxutils import escape, quoteattr

from .controls import without_controls
from .edges import Edge

_TYPES = {str: "string", int: "long", float: "double", bool: "boolean"}


class Link(NamedTuple):
    source: str
    target: str
    weight: float
    data: Mapping[str, Any]  # the same keys for every link, whose values may be None
    classes: tuple[str, str] = ("", "")  # of the two nodes


def links_of(edges: Iterable[Edge]) -> Iterator[Link]:
    for edge in edges:
        data = {"label": edge.sense, "sense": edge.sense, "stance": edge.stance}
        data["example"] = edge.examples[0].sentence
        ends = edge.agent, edge.patient
        yield Link(ends[0].name, ends[1].name, edge.count, data, (ends[0].label, ends[1].label))


def graphml(links: Iterable[Link]) -> Iterator[str]:
    """In pieces. A node has its name as its id and its label, and comes before its first edge."""
    links = iter(links)
    first = next(links, None)
    data = {name: type(value) for name, value in first.data.items()} if first else {}
    keys = [("node", "label", str), ("node", "class", str), ("edge", "weight", float)]
    keys += [("edge", name + "_" * (name == "weight"), kind) for name, kind in data.items()]
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    for number, (owner, name, kind) in enumerate(keys):
        named = f'attr.name={_quoted(name)} attr.type="{_TYPES.get(kind, "string")}"'
        yield f'<key id="d{number}" for="{owner}" {named}/>\n'
    yield '<graph edgedefault="directed">\n'
    seen = set()
    for number, link in enumerate(chain([first], links) if first else ()):
        source, target = _quoted(link.source), _quoted(link.target)
        for node, name, label in zip((source, target), link[:2], link.classes, strict=True):
            if node not in seen:
                seen.add(node)
                yield f"<node id={node}>{_data([name, label or None], 0)}</node>\n"
        values = _data([link.weight, *link.data.values()], 2)
        yield f'<edge id="e{number}" source={source} target={target}>{values}</edge>\n'
    yield "</graph>\n</graphml>\n"


def _quoted(text: str) -> str:
    return quoteattr(without_controls(text))


def _data(values: Iterable[Any], first_key: int) -> str:
    return "".join(
        f'<data key="d{key}">{escape(without_controls(_spelt(value)))}</data>'
        for key, value in enumerate(values, first_key)
        if value is not None
    )


def _spelt(value: Any) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)
