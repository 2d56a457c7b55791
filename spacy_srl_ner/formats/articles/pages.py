"""HTML pages."""

from typing import Any

from lxml import etree

from ..text import FormatError, check_decoded, source_field, whole_text
from .article import Articles, Source, from_sections
from .markup import Markup
from .xml_records import TOO_DEEP

_BLOCKS = (
    "address article aside blockquote body caption center dd details dialog div dl dt fieldset "
    "figcaption figure footer form header hr legend li main ol p pre section summary table td th "
    "tr ul"
)
_UNSEEN = frozenset(
    {"script", "style", "noscript", "template", "svg", "iframe", "nav", "select", "button", "rt"}
)


def _is_unseen(element: Any) -> bool:
    style = element.get("style", "").replace(" ", "")
    return element.tag in _UNSEEN or "hidden" in element.attrib or "display:none" in style


def _is_citation(element: Any) -> bool:
    """A raised link to a note on the same page."""
    return element.tag == "sup" and bool(element.xpath("a[starts-with(@href, '#')]"))


_MARKUP = Markup(
    blocks={
        **dict.fromkeys(_BLOCKS.split(), ""),
        **{f"h{level}": "heading" for level in range(1, 7)},
        "title": "title",
    },
    is_skipped=_is_unseen,
    is_citation=_is_citation,
)


def read_page(source: Source, _: str) -> Articles:
    """The title and the visible text, without menus."""
    page = whole_text(source.chunks, source.longest)
    if page is None:
        raise source.too_long(None)
    check_decoded(source.path, None, page)
    parser = etree.HTMLParser(encoding="utf-8", no_network=True)
    root = etree.fromstring(page.encode(), parser) if page.strip() else None
    # At one of its limits the parser stops, and gives the page so far without a word.
    for problem in parser.error_log.filter_from_fatals():
        cause = TOO_DEEP if "depth" in problem.message else "this page is too large to parse"
        raise FormatError(source.path, problem.line, cause)
    # What follows a stray </html> is another root.
    roots = [] if root is None else [root, *root.itersiblings(etree.Element)]
    sections = [section for part in roots for section in _MARKUP.sections(part)]
    yield from_sections(sections, source_field(source.path), None)
