"""HTML pages."""

import re
from typing import Any

from lxml import etree

from ..text import FormatError, check_decoded, source_field, whole_text
from .article import Articles, Source, from_parts
from .markup import CITATION, Block, Markup, Role
from .sections import BODY, TITLE
from .xml_records import TOO_DEEP

_GROUPS = (
    "address article aside blockquote body caption center dd details dialog div dl dt fieldset "
    "figcaption figure footer form header hr legend li main ol p pre section summary table td th "
    "tr ul"
)
_BLOCKS = {
    **dict.fromkeys(_GROUPS.split(), Block()),
    **{f"h{level}": Block("heading") for level in range(1, 7)},
    "title": Block("title", TITLE),
}
_RESERVED = re.compile("[\x01-\x06]")
_UNSEEN = frozenset(
    {"script", "style", "noscript", "template", "svg", "iframe", "nav", "select", "button", "rt"}
)


class _Html(Markup):
    def role(self, element: Any, name: str, outer: Block) -> Role:
        style = element.get("style", "").replace(" ", "")
        if name in _UNSEEN or "hidden" in element.attrib or "display:none" in style:
            return ""
        if name == "sup" and element.xpath("a[starts-with(@href, '#')]"):
            return CITATION
        return _BLOCKS[name] if name in _BLOCKS else super().role(element, name, outer)


def read_page(source: Source, _: str) -> Articles:
    """The title and the visible text, without menus."""
    page = whole_text(source.chunks, source.longest)
    if page is None:
        raise source.too_long(None)
    check_decoded(source.path, None, page)
    # Unlike XML, a page may hold the characters that stand for markup.
    page = _RESERVED.sub(" ", page)
    parser = etree.HTMLParser(encoding="utf-8", no_network=True)
    root = etree.fromstring(page.encode(), parser) if page.strip() else None
    # At one of its limits the parser stops, and gives the page so far without a word.
    for problem in parser.error_log.filter_from_fatals():
        cause = TOO_DEEP if "depth" in problem.message else "this page is too large to parse"
        raise FormatError(source.path, problem.line, cause)
    # What follows a stray </html> is another root.
    roots = [] if root is None else [root, *root.itersiblings(etree.Element)]
    markup = _Html(source.selection)
    parts = [part for each in roots for part in markup.parts(each, Block("paragraph", BODY))]
    yield from_parts(parts, source_field(source.path), None)
