"""Each format of articles by name, and which of them a file is in."""

import re
from collections.abc import Callable

from lxml.html.defs import tags as HTML_TAGS

from ..text import FormatError, plain_suffix
from . import bioc, jats, medline, pages, pubmed, pubtator
from .article import Articles, Source
from .xml_records import root_name

BRAT = "brat"  # has no reader here, since a document is several files
HEAD_CHARS = 1 << 16  # how much of a file's start tells its format

READERS: dict[str, Callable[[Source, str], Articles]] = {
    "pubmed": pubmed.read_pubmed,
    "medline": medline.read_medline,
    "jats": jats.read_jats,
    "html": pages.read_page,
    "pubtator": pubtator.read_pubtator,
    "bioc-xml": bioc.read_bioc_xml,
    "bioc-json": bioc.read_bioc_json,
}
SUFFIXES = {
    ".nbib": "medline",
    ".medline": "medline",
    ".html": "html",
    ".htm": "html",
    ".xhtml": "html",
    ".pubtator": "pubtator",
    **dict.fromkeys([".xml", ".nxml", ".bioc"]),  # their content tells
}

_ROOTS = {**dict.fromkeys(pubmed.ROOTS, "pubmed"), "pmc-articleset": "jats"}
_ROOTS_WITH_CHILD = {
    "article": ("jats", re.compile(r"<front[\s>]")),
    "collection": ("bioc-xml", re.compile(r"<(source|passage)[\s>/]")),
    "document": ("bioc-xml", re.compile(r"<passage[\s>]")),
}
_MEDLINE = re.compile(r"PMID- *[\d.]+\s*\n[A-Z]{2,4} *- ")
_PUBTATOR = re.compile(r"([^|\s]+)\|t\|(?:.*\n\s*\1[|\t]|(?<=\d\|t\|))")
_PASSAGES = re.compile(r'"passages"\s*:\s*\[\s*\{')
_BIOC_KEY = re.compile(r'"(offset|infons)"\s*:')
_EMPTY_COLLECTION = re.compile(r'"key"\s*:.*"documents"\s*:\s*\[\s*\]', re.DOTALL)


def article_format(path: str, head: str) -> str | None:
    """By the file's first characters, and then its suffix. XML of any other kind is refused."""
    head, suffix = head.lstrip(), plain_suffix(path)
    if head.startswith("<") and (format := _markup_format(path, head)):
        return format
    if _MEDLINE.match(head):
        return "medline"
    if _PUBTATOR.match(head):
        return "pubtator"
    is_bioc = _PASSAGES.search(head) and _BIOC_KEY.search(head)
    if head.startswith(("{", "[")) and (is_bioc or _EMPTY_COLLECTION.search(head[:500])):
        return "bioc-json"
    if suffix in SUFFIXES and SUFFIXES[suffix] is None:
        cause = "this is not XML, as its name says. Name its format with --input-format or --from"
        raise FormatError(path, None, cause if head else "this file is empty")
    return SUFFIXES.get(suffix)


def _markup_format(path: str, head: str) -> str | None:
    root, suffix = root_name(head), plain_suffix(path)
    if root in _ROOTS:
        return _ROOTS[root]
    if root in _ROOTS_WITH_CHILD and _ROOTS_WITH_CHILD[root][1].search(head):
        return _ROOTS_WITH_CHILD[root][0]
    name = (root or "").lower()
    is_page = name in ("html", "head", "body") or head[:14].lower() == "<!doctype html"
    if is_page or SUFFIXES.get(suffix) == "html":
        return "html"
    # Prose may open with a tag, as in "<i>TP53</i> is" and "<unk> said".
    is_element = root and re.match(rf"<[^>]*(xmlns|/>\s*\Z|>\s*<)|.*</{root}>\s*\Z", head, re.S)
    is_declared = head.startswith(("<?xml", "<!DOCTYPE")) or suffix in SUFFIXES
    if is_declared or (is_element and name not in HTML_TAGS):
        raise FormatError(
            path,
            None,
            f"this is XML{f' with the root <{root}>' if root else ''}, and only PubMed, JATS and "
            "BioC XML are read. Take its text out first",
        )
    return None
