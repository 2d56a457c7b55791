"""From a vocabulary's entries to the arrays that are searched."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..annotations.entities import ID_SEPARATOR
from ..kernels.linking.near import MOST_WORDS
from ..kernels.linking.search import (
    HIDDEN,
    LEARNED,
    LOOSE,
    MOST_DOCUMENTS,
    NO_ROW,
    PREFERRED,
    SYNONYM,
    Keys,
)
from ..kernels.linking.words import Names
from ..learning.tokens import offsets_of
from .entries import CHEMICAL, GENE, MAIN, NO_USAGE, Entry, Listing, Usage
from .organisms import MAMMALS
from .records import pack_records
from .spelling import LONGEST_NAME, as_names, fold
from .vocabulary import Arrays, Traits, Vocabulary
from .word_index import index_words

MOST_CONCEPTS = 1 << 24
MOST_ORGANISMS = 32

_ROWS_PER_BUCKET = 16
_MOST_MEMBERS = 3  # a name for more is that of a family, whose members differ from text to text
_MOST_SHARERS = 100  # "uncharacterized protein" names no gene
# A longer name of a MAIN concept, or of another, is found by its key alone.
_MOST_WORDS = {CHEMICAL: (7, 2), GENE: (8, 3)}
_MOST_LETTERS = 17  # of a minor chemical's, since longer ones are systematic


class _Table(NamedTuple):
    """A row for each name of each concept."""

    names: Names
    concepts: np.ndarray
    kinds: np.ndarray
    documents: np.ndarray


def build_vocabulary(listing: Listing, usage: Usage = NO_USAGE) -> Vocabulary:
    entries = _with_groups(listing.entries, usage)
    organisms = [name for name, _ in Counter(e.organism for e in entries).most_common() if name]
    if not entries:
        raise ValueError(f"{listing.origins[0].name} holds no concept.")
    if len(entries) > MOST_CONCEPTS or len(organisms) > MOST_ORGANISMS:
        raise ValueError(
            f"A vocabulary holds up to {MOST_CONCEPTS:,} concepts, and the genes of up to "
            f"{MOST_ORGANISMS} organisms. This has {len(entries):,} and {len(organisms):,}."
        )
    table = _list_names(entries, usage)
    uses = np.array([min(usage.concepts.get(e.id, 0), HIDDEN - 1) for e in entries], np.uint8)
    keys, first_rows = _index_keys(table, uses)
    if organisms:
        # A fly's or a yeast's symbol is often that of an unrelated gene in a mammal.
        is_lender = np.array([entry.organism in MAMMALS for entry in entries])[table.concepts]
        symbols = is_lender & (table.kinds == PREFERRED) & (first_rows >= 0)
        symbol_rows = np.full(len(entries), NO_ROW, np.uint32)
        symbol_rows[table.concepts[symbols]] = first_rows[symbols]
        numbers = np.array([organisms.index(e.organism) for e in entries], np.uint8)
        keys = keys._replace(symbol_rows=symbol_rows, organisms=numbers)
    is_several = np.array([ID_SEPARATOR in entry.id for entry in entries])
    is_exact_only = np.array([entry.is_exact_only for entry in entries])[table.concepts]
    standings, is_learned = np.array([e.standing for e in entries]), table.kinds == LEARNED
    limits = _MOST_WORDS.get(listing.kind, (MOST_WORDS, MOST_WORDS))
    most_words = np.where(is_learned | (standings[table.concepts] == MAIN), *limits)
    is_short = np.diff(table.names.word_offsets) <= most_words
    if listing.kind == CHEMICAL:
        letters = np.diff(table.names.letter_offsets[table.names.word_offsets])
        is_short &= (most_words == limits[0]) | (letters <= _MOST_LETTERS)
    near = np.flatnonzero(
        (first_rows >= 0) & is_short & (~is_exact_only | is_learned & ~is_several[table.concepts])
    )
    words, grams = index_words(
        table.names, near, table.concepts[near], first_rows[near], is_learned[near]
    )
    n_names = np.bincount(keys.rows[keys.rows >> 5 & 7 != LEARNED] >> 8, minlength=len(entries))
    traits = standings << 6 | is_several << 5
    packed = (traits | n_names.clip(max=31)).astype(np.uint8)
    arrays = Arrays(keys, words, grams, pack_records(entries), Traits(packed))
    return Vocabulary(listing.kind, listing.origins, organisms, arrays)


def _with_groups(entries: Iterable[Entry], usage: Usage) -> list[Entry]:
    """Sorted, with an entry for each set of concepts that one name stood for in training."""
    known = {entry.id: entry for entry in entries}
    for joined in {identifier for _, identifier in usage.names if ID_SEPARATOR in identifier}:
        members = [known[own] for own in joined.split(ID_SEPARATOR) if own in known]
        is_whole = joined.count(ID_SEPARATOR) < len(members) <= _MOST_MEMBERS
        if is_whole and len({member.organism for member in members}) == 1:
            name = " ".join(sorted(member.name.lower() for member in members))
            known[joined] = Entry(joined, name, organism=members[0].organism, is_exact_only=True)
    return [known[identifier] for identifier in sorted(known)]


def _list_names(entries: Sequence[Entry], usage: Usage) -> _Table:
    def rows() -> Iterator[tuple[str, int, int, int]]:
        for number, entry in enumerate(entries):
            if entry.organism or ID_SEPARATOR not in entry.id:
                yield entry.name, number, PREFERRED, 0
            yield from ((name, number, SYNONYM, 0) for name in entry.synonyms)
            yield from ((name, number, LOOSE, 0) for name in entry.loose_names)
        numbers = {e.id: number for number, e in enumerate(entries) if e.id in usage.concepts}
        for (name, identifier), documents in usage.names.items():
            if identifier in numbers:
                yield name, numbers[identifier], LEARNED, documents

    texts, *columns = zip(*rows(), strict=True)
    names = as_names([fold(text) if len(text) <= LONGEST_NAME else "" for text in texts])
    return _Table(names, *(np.array(column, np.int64) for column in columns))


def _index_keys(table: _Table, uses: np.ndarray) -> tuple[Keys, np.ndarray]:
    """The index, and for each name the first row of its key, or -1 if it was left out."""
    n_buckets = 1 << (len(table.kinds) // _ROWS_PER_BUCKET).bit_length()
    keys = table.names.keys & ((n_buckets << 32) - 1)
    _, same_key, sharers = np.unique(keys, return_inverse=True, return_counts=True)
    is_telling = (sharers[same_key] <= _MOST_SHARERS) | (table.kinds != SYNONYM)
    kept = np.flatnonzero(is_telling & (np.diff(table.names.word_offsets) > 0))
    if not len(kept):
        raise ValueError("No name in this vocabulary has a letter or a digit.")
    # A search keeps a key's first concepts, so those come first that training or the file favours.
    concepts, kinds = table.concepts[kept], table.kinds[kept]
    order = kept[np.lexsort((kinds, concepts, -uses[concepts].astype(int), keys[kept]))]
    ordered, concepts, kinds = keys[order], table.concepts[order], table.kinds[order]
    is_new = (np.diff(ordered, prepend=-1) != 0) | (np.diff(concepts, prepend=-1) != 0)
    starts = np.flatnonzero(is_new | (np.diff(kinds == LEARNED, prepend=False)))
    cases = np.bitwise_or.reduceat(1 << table.names.cases[order], starts)
    documents = np.add.reduceat(table.documents[order], starts).clip(max=MOST_DOCUMENTS)
    ordered, concepts, kinds = ordered[starts], concepts[starts], kinds[starts]
    rows = concepts << 8 | kinds << 5 | np.where(kinds == LEARNED, documents, cases)
    buckets = offsets_of(np.bincount(ordered >> 32, minlength=n_buckets))
    first_rows = np.full(len(keys), -1)
    first_rows[kept] = ordered.searchsorted(keys[kept])
    buckets, checks, rows = (array.astype(np.uint32) for array in (buckets, ordered, rows))
    return Keys(
        buckets, checks, rows, uses, np.zeros(0, np.uint32), np.zeros(0, np.uint8)
    ), first_rows
