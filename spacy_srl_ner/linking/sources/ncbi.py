"""NCBI Gene's `gene_info`, and the dump of NCBI Taxonomy."""

import re
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence

from ...formats.text import FormatError
from ..entries import MAIN, MINOR, OBSCURE, Entry
from ..organisms import MAMMALS

Lines = Iterable[tuple[int, str]]

# Human, mouse, rat, zebrafish, fruit fly and baker's yeast.
USUAL_TAXA = (9606, 10090, 10116, 7955, 7227, 559292)

# Symbols that only say where a gene was predicted.
_UNNAMED = re.compile(r"(?:LOC|Gm|RGD|LINC|CR|CG)\d{4,}.*|.*\dRik\d*|(?:si|zgc|wu|im):.*")
_GENE_COLUMNS = 14
_BINOMIAL = re.compile(r"([A-Z])[a-z]+ ([a-z]{3,})")
_NAMES_OF_THE_FAMOUS = 5  # several fish are a "zebra fish", and the one with most names is meant
_PLACEHOLDER = re.compile(r" (?:sp|cf|aff|nr)\.|uncultured|unclassified|unidentified|environmental")
_NOT_NAMES = ("authority", "type material", "in-part", "includes")


def gene_entry(
    identifier: str, symbol: str, synonyms: Sequence[str], organism: str, kind: str
) -> Entry:
    """`kind` is NCBI's type of gene, or empty."""
    is_obscure = kind in ("pseudo", "unknown", "tRNA") or _UNNAMED.fullmatch(symbol) is not None
    return Entry(
        identifier,
        symbol,
        [name for name in synonyms if not (is_obscure and " " in name)],
        organism=organism,
        standing=OBSCURE if is_obscure else MAIN if kind in ("protein-coding", "") else MINOR,
        # Other organisms' genes are reached through the symbols of these.
        is_exact_only=is_obscure or organism not in MAMMALS,
    )


def read_gene_info(
    path: str, lines: Lines, taxa: Container[int] | None
) -> Iterator[tuple[Entry, str]]:
    """Each gene of these taxa, or of all, with the date of its last change."""
    for number, line in lines:
        if line.startswith("#") or not line.strip():
            continue
        cells = ["" if cell == "-" else cell for cell in line.split("\t")]
        if len(cells) < _GENE_COLUMNS or not (cells[0].isdigit() and cells[1].isdigit()):
            cause = f"expected a taxon, a gene's number and {_GENE_COLUMNS - 2} or more other cells"
            raise FormatError(path, number, cause)
        taxon, gene, symbol, _, aliases, _, _, _, description, kind, official, full, _, others = (
            cells[:_GENE_COLUMNS]
        )
        is_gene = symbol != "NEWENTRY" and kind != "biological-region"
        if is_gene and (taxa is None or int(taxon) in taxa):
            names = [description, official, full, *aliases.split("|"), *others.split("|")]
            synonyms = list(dict.fromkeys(filter(None, names)))
            entry = gene_entry(f"ncbigene:{gene}", symbol, synonyms, f"ncbitaxon:{taxon}", kind)
            yield entry, "".join(cells[_GENE_COLUMNS : _GENE_COLUMNS + 1])


def taxon_entry(
    identifier: str,
    name: str,
    synonyms: Sequence[str],
    rank: str,
    parent: str,
    loose_names: Sequence[str] = (),
) -> Entry:
    """One with any other name is known well enough to be written as "E. coli" too."""
    is_known = bool(synonyms or loose_names)
    is_famous = len(synonyms) + len(loose_names) >= _NAMES_OF_THE_FAMOUS and rank != "genus"
    if is_known and (binomial := _BINOMIAL.fullmatch(name)):
        loose_names = [*loose_names, " ".join(binomial.groups())]
    return Entry(
        identifier,
        name,
        synonyms,
        loose_names,
        [parent] if parent and parent != identifier else [],
        standing=MAIN if is_famous else MINOR if rank == "species" else OBSCURE,
        is_exact_only=not (is_known and "vir" in name.lower()),
    )


def read_taxonomy(path: str, nodes: Lines, names: Lines) -> Iterator[Entry]:
    """Without the placeholders, such as "Bacillus sp. 12", unless they have a common name."""
    ranks, parents = {}, {}
    for taxon, parent, rank, *_ in _dump_rows(f"{path}: nodes.dmp", nodes, 3):
        ranks[taxon], parents[taxon] = rank, parent
    scientific, others, is_common = {}, defaultdict(list), set()
    for taxon, name, _, kind, *_ in _dump_rows(f"{path}: names.dmp", names, 4):
        if kind == "scientific name":
            scientific[taxon] = name
        elif kind not in _NOT_NAMES:
            others[taxon].append(name)
            if "common name" in kind or "acronym" in kind:
                is_common.add(taxon)
    kept = {
        taxon
        for taxon, name in scientific.items()
        if taxon in ranks and (taxon in is_common or not _PLACEHOLDER.search(name))
    }
    for taxon in kept:
        parent, passed = parents[taxon], set()
        while parent in parents and parent not in kept and parent not in passed:
            passed.add(parent)
            parent = parents[parent]
        above = f"ncbitaxon:{parent}" if parent in kept else ""
        synonyms = others.get(taxon, ())
        yield taxon_entry(f"ncbitaxon:{taxon}", scientific[taxon], synonyms, ranks[taxon], above)


def _dump_rows(path: str, lines: Lines, width: int) -> Iterator[list[str]]:
    for number, line in lines:
        cells = [cell.strip() for cell in line.rstrip().removesuffix("\t|").split("\t|\t")]
        if len(cells) >= width and cells[0].isdigit():
            yield cells
        elif line.strip():
            raise FormatError(path, number, f"expected a taxon's number and {width - 1} more cells")
