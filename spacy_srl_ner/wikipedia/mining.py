"""The whole way from pages and seeds to a dictionary's entries."""

from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from ..formats.text import OnError, stop
from .crf import train_crf
from .dictionary import entries, is_proper_name
from .graph import LinkGraph, edge_kinds
from .pages import Article, read_pages


class Mined(NamedTuple):
    entries: list[dict[str, Any]]
    n_pages: int
    n_anchors: int
    n_seeded: int  # the anchors whose target is a seed


def mine(
    pages: Path,
    seeds: Mapping[str, str],
    articles: Mapping[str, Article],
    *,
    edges: str,
    threshold: float,
    variance: float,
    names_only: bool,
    encoding: str | None = None,
    on_error: OnError = stop,
) -> Mined:
    """Train on the links to seeds, then classify the other links with the seeds' classes fixed."""
    edge_kinds(edges)  # a slip should not wait for the pages to be read
    spellings: Counter[str] = Counter()
    read = list(read_pages(pages, encoding, on_error, spellings))
    graph = LinkGraph.from_pages(read, articles).with_edges(edges)
    if not len(graph):
        raise ValueError(
            f"No list in {pages} links to a Wikipedia article. Pages must be HTML, not wikitext."
        )
    labels, gold = graph.gold(seeds)
    if len(labels) < 2:
        raise ValueError(
            f"The lists must link to seeds of two classes or more, and link to "
            f"{f'{labels[0]} alone' if labels else 'none'}. A seed is a title, such as "
            f"'{graph.anchors[0].target}', then a tab and its class."
        )
    marginals = train_crf(graph, gold, len(labels), variance=variance).marginals(graph, gold)
    found = [
        entry
        for entry in entries(graph.anchors, marginals, labels, threshold)
        if not names_only or is_proper_name(entry["pattern"], spellings)
    ]
    return Mined(found, len(read), len(graph), int((gold >= 0).sum()))
