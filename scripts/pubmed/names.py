"""Sort the dictionaries into the lists of names that `term_boundary` reads."""

import lzma
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path

import srsly
import typer

_PROTEIN = re.compile(
    r"(.+?)(?: protein)?, (?:human|mouse|rat|zebrafish|Drosophila|Xenopus|Arabidopsis|[A-Z] [a-z]+)"
    r"|(.+) protein, .+"
)
_DRUG_PROTEIN = re.compile(r".*(?:mab|cept|tide|plase)\b", re.IGNORECASE)
_BINOMIAL = re.compile(r"([A-Z][a-z]{3,})(?: ([a-z]{3,}))?")
_VIRUS = re.compile(r"[A-Z][a-z]+(?: [a-zA-Z]+){0,3} ?virus(?: [A-Z0-9]{1,2})?")
_LINE_NUMBER = re.compile(r"[A-Z]{2,5}\d{4,}[A-Z]?|\d+|.*i\d{3}-[A-Z].*|ND\d+")  # of a biobank
_LONGEST = 45  # characters
_LEAST_SPECIES = 8  # in a genus that is listed


def _rows(file: Path) -> Iterator[list[str]]:
    with lzma.open(file, "rt", encoding="utf-8") as lines:
        yield from (line.rstrip("\n").split("\t") for line in lines)


def _in_order(name: str) -> str:
    """MeSH has "Anemia, Hemolytic" for "Hemolytic Anemia"."""
    return " ".join(reversed(name.split(", ")))


def _mesh_list(name: str, trees: set[str], is_descriptor: bool) -> str:
    kinds = {tree[:1] for tree in trees}
    if "C" in kinds or "F03" in trees:
        return "disease_mesh"
    if trees & {"D08", "D12"} and not _DRUG_PROTEIN.fullmatch(name):
        return "protein"
    if "D" in kinds:
        return "chemical_mesh" if is_descriptor else "chemical_rare"
    return "organism_mesh" if "B" in kinds else "other_mesh"


def _mesh(folder: Path) -> Iterator[tuple[str, str]]:
    for _, name, trees in _rows(folder / "mesh_descriptors.tsv.xz"):
        yield _mesh_list(name, set(trees.split("|")), True), _in_order(name)
    for _, name, trees in _rows(folder / "mesh_supplementary.tsv.xz"):
        kind = _mesh_list(name, set(trees.split("|")), False)
        if kind == "protein" and (gene := _PROTEIN.fullmatch(name)):
            yield "gene_other", gene[1] or gene[2]
        elif kind in ("protein", "chemical_rare", "disease_mesh"):
            yield kind, _in_order(name)


def _taxa(folder: Path) -> Iterator[tuple[str, str]]:
    """Of 700,000 scientific names, the larger genera and the epithets that recur say as much."""
    genera, epithets = Counter[str](), Counter[str]()
    for (name,) in _rows(folder / "ncbi_taxonomy_scientific.txt.xz"):
        if (found := _BINOMIAL.fullmatch(name)) and found[2]:
            genera[found[1]] += 1
            epithets[found[2]] += 1
        if _VIRUS.fullmatch(name):
            yield "species_common", name
    yield from (("genus", name) for name, count in genera.items() if count >= _LEAST_SPECIES)
    yield from (("epithet", name) for name, count in epithets.items() if count >= _LEAST_SPECIES)
    yield from (
        ("species_common", name) for (name,) in _rows(folder / "ncbi_taxonomy_common.txt.xz")
    )


def sorted_names(folder: Path) -> Iterator[tuple[str, str]]:
    yield from _mesh(folder)
    yield from _taxa(folder)
    for _, name, kind in _rows(folder / "hgnc.tsv.xz"):
        yield "gene_symbol" if kind == "symbol" else "gene_name", name
    for source in ("mondo", "doid"):
        yield from (("disease_ontology", row[1]) for row in _rows(folder / f"{source}.tsv.xz"))
    yield from (("chemical_chebi", row[1]) for row in _rows(folder / "chebi.tsv.xz"))
    for name, *_ in _rows(folder / "cellosaurus_names.tsv.xz"):
        if not _LINE_NUMBER.fullmatch(name):
            yield "cell_line", name


def read_list(folder: Path, kind: str) -> list[str]:
    return (folder / f"{kind}.txt").read_text(encoding="utf-8").splitlines()


def main(corpora: Path, word_list: Path, output: Path) -> None:
    """WORD_LIST gives the words of English, which many a gene and genus shares."""
    lists = defaultdict(set)
    for kind, name in sorted_names(corpora / "biomedical" / "dictionaries"):
        if len(name) <= _LONGEST:
            lists[kind].add(name)
    classes = srsly.read_json(word_list)["classes"]
    lists["english"] = {word for word, (listed, *_) in classes.items() if listed}
    output.mkdir(parents=True, exist_ok=True)
    for kind, names in sorted(lists.items()):
        (output / f"{kind}.txt").write_text("\n".join(sorted(names)) + "\n", encoding="utf-8")
        print(f"{kind}: {len(names)}")


if __name__ == "__main__":
    typer.run(main)
