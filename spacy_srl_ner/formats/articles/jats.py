"""Full texts in JATS, the XML of PubMed Central."""

import re
from typing import Any

from ..text import FormatError
from .article import Article, Articles, Source, citation_fields, from_sections
from .markup import Markup
from .xml_records import xml_records

_FLOATS = ("fig", "fig-group", "table-wrap", "table-wrap-group", "supplementary-material")
_GROUPS = "p sec list list-item def-list def-item term def disp-quote boxed-text statement app"
_NOT_PROSE = frozenset(
    {"table", "array", "ref-list", "tex-math", "disp-formula", "chem-struct-wrap", "code"}
    | {"label", "object-id", "permissions", "alt-text", "long-desc", "kwd-group", "sec-meta", "fn"}
)
_NUMBERS = re.compile(r"[\[(]?[\d\s,;–—−-]*[a-z]?[\])]?")


def _is_citation(element: Any) -> bool:
    """A number that points at a reference or a note. "Smith (2019)" is part of its sentence."""
    if element.tag != "xref" or element.get("ref-type") not in ("bibr", "fn", "table-fn"):
        return False
    text = "".join(element.itertext()).strip()
    return element.get("ref-type") != "bibr" or bool(
        _NUMBERS.fullmatch(text) and not re.search(r"\d{4}", text)
    )


_MARKUP = Markup(
    blocks={
        **dict.fromkeys([*_GROUPS.split(), "attrib", "table-wrap-foot"], ""),
        **dict.fromkeys(_FLOATS, "caption"),
        "title": "heading",
    },
    floats=frozenset([*_FLOATS, "boxed-text"]),
    is_skipped=lambda element: element.tag in _NOT_PROSE,
    is_citation=_is_citation,
)


def read_jats(source: Source, head: str) -> Articles:
    """The title, abstracts, body, captions and appendices, without table cells and references."""
    for found in xml_records(source, head, ["article"]):
        yield found if isinstance(found, FormatError) else _article(*found)


def _article(line: int, article: Any) -> Article:
    def meta(*paths: str) -> str:
        return _MARKUP.first(article, *(f"front/article-meta/{path}" for path in paths))

    def identifier(*kinds: str) -> str:
        return meta(*(f"article-id[@pub-id-type='{kind}']" for kind in kinds))

    sections = [("title", meta(f"title-group/{name}")) for name in ("article-title", "subtitle")]
    for abstract in article.iterfind("front/article-meta/abstract"):
        sections += _MARKUP.sections(abstract, "abstract")
    for part in article.xpath("body | back/sec | back/app-group | floats-group | floats-wrap"):
        sections += _MARKUP.sections(part)
    pmc = identifier("pmc", "pmcid")
    fields = citation_fields(
        identifier("pmid") or (pmc and f"PMC{pmc.removeprefix('PMC')}") or identifier("doi"),
        _MARKUP.first(article, "front/journal-meta//journal-title"),
        meta("pub-date/year"),
        identifier("doi"),
    )
    if not fields["id"]:
        del fields["id"]
    return from_sections(sections, fields, line)
