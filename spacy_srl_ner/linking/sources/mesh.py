"""MeSH's descriptors and supplementary concepts, as a vocabulary of diseases and one of chemicals.

Mondo, if it is there, adds names to the diseases, and the OMIM numbers of those that MeSH lacks.
"""

import re
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from typing import NamedTuple

from ...formats.articles.article import Source
from ...formats.articles.xml_records import xml_records
from ...formats.text import FormatError
from ..entries import CHEMICAL, DISEASE, MAIN, MINOR, OBSCURE, Entry

_TREES = {DISEASE: ("C", "F03"), CHEMICAL: ("D",)}
_NAMES = {
    "DescriptorRecord": ("DescriptorUI", "DescriptorName/String"),
    "SupplementalRecord": ("SupplementalRecordUI", "SupplementalRecordName/String"),
}
# Tree D has a record for each organism's form of a protein or an RNA.
_GENE_PRODUCT = re.compile(r".* (?:protein|microRNA|RNA), \w[\w .-]*")


class MeshRecord(NamedTuple):
    id: str
    name: str
    terms: Sequence[str]
    trees: Sequence[str]  # of a descriptor
    headings: Sequence[str]  # the descriptors under which a supplementary concept is filed


class Disease(NamedTuple):
    """Of Mondo, with the identifiers that it cites."""

    name: str
    synonyms: Sequence[str]
    mesh: Sequence[str]
    omim: Sequence[str]


def read_mesh(source: Source, head: str) -> Iterator[MeshRecord]:
    for found in xml_records(source, head, list(_NAMES)):
        if isinstance(found, FormatError):
            raise found
        line, record = found
        identifier, name = (record.findtext(path, "").strip() for path in _NAMES[record.tag])
        if not identifier or not name:
            raise FormatError(source.path, line, "this record lacks its identifier or its name")
        terms, trees, headings = (
            [text for each in record.iterfind(path) if (text := (each.text or "").strip())]
            for path in (
                "ConceptList/Concept/TermList/Term/String",
                "TreeNumberList/TreeNumber",
                "HeadingMappedToList/HeadingMappedTo/DescriptorReferredTo/DescriptorUI",
            )
        )
        headings = [f"mesh:{heading.lstrip('*')}" for heading in headings]
        yield MeshRecord(f"mesh:{identifier}", name, terms, trees, headings)


def mesh_entries(records: Sequence[MeshRecord], kind: str, used: Container[str]) -> list[Entry]:
    """Those of the kind's trees, and those that training `used` as such, like Cannabis."""
    owners = {tree: record.id for record in records for tree in record.trees}
    inside = {owner for tree, owner in owners.items() if tree.startswith(_TREES[kind])}
    entries = []
    for record in records:
        if record.id in inside or record.id in used or not inside.isdisjoint(record.headings):
            paths = [tree.split(".") for tree in record.trees]
            upper = (".".join(p[:-i]) for i in range(1, 20) for p in paths if i < len(p))
            is_product = _GENE_PRODUCT.fullmatch(record.name) is not None
            entries.append(
                Entry(
                    record.id,
                    record.name,
                    record.terms,
                    parents=record.headings,
                    above=list(dict.fromkeys(owners[tree] for tree in upper if tree in owners)),
                    standing=MAIN if record.trees else OBSCURE if is_product else MINOR,
                    is_exact_only=is_product,
                )
            )
    return entries


def with_mondo(entries: Sequence[Entry], diseases: Iterable[Disease]) -> list[Entry]:
    """A disease that cites no record of MeSH is still the one that has its name."""
    known = {entry.id for entry in entries}
    by_name = {_singular(name): e.id for e in entries for name in (e.name, *e.synonyms)}
    loose, added = defaultdict[str, list[str]](list), {}
    for disease in diseases:
        cited = [identifier for identifier in disease.mesh if identifier in known]
        if not cited and _singular(disease.name) in by_name:
            cited = [by_name[_singular(disease.name)]]
        for identifier in cited:
            loose[identifier] += [disease.name, *disease.synonyms]
        for identifier in () if cited else disease.omim:
            added[identifier] = Entry(identifier, disease.name, disease.synonyms, standing=OBSCURE)
    return [*(e._replace(loose_names=loose.get(e.id, ())) for e in entries), *added.values()]


def _singular(name: str) -> str:
    return name.lower().removesuffix("s")
