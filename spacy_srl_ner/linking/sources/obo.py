"""Ontologies in OBO 1.2 and 1.4, among them Cellosaurus and Mondo."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ...formats.text import FormatError
from ..entries import MAIN, MINOR, OBSCURE, Entry
from .mesh import Disease

Tags = dict[str, list[str]]

_QUOTED = re.compile(r'"((?:[^"\\]|\\.)*)"\s*(\w*)')
# A value ends at a comment or at its qualifiers, unless their marks are escaped or inside a word.
_TRAILER = re.compile(r"(?:\s+\{[^{}]*=.*\})?(?:\s+!.*)?$")
_ESCAPE = re.compile(r"\\(.)")
_BLANKS = {"n": " ", "t": " ", "W": " "}
_OLD_SYNONYMS = ("exact_synonym", "related_synonym", "narrow_synonym", "broad_synonym")


class Term(NamedTuple):
    line: int
    id: str
    name: str
    exact: list[str]
    inexact: list[str]
    tags: Tags  # as they are written

    def values(self, tag: str) -> list[str]:
        return [_plain(value) for value in self.tags.get(tag, ())]


class Ontology(NamedTuple):
    name: str
    version: str
    licence: str
    terms: list[Term]


def read_obo(path: str, lines: Iterable[tuple[int, str]]) -> Ontology:
    """Its terms that have a name and are not obsolete."""
    stanzas = _stanzas(path, lines)
    header = next(stanzas)[2]
    terms = [_term(path, line, tags) for line, kind, tags in stanzas if kind == "Term"]
    name, version, date = (
        _plain(header.get(tag, [""])[0]) for tag in ("ontology", "data-version", "date")
    )
    licences = (
        re.match(r'\S*license\s+(?:"([^"]*)"|(\S+))', value)
        for value in header.get("property_value", ())
    )
    licence = next((found[1] or found[2] for found in licences if found), "")
    live = [term for term in terms if term.name and "true" not in term.values("is_obsolete")]
    return Ontology(name, version or date, licence, live)


def _stanzas(path: str, lines: Iterable[tuple[int, str]]) -> Iterator[tuple[int, str, Tags]]:
    start, kind, tags = 1, "", defaultdict[str, list[str]](list)
    for number, line in lines:
        line = line.strip()
        if stanza := re.fullmatch(r"\[(\w+)\]\s*(?:!.*)?", line):
            yield start, kind, tags
            start, kind, tags = number, stanza[1], defaultdict(list)
        elif line and not line.startswith("!"):
            tag, colon, value = line.partition(":")
            if not colon:
                raise FormatError(path, number, f"expected 'tag: value', not '{line[:40]}'")
            tags[tag.strip()].append(value.strip())
    yield start, kind, tags


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda mark: _BLANKS.get(mark[1], mark[1]), text)


def _plain(value: str) -> str:
    return _unescaped(_TRAILER.sub("", value, 1) if "!" in value or "{" in value else value)


def _term(path: str, line: int, tags: Tags) -> Term:
    if len(tags["id"]) != 1:
        raise FormatError(path, line, f"a term has one id, and this has {len(tags['id'])}")
    exact: list[str] = []
    inexact: list[str] = []
    for tag in ("synonym", *_OLD_SYNONYMS):
        for value in tags.pop(tag, ()):
            if not (quoted := _QUOTED.match(value)):
                raise FormatError(path, line, f"this term's synonym is not in quotes: {value[:40]}")
            is_exact = quoted[2] == "EXACT" or tag == "exact_synonym"
            (exact if is_exact else inexact).append(_unescaped(quoted[1]))
    kept: Tags = {
        tag: tags[tag] for tag in ("is_a", "is_obsolete", "relationship", "xref") if tag in tags
    }
    name = _plain(tags["name"][0]) if tags["name"] else ""
    return Term(line, _plain(tags["id"][0]), name, exact, inexact, kept)


def ontology_entry(term: Term) -> Entry:
    return Entry(term.id, term.name, term.exact, term.inexact, term.values("is_a"))


def cell_line_entry(
    identifier: str, name: str, synonyms: Sequence[str], is_human: bool, parents: Sequence[str]
) -> Entry:
    """The lines that everyone uses were listed first, and so have the lowest numbers."""
    standing = MAIN if identifier < "cellosaurus:2" else MINOR if is_human else OBSCURE
    return Entry(identifier, name, synonyms, parents=parents, standing=standing, is_exact_only=True)


def cellosaurus_entry(term: Term) -> Entry:
    """A line lies below the one that it derives from."""
    relations = (value.split() for value in term.values("relationship"))
    parents = [own[-1] for own in relations if own[:1] == ["derived_from"]]
    identifier, *parents = (f"cellosaurus:{own[len('CVCL_') :]}" for own in (term.id, *parents))
    bare = re.sub(r" \[.*\]$", "", term.name)  # as in "HK-2 [Human kidney]"
    is_human = "NCBI_TaxID:9606" in term.values("xref")
    return cell_line_entry(
        identifier, term.name, [bare, *term.exact, *term.inexact], is_human, parents
    )


def mondo_disease(term: Term) -> Disease:
    """Mondo marks the cross-references that mean the same disease."""
    cited = [
        _plain(value).lower().split(":")
        for value in term.tags.get("xref", ())
        if "equivalentTo" in value or "{" not in value
    ]
    mesh, omim = (
        [f"{p}:{own[-1].upper()}" for own in cited if own[0] == p] for p in ("mesh", "omim")
    )
    return Disease(term.name, [*term.exact, *term.inexact], mesh, omim)
