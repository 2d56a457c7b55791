"""PubMed's citations, as XML and in the MEDLINE text format."""

import logging
import re
from collections.abc import Iterator
from typing import Any

from ..text import FormatError, place, split_lines
from .article import (
    ABSTRACT_LABEL,
    LABEL,
    Article,
    Articles,
    Section,
    Source,
    citation_fields,
    from_sections,
)
from .markup import Markup
from .xml_records import xml_records

_RECORDS = ("PubmedArticle", "PubmedBookArticle", "DeleteCitation", "DeleteDocument")
_MARKUP = Markup(blocks={"p": "", "DispFormula": ""})
_FIELD = re.compile(r"([A-Z][A-Z\d]{1,3}) {0,2}-(?: (.*)|$)")

_logger = logging.getLogger("spacy_srl_ner")


def read_pubmed(source: Source, head: str) -> Articles:
    for found in xml_records(source, head, _RECORDS):
        if isinstance(found, FormatError):
            yield found
            continue
        line, record = found
        if record.tag.startswith("Delete"):
            deleted = [(pmid.text or "").strip() for pmid in record.iter("PMID")]
            _logger.warning(
                "%s: PubMed has deleted %d citation(s), which have no text here: %s. Results "
                "from earlier files may still hold them.",
                place(source.path, line),
                len(deleted),
                ", ".join(deleted[:5] + ["..."] * (len(deleted) > 5)),
            )
        elif pmid := _MARKUP.first(record, "MedlineCitation/PMID", "BookDocument/PMID"):
            yield _citation(record, pmid, line)
        else:
            yield FormatError(source.path, line, f"this <{record.tag}> has no PMID")


def read_medline(source: Source, _: str) -> Articles:
    fields: dict[str, list[str]] = {}
    first_line, size, name, fault = 0, 0, "", None
    for number, line in split_lines(source.chunks, source.longest):
        field = _FIELD.match(line)
        if field and field[1] == "PMID":
            if first_line:
                yield fault or _medline_citation(fields, first_line)
            fields, first_line, size, fault = {}, number, 0, None
        if not line.strip() or fault:
            continue
        if not first_line:
            raise FormatError(source.path, number, "a MEDLINE record starts with 'PMID- '")
        if (size := size + len(line)) > source.longest:
            fault = source.too_long(first_line)
        elif field:
            name = field[1]
            fields.setdefault(name, []).append((field[2] or "").strip())
        elif line[0].isspace():
            fields[name][-1] += f" {line.strip()}"
        else:
            cause = f"expected a field such as 'AB  - ', or an indented line, not '{line[:40]}'"
            fault = FormatError(source.path, number, cause)
    if first_line:
        yield fault or _medline_citation(fields, first_line)


def _citation(record: Any, pmid: str, line: int) -> Article:
    article = record.find("MedlineCitation/Article")
    article = next(e for e in (article, record.find("BookDocument"), record) if e is not None)
    title = _MARKUP.first(article, "ArticleTitle", "VernacularTitle", "Book/BookTitle")
    parts = article.findall("Abstract/AbstractText") or record.findall(
        "MedlineCitation/OtherAbstract[@Language='eng']/AbstractText"
    )
    fields = citation_fields(
        pmid,
        _MARKUP.first(article, "Journal/Title", "Book/BookTitle"),
        _MARKUP.first(article, "*//PubDate/Year", "*//PubDate/MedlineDate"),
        _MARKUP.first(record, "*/ArticleIdList/ArticleId[@IdType='doi']", "*/*/*[@EIdType='doi']"),
    )
    return from_sections([("title", title), *_abstract(parts)], fields, line)


def _abstract(parts: list[Any]) -> Iterator[Section]:
    for part in parts:
        label = " ".join(part.get("Label", "").split()).rstrip(":")
        if label and label != "UNLABELLED":
            yield LABEL, f"{label}:"
        yield from _MARKUP.sections(part, "abstract")


def _medline_citation(fields: dict[str, list[str]], line: int) -> Article:
    def first(*names: str) -> str:
        return next((fields[name][0].strip() for name in names if name in fields), "")

    sections = [("title", first("TI", "TT", "BTI"))]
    for abstract in fields.get("AB", ()):
        parts = enumerate(ABSTRACT_LABEL.split(abstract.strip()))
        sections += [(LABEL if i % 2 else "abstract", part.strip()) for i, part in parts]
    ids = fields.get("AID", []) + fields.get("LID", [])
    doi = next((found.removesuffix("[doi]").strip() for found in ids if "[doi]" in found), "")
    return from_sections(
        sections, citation_fields(first("PMID"), first("JT", "BTI"), first("DP"), doi), line
    )
