"""A sentence as one predicate sees it: word by word, or as chunks and collapsed clauses."""

from typing import NamedTuple

import numpy as np

from ...kernels.linear.hashing import ABSENT, NOBODY
from ...kernels.structures.outward import common_depths, outward_paths
from ...learning.tokens import hash_text, offsets_of
from ...syntax.shallow import PhraseSentences, count_between, spread
from ...syntax.words import is_any
from ..phrase_pipe import Arguments


class WordItems(NamedTuple):
    """An item for each predicate and each word of its sentence."""

    offsets: np.ndarray  # where each predicate's items begin
    centres: np.ndarray  # each predicate's own item
    owners: np.ndarray
    words: np.ndarray
    up: np.ndarray  # clauses that hold the predicate and not the word
    down: np.ndarray  # clauses that hold the word and not the predicate

    def items(self, owners: np.ndarray, words: np.ndarray) -> np.ndarray:
        return words + (self.centres - self.words[self.centres])[owners]

    def arguments(self, gold: Arguments) -> np.ndarray:
        """The number of the argument that each item is in, or -1."""
        numbers, words = spread(gold.starts, gold.ends)
        found = np.full(len(self.words), -1)
        found[self.items(gold.owners[numbers], words)] = numbers
        return found


def list_words(tokens: PhraseSentences, predicates: np.ndarray) -> WordItems:
    sentences, depth = tokens.sentence_of[predicates], tokens.columns["depth"]
    starts, ends = tokens.starts[sentences], tokens.starts[sentences + 1]
    owners, words = spread(starts, ends)
    offsets = offsets_of(ends - starts)
    centres = offsets[:-1] + predicates - starts
    common = common_depths(depth[words], tokens.columns["shared"][words], offsets, centres)
    up, down = depth[predicates][owners] - common, depth[words] - common
    return WordItems(offsets, centres, owners, words, up, down)


class Units:
    """A clause that does not hold the predicate is one unit, known by its first chunk. Any other
    chunk is one, and so is a word outside chunks. The predicate's unit, the target, runs from the
    start of its verb chunk up to it. In a chunk of another kind each word stands alone.

    Arrays by unit: `owners`, `start`, `end`, `head`, `type`, `is_clause`, `up`, `side` (-1, 0
    or 1), `target` (the unit) and `pred` (the word). By predicate: `offsets` and `centres`.
    """

    def __init__(self, tokens: PhraseSentences, predicates: np.ndarray):
        self.tokens, columns = tokens, tokens.columns
        items = self.items = list_words(tokens, predicates)
        words, pred = items.words, predicates[items.owners]
        shared, depth = columns["shared"][words], columns["depth"][words]
        is_beside = columns["chunk_start"][words] == columns["chunk_start"][pred]
        stands_alone = is_beside & ~is_any(columns["chunk"], "VP")[pred]
        is_start = (columns["chunk_start"][words] == words) | (words == pred + 1) | stands_alone
        is_start |= (shared < depth) | (shared < columns["depth"][words - 1])
        is_start &= shared <= depth - items.down
        is_start[items.offsets[:-1]] = True
        firsts = np.flatnonzero(is_start)
        self.offsets = np.searchsorted(firsts, items.offsets)
        self.centres = np.searchsorted(firsts, items.centres, side="right") - 1
        self.owners, self.start, self.up = items.owners[firsts], words[firsts], items.up[firsts]
        self.end = self.start + np.diff(firsts, append=len(words))
        self.head = np.minimum(columns["chunk_end"][self.start], self.end) - 1
        self.is_clause = items.down[firsts] > 0
        self.target, self.pred = self.centres[self.owners], pred[firsts]
        self.side = np.sign(np.arange(len(firsts)) - self.target)
        is_word = stands_alone[firsts] & (self.side != 0)
        self.type = np.where(is_word, columns["tag"][self.start], columns["chunk"][self.start])

    def __len__(self) -> int:
        return len(self.start)

    def neighbour(self, offset: int) -> tuple[np.ndarray, np.ndarray]:
        """The head, or -1, and the type of the unit so many places on."""
        others = np.clip(np.arange(len(self)) + offset, 0, len(self) - 1)
        exists = (self.owners[others] == self.owners) & (others - np.arange(len(self)) == offset)
        return np.where(exists, self.head[others], -1), np.where(exists, self.type[others], NOBODY)

    def between(self, is_counted: np.ndarray) -> np.ndarray:
        """How many of these units lie between each unit and its target."""
        own = np.arange(len(self))
        return count_between(
            is_counted, np.minimum(own, self.target) + 1, np.maximum(own, self.target)
        )

    def kinds(self) -> np.ndarray:
        """The types, with one of its own for a clause."""
        return np.where(self.is_clause, np.uint32(hash_text("S")), self.type)

    def paths(self) -> np.ndarray:
        """The kinds of the units from the target up to and including each."""
        kinds = self.kinds()
        return outward_paths(kinds, self.offsets, self.centres, ABSENT) * np.uint32(31) + kinds

    def gold_tags(self, gold: Arguments) -> tuple[np.ndarray, np.ndarray]:
        """The argument that holds each unit's head, or -1; and whether the unit is its first."""
        numbers = self.items.arguments(gold)[self.items.items(self.owners, self.head)]
        return numbers, (numbers >= 0) & (numbers != np.append(-1, numbers[:-1]))

    def verb_chunk_words(self) -> tuple[np.ndarray, np.ndarray]:
        """The predicate's number and the word, for the words of targets before their predicate."""
        return spread(self.start[self.centres], self.pred[self.centres])


def tagged_runs(opens: np.ndarray, continues: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The first and last item of each run of an opening item and those that continue it."""
    firsts = np.flatnonzero(opens)
    stops = np.append(np.flatnonzero(~continues), len(opens))
    return firsts, stops[np.searchsorted(stops, firsts, side="right")] - 1
