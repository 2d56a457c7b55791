"""A mention's candidates: the concepts that have its key, or else a name that is near it.

A mention has up to two readings: in full, and as the text abbreviates it. A reading has spellings.
The first is as it stands, and the second, or the only one, is also searched by its words.
"""

from typing import NamedTuple

import numpy as np

from ..compiler.arrays import empty
from ..compiler.jit import kernel, leaf, wide
from .grams import Grams
from .near import (
    COMPARISON,
    N_COMPARED,
    WordIndex,
    Workspace,
    compare,
    find_nearest,
    new_workspace,
    take_query,
)
from .words import UPPER_CASE, Names

# A row is its concept << 8 | its kind << 5 | a bit for each case that the name has. A LEARNED row,
# which is a name from training, has the number of its documents in place of the cases.
PREFERRED, SYNONYM, LOOSE, LEARNED = range(4)
MOST_DOCUMENTS = 31
HIDDEN = 255  # the `uses` of a concept that no search finds, with which training learns to abstain
MOST_CANDIDATES = 48
NO_ROW = 0xFFFFFFFF

# What a reading says of a candidate, from its best name.
EVIDENCE = (
    *COMPARISON,
    "exact",
    "as it stands",
    "preferred",
    "synonym",
    "loose",
    "same case",
    "only in capitals",
    "documents",
    "share of documents",
    "share of concepts",
    "other names",
    "borrowed",
    "documents of any organism",
)
N_EVIDENCE = len(EVIDENCE)
(
    _EXACT,
    _AS_IT_STANDS,
    _KINDS,
    _,
    _,
    _SAME_CASE,
    _ONLY_IN_CAPITALS,
    _DOCUMENTS,
    _DOCUMENT_SHARE,
    _CONCEPT_SHARE,
    _OTHER_NAMES,
    _BORROWED,
    _ANY_ORGANISM,
) = range(N_COMPARED, N_EVIDENCE)

_MOST_NEAR_CONCEPTS = 16
_LEAST_SIMILARITY = 0.3
_MOST_ROWS = 200
_MOST_LENDERS = 12


class Keys(NamedTuple):
    """The rows of all names, sorted by their keys."""

    buckets: np.ndarray  # (a power of two + 1), by the bits above the key's last 32
    checks: np.ndarray  # (rows): the last 32 bits
    rows: np.ndarray
    uses: np.ndarray  # (concepts): the documents of training that have it
    symbol_rows: np.ndarray  # (concepts) for genes, else empty: its symbol's first row, or NO_ROW
    organisms: np.ndarray  # (concepts) for genes, else empty


class Found(NamedTuple):
    """One mention's candidates."""

    size: np.ndarray  # (1)
    concepts: np.ndarray  # (MOST_CANDIDATES)
    evidence: np.ndarray  # (MOST_CANDIDATES, 2, N_EVIDENCE)


@leaf
def _first_row(index: Keys, key: int) -> int:
    bucket = (key >> 32) & (len(index.buckets) - 2)
    for row in range(index.buckets[bucket], index.buckets[bucket + 1]):
        if index.checks[row] == key & 0xFFFFFFFF:
            return wide(row)
    return -1


@leaf
def _end_of_key(index: Keys, first: int) -> int:
    end, limit = first + 1, min(first + _MOST_ROWS, len(index.rows))
    while end < limit and index.checks[end] == index.checks[first]:
        end += 1
    return end


@leaf
def _is_live(index: Keys, row: int) -> bool:
    return index.uses[row >> 8] != HIDDEN and row & MOST_DOCUMENTS != 0


@leaf
def _place_of(found: Found, concept: int, most: int) -> int:
    """Its place, which is new unless there are `most` already. Then it is -1."""
    size = found.size[0]
    for place in range(size):
        if found.concepts[place] == concept:
            return place
    if size >= min(most, MOST_CANDIDATES):
        return -1
    found.concepts[size], found.size[0] = concept, size + 1
    for reading in range(2):
        for i in range(N_EVIDENCE):
            found.evidence[size, reading, i] = 0
    return size


@leaf
def _add_name(
    index: Keys, first: int, case: int, compared: np.ndarray, found: Found, reading: int, most: int
) -> bool:
    """Note each concept of a key. Gives whether that settles what the name can mean.

    `compared` is COMPARISON, "exact" and "as it stands".
    """
    rows = index.rows[first : _end_of_key(index, first)]
    n_documents, n_concepts, last, is_settled = 0, 0, -1, False
    for packed in rows:
        row = wide(packed)
        if _is_live(index, row):
            n_documents += row & MOST_DOCUMENTS if row >> 5 & 7 == LEARNED else 0
            n_concepts, last = n_concepts + wide(row >> 8 != last), row >> 8
    last, is_best = -1, False
    for packed in rows:
        row = wide(packed)
        concept, kind, low = row >> 8, row >> 5 & 7, row & MOST_DOCUMENTS
        place = _place_of(found, concept, most) if _is_live(index, row) else -1
        if place < 0:
            continue
        evidence = found.evidence[place, reading]
        if concept != last:
            last, is_best = concept, compared[0] > evidence[0]
            others = evidence[_OTHER_NAMES] + min(compared[0], evidence[0]) / 4
            if is_best:
                for i in range(N_EVIDENCE):
                    evidence[i] = compared[i] if i < _KINDS else 0
                evidence[_CONCEPT_SHARE] = 1 / n_concepts
            evidence[_OTHER_NAMES] = min(others, 1.5)
        if kind == LEARNED and (is_best or compared[0] == evidence[0]):
            evidence[_DOCUMENTS] = max(evidence[_DOCUMENTS], np.log1p(low) / 2)
            evidence[_DOCUMENT_SHARE] = max(evidence[_DOCUMENT_SHARE], low / n_documents)
            evidence[_ANY_ORGANISM] = evidence[_DOCUMENTS]
        elif kind != LEARNED and is_best:
            evidence[_KINDS + kind], evidence[_SAME_CASE] = 1, low >> case & 1
            evidence[_ONLY_IN_CAPITALS] = low == 1 << UPPER_CASE
        if not len(index.symbol_rows) or index.symbol_rows[concept] != NO_ROW:
            is_settled |= low > 1 if kind == LEARNED else kind != LOOSE
    return is_settled


@leaf
def _add_orthologues(index: Keys, found: Found, reading: int) -> None:
    """A gene lends its evidence to those of other organisms that bear its symbol."""
    n_lenders = 0
    for lender in range(found.size[0]):
        lent, gene = found.evidence[lender, reading], found.concepts[lender]
        first = wide(index.symbol_rows[gene])
        if lent[0] == 0 or lent[_BORROWED] or first == NO_ROW or n_lenders == _MOST_LENDERS:
            continue
        n_lenders += 1
        rows, served = index.rows[first : _end_of_key(index, first)], 0
        for kind in (PREFERRED, SYNONYM):
            for packed in rows:
                row = wide(packed)
                organism = 1 << wide(index.organisms[row >> 8])
                is_other = index.organisms[row >> 8] != index.organisms[gene]
                is_wanted = row >> 5 & 7 == kind and is_other and not served & organism
                if not is_wanted or not _is_live(index, row):
                    continue
                place = _place_of(found, row >> 8, MOST_CANDIDATES)
                if place < 0:
                    continue
                served |= organism
                evidence = found.evidence[place, reading]
                documents = max(evidence[_ANY_ORGANISM], lent[_ANY_ORGANISM])
                if evidence[0] < lent[0]:
                    for i in range(N_EVIDENCE):
                        evidence[i] = lent[i]
                    evidence[_DOCUMENTS] = evidence[_DOCUMENT_SHARE] = evidence[_SAME_CASE] = 0
                    evidence[_BORROWED] = 1 if kind == SYNONYM else 0.5
                if evidence[0] == lent[0]:
                    evidence[_ANY_ORGANISM] = documents


@leaf
def _read(
    keys: Keys,
    words: WordIndex,
    grams: Grams,
    names: Names,
    first: int,
    count: int,
    work: Workspace,
    compared: np.ndarray,
    found: Found,
    reading: int,
) -> None:
    is_settled = False
    for name in range(first, first + count):
        row = _first_row(keys, names.keys[name])
        if row >= 0:
            for i in range(_KINDS):
                compared[i] = i < 3 or i == _EXACT  # similar, and both covered
            compared[_AS_IT_STANDS] = name == first
            is_settled |= _add_name(
                keys, row, names.cases[name], compared, found, reading, MOST_CANDIDATES
            )
    if not is_settled and (reading == 0 or found.size[0] == 0):
        query, most = first + (count > 1), found.size[0] + _MOST_NEAR_CONCEPTS
        n_words = take_query(words, grams, names, query, work)
        compared[_EXACT] = compared[_AS_IT_STANDS] = 0
        for near in work.nearest[: find_nearest(words, n_words, work)]:
            compare(words, near, n_words, work, compared)
            compared[0] *= 0.99  # below any exact match
            if compared[0] >= _LEAST_SIMILARITY:
                row = wide(words.name_rows[near])
                _add_name(keys, row, names.cases[query], compared, found, reading, most)
    if len(keys.symbol_rows):
        _add_orthologues(keys, found, reading)


@kernel
def search(
    keys: Keys, words: WordIndex, grams: Grams, names: Names, counts: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each mention's offset among the candidates, and each candidate's concept and evidence.

    `counts` is (mentions, 2): how many of the names are the spellings of each reading. Evidence
    is (candidates, 2, N_EVIDENCE), and all 0 for a reading that did not find the candidate.
    """
    room = len(counts) * MOST_CANDIDATES
    offsets, concepts = empty(len(counts) + 1, np.int64), empty(room, np.int64)
    evidence = empty((room, 2, N_EVIDENCE), np.float32)
    work, compared, size = new_workspace(), empty(_KINDS, np.float32), empty(1, np.int64)
    offsets[0] = first = 0
    for mention in range(len(counts)):
        start, size[0] = offsets[mention], 0
        found = Found(size, concepts[start:], evidence[start:])
        for reading in range(2):
            count = counts[mention, reading]
            if count:
                _read(keys, words, grams, names, first, count, work, compared, found, reading)
                first += count
        offsets[mention + 1] = start + size[0]
    return offsets, concepts[: offsets[-1]], evidence[: offsets[-1]]
