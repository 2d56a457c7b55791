"""A vocabulary as it is read from a file, before it is indexed."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

# The kinds of vocabulary. Each of ours has its own rules of spelling, and the ranker knows them.
GENE, DISEASE, CHEMICAL, SPECIES, CELL_LINE, OTHER = KINDS = (
    "gene",
    "disease",
    "chemical",
    "species",
    "cell_line",
    "other",
)
VARIANT = "variant"  # a label that needs no vocabulary
ANY_LABEL = "*"

# How likely a text is to mean a concept: a MeSH descriptor is MAIN, and a pseudogene OBSCURE.
MAIN, MINOR, OBSCURE = range(3)


class Entry(NamedTuple):
    id: str
    name: str
    synonyms: Sequence[str] = ()
    loose_names: Sequence[str] = ()  # broader or narrower, or from a second vocabulary
    parents: Sequence[str] = ()  # whose ancestors are its own too
    above: Sequence[str] = ()  # further ancestors, without theirs, as in MeSH's trees
    organism: str = ""  # of a gene
    standing: int = MAIN
    is_exact_only: bool = False  # whether a mention must have one of its keys, which saves room


class Origin(NamedTuple):
    """Where entries come from."""

    name: str
    version: str
    licence: str


class Listing(NamedTuple):
    kind: str
    origins: Sequence[Origin]
    entries: Iterable[Entry]


class Usage(NamedTuple):
    """In how many documents of training a concept, or a name for it, was seen.

    A name for several concepts at once, as "ERK" is, has their identifiers joined.
    """

    names: Mapping[tuple[str, str], int]  # by name and identifier
    concepts: Mapping[str, int]


NO_USAGE = Usage({}, {})
