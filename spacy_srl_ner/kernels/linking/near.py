"""The names whose words are most like a query's, in any order.

A word matches itself, a word that is spelt like it, and one that the vocabulary's synonyms put in
its place, as "kidney" for "renal". Words weigh by their inverse frequency.
"""

from typing import NamedTuple

import numpy as np

from ..compiler.arrays import empty, full
from ..compiler.jit import inner, leaf, wide
from .grams import N_ALIKE, Grams, find_alike
from .slots import FREE, MOST_FILLED, N_SLOTS, first_at_least, keep_best, slot_of
from .words import Names

MOST_WORDS = 16  # of a query or a name
MOST_NEIGHBOURS = 10
N_NEAREST = 32
WEIGHT_UNIT = 1 / 16
# A neighbour is its word's number << 8 | SUBSTITUTE or 0 | its likeness out of LIKENESS.
SUBSTITUTE, LIKENESS = 128, 127

# What `compare` says of a query and a name. A word that is left over matches none of the other's.
COMPARISON = (
    "similarity",
    "query covered",
    "name covered",
    "heaviest left in query",
    "heaviest left in name",
    "most needed left in query",
    "most needed left in name",
    "number left in query",
    "number left in name",
    "last word matched",
    "weakest spelling",
    "weakest substitute",
)
N_COMPARED = len(COMPARISON)

_MOST_POSTINGS, _MOST_NEIGHBOURS_POSTINGS = 400, 150
_UNKNOWN_WEIGHT = 12.0


class WordIndex(NamedTuple):
    """The inverted index. Names are numbered by rising weight, so plain ones come first."""

    keys: np.ndarray  # (words), sorted
    numbers: np.ndarray  # (words): the word that has each key
    weights: np.ndarray  # (words), in WEIGHT_UNIT
    optional: np.ndarray  # (words): out of 255, how often a synonym does without the word
    is_number: np.ndarray  # (words): digits, or one letter
    neighbour_offsets: np.ndarray
    neighbours: np.ndarray
    posting_offsets: np.ndarray
    postings: np.ndarray
    name_offsets: np.ndarray
    name_words: np.ndarray
    name_weights: np.ndarray  # (names), in WEIGHT_UNIT
    name_rows: np.ndarray  # (names): the first of its key's rows


class Workspace(NamedTuple):
    items: np.ndarray  # (N_SLOTS)
    sums: np.ndarray
    filled: np.ndarray
    last_places: np.ndarray  # the query's word that last added to a slot
    words: np.ndarray  # (MOST_WORDS): the query's, or -1 for one that no name has
    weights: np.ndarray
    is_number: np.ndarray
    n_options: np.ndarray  # (MOST_WORDS)
    options: np.ndarray  # (MOST_WORDS, MOST_NEIGHBOURS + 1): what each matches, as neighbours
    nearest: np.ndarray  # (N_NEAREST)
    scores: np.ndarray


@inner
def new_workspace() -> Workspace:
    return Workspace(
        full(N_SLOTS, FREE, np.int32),
        empty(N_SLOTS, np.float32),
        empty(N_SLOTS, np.int32),
        empty(N_SLOTS, np.uint8),
        empty(MOST_WORDS, np.int64),
        empty(MOST_WORDS, np.float32),
        empty(MOST_WORDS, np.uint8),
        empty(MOST_WORDS, np.int64),
        empty((MOST_WORDS, MOST_NEIGHBOURS + 1), np.int64),
        empty(N_NEAREST, np.int64),
        empty(N_NEAREST, np.float32),
    )


@leaf
def take_query(index: WordIndex, grams: Grams, names: Names, query: int, work: Workspace) -> int:
    """Put its words in the workspace, and give their number: 0 if there are too many."""
    first = names.word_offsets[query]
    n_words = names.word_offsets[query + 1] - first
    if n_words > MOST_WORDS:
        return 0
    for i in range(n_words):
        key = wide(names.word_keys[first + i])
        start, end = (
            wide(names.letter_offsets[first + i]),
            wide(names.letter_offsets[first + i + 1]),
        )
        work.is_number[i] = end - start == 1 or 48 <= names.letters[start] <= 57
        at = first_at_least(index.keys, 0, len(index.keys), key)
        if at < len(index.keys) and index.keys[at] == key:
            word = wide(index.numbers[at])
            work.words[i], work.weights[i] = word, index.weights[word] * WEIGHT_UNIT
            work.options[i, 0], count = word << 8 | LIKENESS, 1
            for j in range(index.neighbour_offsets[word], index.neighbour_offsets[word + 1]):
                work.options[i, count] = index.neighbours[j]
                count += 1
        else:
            work.words[i], work.weights[i] = -1, _UNKNOWN_WEIGHT
            alike, dice = work.nearest[:N_ALIKE], work.scores[:N_ALIKE]
            count = find_alike(
                grams, names.letters, start, end, work.items, work.sums, work.filled, alike, dice
            )
            for j in range(count):
                work.options[i, j] = alike[j] << 8 | wide(dice[j] * (LIKENESS - 1))
        work.n_options[i] = count
    return n_words


@leaf
def find_nearest(index: WordIndex, n_words: int, work: Workspace) -> int:
    """Fill `work.nearest` with names, and give their number."""
    n_filled, total = 0, 0.0
    for i in range(n_words):
        total += work.weights[i]
        for option in work.options[i, : work.n_options[i]]:
            word = option >> 8
            gain = (work.weights[i] + index.weights[word] * WEIGHT_UNIT) * (option & LIKENESS)
            most = _MOST_POSTINGS if word == work.words[i] else _MOST_NEIGHBOURS_POSTINGS
            start = wide(index.posting_offsets[word])
            for at in range(start, min(wide(index.posting_offsets[word + 1]), start + most)):
                slot = slot_of(work.items, wide(index.postings[at]))
                if work.items[slot] == FREE:
                    if n_filled < MOST_FILLED:
                        work.items[slot], work.sums[slot] = index.postings[at], gain
                        work.last_places[slot], work.filled[n_filled] = i, slot
                        n_filled += 1
                elif work.last_places[slot] != i:
                    work.sums[slot] += gain
                    work.last_places[slot] = i
    count = 0
    for slot in work.filled[:n_filled]:
        name = wide(work.items[slot])
        score = work.sums[slot] / (total + index.name_weights[name] * WEIGHT_UNIT)
        count = keep_best(work.nearest, work.scores, count, name, score)
        work.items[slot] = FREE
    return count


@leaf
def compare(index: WordIndex, name: int, n_words: int, work: Workspace, found: np.ndarray) -> None:
    """Pair the query's words with the name's, equal ones first, and fill in COMPARISON."""
    words = index.name_words[index.name_offsets[name] : index.name_offsets[name + 1]]
    for i in range(N_COMPARED):
        found[i] = 0
    paired = taken = 0  # a bit for each word of the query, and of the name
    ours = theirs = total = 0.0
    for turn in range(2):
        for i in range(n_words):
            n_options = work.n_options[i] if turn else wide(work.words[i] >= 0)
            for option in work.options[i, :n_options]:
                for j in range(len(words)):
                    if words[j] == option >> 8 and not (paired >> i | taken >> j) & 1:
                        paired, taken = paired | 1 << i, taken | 1 << j
                        likeness = (option & LIKENESS) / LIKENESS
                        ours += likeness * work.weights[i]
                        theirs += likeness * index.weights[words[j]] * WEIGHT_UNIT
                        column = 11 if option & SUBSTITUTE else 10
                        found[column] = max(found[column], 2 * (1 - likeness))
    for i in range(n_words):
        total += work.weights[i]
        if not paired >> i & 1:
            optional = index.optional[work.words[i]] / 255 if work.words[i] >= 0 else 0.0
            found[3] = max(found[3], work.weights[i] / _UNKNOWN_WEIGHT)
            found[5] = max(found[5], 1 - optional)
            found[7] = max(found[7], work.is_number[i])
    for j in range(len(words)):
        if not taken >> j & 1:
            found[4] = max(found[4], index.weights[words[j]] * WEIGHT_UNIT / _UNKNOWN_WEIGHT)
            found[6] = max(found[6], 1 - index.optional[words[j]] / 255)
            found[8] = max(found[8], index.is_number[words[j]])
    name_total = index.name_weights[name] * WEIGHT_UNIT
    found[0] = (ours + theirs) / (total + name_total)
    found[1], found[2], found[9] = ours / total, theirs / name_total, paired >> (n_words - 1) & 1
