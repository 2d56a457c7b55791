"""GENIA 3.02: nested terms in XML, and parts of speech."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from lxml import etree

from ..text import FormatError, numbered_lines

_CLASS = re.compile(r"G#([^\s)]+)")
_FIELD_PREFIXES = (["TI/LS", "-/:"], ["AB/LS", "-/:"])


class Term(NamedTuple):
    """A term by character offsets. A coordination has the class of its first member."""

    start: int
    end: int
    label: str


class Abstract(NamedTuple):
    identifier: str  # the MEDLINE number
    text: str  # the title and the sentences, joined by spaces
    sentence_starts: list[int]
    terms: list[Term]  # outer terms before those nested in them


def read_genia_terms(path: str | Path) -> Iterator[Abstract]:
    """The abstracts of a term file. Fragments of coordinations have no class, and are left out."""
    with Path(path).open("rb") as file:
        articles = etree.iterparse(file, tag="article", resolve_entities=False, no_network=True)
        is_empty = True
        try:
            for _, article in articles:
                is_empty = False
                yield _abstract(article)
                article.clear()
        except etree.XMLSyntaxError as error:
            raise FormatError(path, error.lineno or 1, f"malformed XML: {error.msg}") from None
    if is_empty:
        raise FormatError(path, None, "no <article> element, so this is not GENIA's term corpus")


def read_genia_tags(path: str | Path) -> dict[str, list[tuple[str, str]]]:
    """The words and tags of each MEDLINE number, from a file of word/TAG sentences."""
    abstracts: dict[str, list[tuple[str, str]]] = {}
    tagged = None
    for number, line in numbered_lines(path):
        items = line.split()
        if items[:1] == ["UI/LS"]:
            tagged = abstracts[items[-1].rpartition("/")[0]] = []
            continue
        for item in items[2:] if items[:2] in _FIELD_PREFIXES else items:
            if tagged is None:
                raise FormatError(path, number, "a sentence comes before the first UI/LS line")
            word, _, tag = item.rpartition("/")
            # An ambiguous word has alternatives, as in JJ|VBN, and a few have no tag.
            tagged.append((word, tag.partition("|")[0]) if word else (item, ""))
    return abstracts


def _abstract(article: Any) -> Abstract:
    text = ""
    starts: list[int] = []
    terms: list[Term] = []
    for sentence in article.iter("sentence"):
        text += " " if text else ""
        starts.append(len(text))
        text += _read_terms(sentence, len(text), terms)
    terms.sort(key=lambda term: (term.start, -term.end))
    identifier = (article.findtext(".//bibliomisc") or "").strip().removeprefix("MEDLINE:")
    return Abstract(identifier, text, starts, terms)


def _read_terms(element: Any, start: int, terms: list[Term]) -> str:
    """The element's text. Its terms are added to the list."""
    text = element.text or ""
    for child in element:
        if isinstance(child.tag, str):  # not a comment
            text += _read_terms(child, start + len(text), terms)
        text += child.tail or ""
    if sem := element.get("sem"):
        named = _CLASS.search(sem)
        terms.append(Term(start, start + len(text), named[1] if named else sem))
    return text
