"""PubMed's citations as XML."""

import logging
from collections.abc import Iterator
from typing import Any

from ..text import FormatError, place
from . import sections
from .article import (
    Article,
    Articles,
    Part,
    Source,
    citation_fields,
    from_parts,
    indexing_fields,
    labelled_parts,
)
from .markup import Block, Markup, Role
from .xml_records import root_name, xml_records

RETRACTED_TYPE = "Retracted Publication"
PLAIN_SUMMARY = "plain-language-summary"

_DELETIONS = ("DeleteCitation", "DeleteDocument")
_RECORDS = ("PubmedArticle", "PubmedBookArticle")
# These roots hold bare what is elsewhere a part of a record.
_RECORDS_BY_ROOT = {
    **dict.fromkeys(["BookDocumentSet", "BookDocument"], ("BookDocument",)),
    **dict.fromkeys(["MedlineCitationSet", "MedlineCitation"], ("MedlineCitation",)),
}
ROOTS = (*_RECORDS, "PubmedArticleSet", "PubmedBookArticleSet", *_RECORDS_BY_ROOT)
_RETRACTIONS = ("RetractionIn", "RetractedandRepublishedIn")
# Text that comes only on request.
_OPTIONAL = {
    "Keyword": sections.KEYWORDS,
    "Citation": sections.REFERENCES,
    **dict.fromkeys(
        ["CoiStatement", "CopyrightInformation", "GeneralNote", "SectionTitle"], sections.NOTES
    ),
}

_logger = logging.getLogger("spacy_srl_ner")


class _PubMed(Markup):
    def role(self, element: Any, name: str, outer: Block) -> Role:
        return Block() if name == "p" else super().role(element, name, outer)

    def round(self, element: Any, name: str, pieces: list[str]) -> tuple[str, str]:
        return (" ", " ") if name == "DispFormula" else super().round(element, name, pieces)


def read_pubmed(source: Source, head: str) -> Articles:
    markup = _PubMed(source.selection)
    names = _RECORDS_BY_ROOT.get(root_name(head) or "", _RECORDS)
    for found in xml_records(source, head, (*names, *_DELETIONS)):
        if isinstance(found, FormatError):
            yield found
            continue
        line, record = found
        citation = next(record.iter("MedlineCitation", "BookDocument"), record)
        if record.tag in _DELETIONS:
            deleted = list(map(_versioned, record.iter("PMID")))
            _logger.warning(
                "%s: PubMed has deleted %d citation(s), which have no text here: %s. Results "
                "from earlier files may still hold them.",
                place(source.path, line),
                len(deleted),
                ", ".join(deleted[:5] + ["..."] * (len(deleted) > 5)),
            )
        elif markup.first(citation, "PMID"):
            yield _citation(markup, record, citation, line)
        else:
            yield FormatError(source.path, line, f"this <{record.tag}> has no PMID")


def _versioned(pmid: Any) -> str:
    """PubMed's own way to name a later version: "20029614.2"."""
    number, version = (pmid.text or "").strip(), pmid.get("Version", "").strip()
    return number if version in ("", "1") else f"{number}.{version}"


def _citation(markup: Markup, record: Any, citation: Any, line: int) -> Article:
    def identifier(kind: str) -> str:
        return markup.first(
            record, *(f"{at}ArticleIdList/ArticleId[@IdType='{kind}']" for at in ("*/", ""))
        )

    article = next(citation.iterfind("Article"), citation)
    types = list(map(markup.text, article.iter("PublicationType")))
    notices = {notice.get("RefType") for notice in citation.iter("CommentsCorrections")}
    fields = citation_fields(
        _versioned(citation.find("PMID")),
        markup.first(article, "Journal/Title", "Book/BookTitle"),
        markup.first(article, "*//PubDate/Year", "*//PubDate/MedlineDate", "ArticleDate/Year"),
        identifier("doi") or _valid_doi(markup, article),
    )
    indexing = indexing_fields(
        pmid=markup.first(citation, "PMID"),
        pmcid=identifier("pmc"),
        publication_types=types,
        mesh_headings=map(markup.text, citation.iter("DescriptorName")),
        is_retracted=RETRACTED_TYPE in types or not notices.isdisjoint(_RETRACTIONS),
    )
    return from_parts(_parts(markup, record, citation, article), fields, line, indexing)


def _valid_doi(markup: Markup, article: Any) -> str:
    places = (at for at in article.iter("ELocationID") if at.get("EIdType") == "doi")
    return next((markup.text(at) for at in places if at.get("ValidYN") != "N"), "")


def _parts(markup: Markup, record: Any, citation: Any, article: Any) -> Iterator[Part]:
    asks_for = markup.selection.asks_for
    title, own_title = (markup.first(article, name) for name in ("ArticleTitle", "VernacularTitle"))
    yield Part(
        "title", title or own_title or markup.first(article, "Book/BookTitle"), sections.TITLE
    )
    for abstract in (*article.iterfind("Abstract"), *citation.iterfind("OtherAbstract")):
        if abstract.get("Language", "eng").lower().startswith("en"):
            is_summary = abstract.get("Type") == PLAIN_SUMMARY
            yield from _abstract(markup, abstract, sections.SUMMARY * is_summary)
        elif asks_for(sections.TRANSLATION):
            yield from _abstract(markup, abstract, sections.TRANSLATION)
    if title and own_title and asks_for(sections.TRANSLATION):
        yield Part("paragraph", own_title, sections.TRANSLATION)
    for element in record.iter(*_OPTIONAL):
        if asks_for(section := _OPTIONAL[element.tag]):
            yield Part("paragraph", markup.text(element), section)


def _abstract(markup: Markup, abstract: Any, section: str) -> Iterator[Part]:
    """`section` is that of all its parts, or else their labels tell."""
    for part in abstract.iterfind("AbstractText"):
        category = sections.section_named(part.get("NlmCategory", ""))
        texts = [each.text for each in markup.parts(part, Block())]
        yield from labelled_parts(part.get("Label", ""), texts, section or category)
