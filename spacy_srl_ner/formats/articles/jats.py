"""Full texts in JATS, the XML of PubMed Central."""

import re
from collections.abc import Iterator
from typing import Any

from ..text import FormatError
from . import sections
from .article import Article, Articles, Part, Source, citation_fields, from_parts, indexing_fields
from .jats_markup import Jats
from .markup import Block
from .xml_records import xml_records

_LANGUAGE = "{http://www.w3.org/XML/1998/namespace}lang"
# What stands round the body and comes only on request.
_MATTER = {
    "ack": sections.ACKNOWLEDGEMENTS,
    "glossary": sections.GLOSSARY,
    "def-list": sections.GLOSSARY,
    "kwd-group": sections.KEYWORDS,
    "ref-list": sections.REFERENCES,
    **dict.fromkeys(["fn-group", "notes", "bio", "list", "author-notes"], sections.NOTES),
    "funding-group": sections.ACKNOWLEDGEMENTS,
}
_PASSAGES = ("p", "ref", "kwd", "funding-statement")
_SUMMARIES = re.compile(r"summary|plain|lay|teaser|toc|precis|highlights|key-points")
_RETRACTION = (
    "related-article[contains(@related-article-type, 'retraction')]"
    " | .//date[@date-type='retracted'] | pub-date[@date-type='retracted' or @pub-type='retracted']"
    " | pub-history/event[@event-type='retracted' or @event-type='retraction']"
    " | article-version[translate(normalize-space(), 'R', 'r')='retracted']"
)


def read_jats(source: Source, head: str) -> Articles:
    for found in xml_records(source, head, ["article"]):
        yield found if isinstance(found, FormatError) else _article(source, *found)


def _article(source: Source, line: int, article: Any) -> Article:
    markup = Jats(source.selection, article)

    def meta(*paths: str) -> str:
        return markup.first(article, *(f"front/article-meta/{path}" for path in paths))

    def identifier(*kinds: str) -> str:
        return meta(*(f"article-id[@pub-id-type='{kind}']" for kind in kinds))

    parts = list(_parts(markup, article, ""))
    dates = article.xpath("front/article-meta/pub-date/@iso-8601-date")
    is_marked = any(each.xpath(_RETRACTION) for each in article.iterfind("front/article-meta"))
    indexing = indexing_fields(
        pmid=identifier("pmid"),
        pmcid=identifier("pmc", "pmcid"),
        publication_types=filter(None, [article.get("article-type")]),
        mesh_headings=(
            markup.text(word)
            for group in article.iterfind("front/article-meta/kwd-group")
            if "mesh" in f"{group.get('kwd-group-type')} {group.get('vocab')}".lower()
            for word in group.iterfind("kwd")
        ),
        is_retracted=is_marked or any(part.text.startswith("RETRACTED") for part in parts[:1]),
    )
    fields = citation_fields(
        indexing["pmid"] or indexing["pmcid"] or identifier("doi"),
        markup.first(article, "front/journal-meta//journal-title"),
        meta("pub-date/year", "pub-date/string-date") or "".join(dates[:1]),
        identifier("doi"),
    )
    if not fields["id"]:
        del fields["id"]
    return from_parts(parts, fields, line, indexing)


def _parts(markup: Jats, article: Any, section: str) -> Iterator[Part]:
    """`section` is that of all the prose, in a sub-article."""
    for front in article.xpath("front/article-meta | front-stub"):
        for name in ("article-title", "subtitle"):
            title = markup.first(front, f"title-group/{name}")
            yield Part("heading" if section else "title", title, section or sections.TITLE)
        for abstract in front.iterfind("abstract"):
            is_summary = _SUMMARIES.search(abstract.get("abstract-type", ""))
            own = sections.SUMMARY if is_summary else sections.ABSTRACT
            yield from markup.parts(
                abstract, Block("paragraph" if section else "abstract", section or own)
            )
        for other in front.xpath("title-group/trans-title-group | trans-abstract"):
            is_title = other.tag != "trans-abstract"
            kind, own = ("title", sections.TITLE) if is_title else ("abstract", sections.ABSTRACT)
            if _is_english(other, default=False):
                yield from markup.parts(other, Block(kind, section or own))
            elif markup.selection.asks_for(sections.TRANSLATION):
                yield from markup.parts(other, Block("paragraph", sections.TRANSLATION))
    for part in article.xpath("body | back | floats-group | floats-wrap"):
        if part.tag != "back":
            yield from markup.parts(part, Block("paragraph", section or sections.BODY))
            continue
        for inner in part.xpath("sec | app-group | app"):
            heading = markup.first(inner, "title") if inner.tag == "sec" else sections.APPENDIX
            own = sections.section_named(heading) or sections.APPENDIX
            yield from markup.parts(inner, Block("paragraph", section or own))
    for matter in article.xpath("front/* | front/article-meta/* | front-stub/* | back/*"):
        if (own := _MATTER.get(matter.tag, "")) and markup.selection.asks_for(own, _size(matter)):
            yield from markup.parts(matter, Block("paragraph", own))
    for inner in article.xpath("sub-article | response"):
        if _is_english(inner, default=True):
            yield from _parts(markup, inner, sections.SUB_ARTICLE)
        elif markup.selection.asks_for(sections.TRANSLATION, _size(inner)):
            yield from _parts(markup, inner, sections.TRANSLATION)


def _size(element: Any) -> int:
    return max(sum(1 for _ in element.iter(*_PASSAGES)), 1)


def _is_english(element: Any, *, default: bool) -> bool:
    language = element.get(_LANGUAGE)
    return default if language is None else language.lower().startswith("en")
