"""PubMed's citations in the MEDLINE text format."""

import re
from collections.abc import Iterator

from ..text import FormatError, split_lines
from . import sections
from .article import (
    ABSTRACT_LABEL,
    Article,
    Articles,
    Part,
    Source,
    citation_fields,
    from_parts,
    indexing_fields,
    labelled_parts,
)
from .pubmed import PLAIN_SUMMARY, RETRACTED_TYPE
from .sections import Selection

Fields = dict[str, list[str]]

_FIELD = re.compile(r"([A-Z][A-Z\d]{1,3}) {0,2}-(?: (.*)|$)")
_OTHER_ABSTRACT, _ITS_LANGUAGE = "OAB", "OABL"
_ORIGIN = re.compile(rf"(AAMC|AIDS|KIE|PIP|NASA|Publisher|{PLAIN_SUMMARY}): *")
_PLACEHOLDER = "Abstract available from the publisher."
# Text that comes only on request.
_OPTIONAL = {"OT": sections.KEYWORDS, **dict.fromkeys(["COIS", "CI", "OCI", "GN"], sections.NOTES)}


def read_medline(source: Source, _: str) -> Articles:
    fields: Fields = {}
    first_line, size, name, fault = 0, 0, "", None
    for number, line in split_lines(source.chunks, source.longest):
        field = _FIELD.match(line)
        if field and field[1] == "PMID":
            if first_line:
                yield fault or _citation(source.selection, fields, first_line)
            fields, first_line, size, fault = {}, number, 0, None
        if not line.strip() or fault:
            continue
        if not first_line:
            raise FormatError(source.path, number, "a MEDLINE record starts with 'PMID- '")
        if (size := size + len(line)) > source.longest:
            fault = source.too_long(first_line)
        elif field:
            name = field[1]
            if name == _ITS_LANGUAGE:  # it follows its abstract, and an English one may have none
                languages = fields.setdefault(name, [])
                languages += ["eng"] * (len(fields.get(_OTHER_ABSTRACT, ())) - 1 - len(languages))
            fields.setdefault(name, []).append((field[2] or "").strip())
        elif line[0].isspace():
            fields[name][-1] += f" {line.strip()}"
        else:
            cause = f"expected a field such as 'AB  - ', or an indented line, not '{line[:40]}'"
            fault = FormatError(source.path, number, cause)
    if first_line:
        yield fault or _citation(source.selection, fields, first_line)


def _first(fields: Fields, *names: str) -> str:
    return next((fields[name][0].strip() for name in names if name in fields), "")


def _citation(selection: Selection, fields: Fields, line: int) -> Article:
    ids, types = fields.get("AID", []) + fields.get("LID", []), fields.get("PT", [])
    doi = next((found.removesuffix("[doi]").strip() for found in ids if "[doi]" in found), "")
    pmid = _first(fields, "PMID")
    indexing = indexing_fields(
        pmid=pmid.partition(".")[0],
        pmcid=_first(fields, "PMC"),
        publication_types=types,
        # As in "*Neoplasms/drug therapy", where the star marks a main topic.
        mesh_headings=(heading.partition("/")[0].lstrip("*") for heading in fields.get("MH", ())),
        is_retracted=RETRACTED_TYPE in types or "RIN" in fields or "RRI" in fields,
    )
    own = citation_fields(
        pmid.removesuffix(".1"), _first(fields, "JT", "BTI"), _first(fields, "DP"), doi
    )
    return from_parts(_parts(selection, fields), own, line, indexing)


def _parts(selection: Selection, fields: Fields) -> Iterator[Part]:
    yield Part("title", _first(fields, "TI", "TT", "BTI"), sections.TITLE)
    for abstract in fields.get("AB", ()):
        yield from _abstract(abstract, None)
    languages = iter(fields.get(_ITS_LANGUAGE, ()))
    for abstract in fields.get(_OTHER_ABSTRACT, ()):
        origin = _ORIGIN.match(abstract := abstract.strip())
        text, language = abstract[origin.end() if origin else 0 :], next(languages, "eng")
        if text == _PLACEHOLDER:
            selection.unreadable["abstracts that only the publisher has"] += 1
        elif language.lower().startswith("en"):
            is_summary = origin and origin[1] == PLAIN_SUMMARY
            yield from _abstract(text, sections.SUMMARY if is_summary else None)
        elif selection.asks_for(sections.TRANSLATION):
            yield from _abstract(text, sections.TRANSLATION)
    if "TI" in fields and "TT" in fields and selection.asks_for(sections.TRANSLATION):
        yield Part("paragraph", _first(fields, "TT"), sections.TRANSLATION)
    for name, section in _OPTIONAL.items():
        if selection.asks_for(section, len(fields.get(name, ()))):
            yield from (Part("paragraph", text.strip(), section) for text in fields.get(name, ()))


def _abstract(text: str, section: str | None) -> Iterator[Part]:
    # The mark lets a label be found that has nothing after it.
    pieces = ["", *ABSTRACT_LABEL.split(f"{text.strip()} \0")]
    for label, body in zip(pieces[::2], pieces[1::2], strict=True):
        while inner := ABSTRACT_LABEL.match(body):
            yield from labelled_parts(label, [], section)
            label, body = inner[1], body[inner.end() :]
        yield from labelled_parts(label, [body.removesuffix("\0").strip()], section)
