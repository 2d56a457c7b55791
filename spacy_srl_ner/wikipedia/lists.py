"""The links in an article's lists, and the edges between them (the thesis's figure 6.2).

Depth is counted in list items, so a link in italics stands where a bare link would.
"""

from typing import NamedTuple

from lxml.html import HtmlElement

from .markup import linked_article, tidy

EDGE_LETTERS = "SCR"
SIBLING, COUSIN, RELATIVE = range(len(EDGE_LETTERS))


class Anchor(NamedTuple):
    target: str  # the title of the linked article
    text: str
    parent_tag: str
    header: str  # the last one before the link


class Edge(NamedTuple):
    first: int  # the earlier anchor's index
    second: int
    kind: int


def list_graph(body: HtmlElement) -> tuple[list[Anchor], list[Edge]]:
    """The anchors in document order, and the edges that join each to an earlier one.

    Its sibling is the link before it in the same item. Its cousin is the last link at the same
    place in an item, at the same depth of the same outermost list. Its relative is the link
    before its sublist in the item above.
    """
    anchors: list[Anchor] = []
    edges: list[Edge] = []
    in_item: dict[HtmlElement, list[int]] = {}
    last_at: dict[tuple[HtmlElement, int, int], int] = {}
    header = ""
    for element in body.iter("a", "h2", "h3", "h4", "h5", "h6"):
        if element.tag != "a":
            header = tidy(element.text_content())
            continue
        items = list(element.iterancestors("li"))
        if not items or not (target := linked_article(element)):
            continue
        if not (text := tidy(element.text_content())):
            continue
        index = len(anchors)
        anchors.append(Anchor(target, text, element.getparent().tag, header))
        siblings = in_item.setdefault(items[0], [])
        place = items[-1].getparent(), len(items), len(siblings)
        if siblings:
            edges.append(Edge(siblings[-1], index, SIBLING))
        if place in last_at:
            edges.append(Edge(last_at[place], index, COUSIN))
        if len(items) > 1 and items[1] in in_item:
            edges.append(Edge(in_item[items[1]][-1], index, RELATIVE))
        siblings.append(index)
        last_at[place] = index
    return anchors, edges
