"""The tables of the `linking` corpus, as the entries that the makers' own files would give.

Each is UTF-8 with tabs, a header and no quoting. Identifiers are CURIEs, and "|" joins lists.

    genes.tsv                        id name synonyms taxon type
    diseases.tsv                     id name synonyms trees headings other_names
    chemicals.tsv, mesh_other.tsv    id name synonyms trees headings
    diseases_omim.tsv                id name synonyms xrefs
    mesh_retired.tsv                 id current_id
    species.tsv                      id name synonyms rank parent other_names
    cell_lines.tsv                   id name synonyms human parent
"""

import csv
from collections.abc import Iterator, Mapping
from functools import cached_property
from pathlib import Path

from spacy_srl_ner.linking.entries import (
    CELL_LINE,
    CHEMICAL,
    DISEASE,
    GENE,
    SPECIES,
    Entry,
    Listing,
    Origin,
    Usage,
)
from spacy_srl_ner.linking.sources.mesh import Disease, MeshRecord, mesh_entries, with_mondo
from spacy_srl_ner.linking.sources.ncbi import gene_entry, taxon_entry
from spacy_srl_ner.linking.sources.obo import cell_line_entry

_MESH = Origin("MeSH", "2024", "NLM's terms and conditions")
_ORIGINS = {
    GENE: [
        Origin("NCBI Gene", "2021 to 2025, by organism", "public domain"),
        Origin("Rat Genome Database", "2023-02-17", "CC BY 4.0"),
    ],
    DISEASE: [_MESH, Origin("Mondo", "July 2024 or earlier", "CC BY 4.0")],
    CHEMICAL: [_MESH],
    SPECIES: [Origin("NCBI Taxonomy", "September 2024", "public domain"), _MESH],
    CELL_LINE: [Origin("Cellosaurus", "33", "CC BY 4.0")],
}


def _split(cell: str) -> list[str]:
    return cell.split("|") if cell else []


class Tables:
    def __init__(self, folder: Path):
        self._folder = folder

    def _rows(self, name: str) -> Iterator[dict[str, str]]:
        with (self._folder / f"{name}.tsv").open(encoding="utf-8", newline="") as lines:
            yield from csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE)

    @cached_property
    def _mesh(self) -> list[MeshRecord]:
        rows = (row for name in ("diseases", "chemicals", "mesh_other") for row in self._rows(name))
        records = (
            MeshRecord(
                r["id"], r["name"], *(_split(r[c]) for c in ("synonyms", "trees", "headings"))
            )
            for r in rows
        )
        return list({record.id: record for record in records}.values())

    @cached_property
    def successors(self) -> Mapping[str, str]:
        """What we give in place of a retired MeSH identifier, or an OMIM number that MeSH has."""
        found = {row["id"]: row["current_id"] for row in self._rows("mesh_retired")}
        current = {row["id"] for row in self._rows("diseases")}
        for row in self._rows("diseases_omim"):
            found[row["id"]] = next((own for own in _split(row["xrefs"]) if own in current), "")
        return {old: new for old, new in found.items() if new}

    def organisms(self) -> dict[str, str]:
        """Of each gene."""
        return {row["id"]: row["taxon"] for row in self._rows("genes")}

    def _mondo(self) -> Iterator[Disease]:
        for row in self._rows("diseases"):
            if names := _split(row["other_names"]):
                yield Disease(names[0], names[1:], [row["id"]], [])
        for row in self._rows("diseases_omim"):
            yield Disease(row["name"], _split(row["synonyms"]), _split(row["xrefs"]), [row["id"]])

    def _entries(self, kind: str, usage: Usage) -> Iterator[Entry]:
        if kind == CHEMICAL:
            yield from mesh_entries(self._mesh, kind, usage.concepts)
        elif kind == DISEASE:
            yield from with_mondo(mesh_entries(self._mesh, kind, usage.concepts), self._mondo())
        else:
            for r in self._rows(kind if kind == SPECIES else f"{kind}s"):
                names = r["id"], r["name"], _split(r["synonyms"])
                if kind == GENE:
                    yield gene_entry(*names, r["taxon"], r["type"])
                elif kind == SPECIES:
                    yield taxon_entry(*names, r["rank"], r["parent"], _split(r["other_names"]))
                else:
                    yield cell_line_entry(*names, r["human"] == "yes", _split(r["parent"]))

    def listing(self, kind: str, usage: Usage) -> Listing:
        return Listing(kind, _ORIGINS[kind], self._entries(kind, usage))
