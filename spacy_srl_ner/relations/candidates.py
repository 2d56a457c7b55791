"""A batch's mentions and concepts, and the pairs of them that are judged.

A long Doc is cut into stretches of an abstract's size, and only the concepts of one stretch are
paired. So time is linear in the text, however many concepts it has.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from spacy.attrs import IDX, LENGTH

from ..annotations.identifiers import TEXT_PREFIX, as_curies, concept_ids, kind_or_label, text_id
from ..annotations.span_groups import Place
from ..kernels.structures.trees import build_forest
from ..learning.tokens import hash_texts, offsets_of, owners_of, sizes_of
from ..syntax.words import Sentences, heads_of, is_any

Ancestors = Callable[[str, str], frozenset[str]]  # of a CURIE, given its kind of entity

# A word counts for 1 and a mention for 4, and an abstract comes to about 400.
_MENTION_LOAD, _LONGEST_WHOLE, _STRETCH_LOAD = 4, 1200, 600
# In a stretch with more concepts, such as a list of genes, a mention meets only the next few.
_MOST_CONCEPTS, _REACH = 64, 8


class Mention(NamedTuple):
    """An entity is a mention of each of its concepts."""

    doc: int
    start: int  # in characters
    text: str
    label: str
    kind: str  # its label, or our name for that class
    id: str  # as the span has it
    key: str  # the same as a CURIE


def list_mentions(doc: int, text: str, places: Iterable[Place]) -> list[Mention]:
    found = {}
    for start, end, label, kb_id in places:
        if (words := text[start:end]).strip():
            kind, ids = _read_ids(kb_id, label)
            for own, key in ids or [(text_id(words),) * 2]:
                found[start, len(words), kind, key] = Mention(
                    doc, start, words, label, kind, own, key
                )
    return [found[place] for place in sorted(found)]


@lru_cache(1 << 14)
def _read_ids(kb_id: str, label: str) -> tuple[str, list[tuple[str, str]]]:
    ids = concept_ids(kb_id, label)
    return kind_or_label(label), [(own, ",".join(as_curies(own, label))) for own in ids]


def ranges(starts: np.ndarray, ends: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Every number of each range, after the range that it is in."""
    offsets = offsets_of(np.maximum(ends - starts, 0))
    owners = owners_of(offsets)
    return owners, np.arange(len(owners)) + (starts - offsets[:-1])[owners]


class Candidates:
    """Words are counted through the batch, and so are characters, from `doc_chars`.

    By word: `word_starts`, `word_ends`, and `leaders`, the first of the list that each is in.
    By mention: `starts`, `ends` and `heads` in words, `sentences`, `kinds` and `concepts`.
    By concept: `first_mentions`, `counts`, `ancestors` and `stretches`, each of which has its own.
    By pair of concepts: `pairs`, (2, pairs), in the order of their kinds and then the commoner.
    By meeting, which is two mentions of a pair: `meetings`, (2, meetings), in the text's order,
    `is_swapped` where that is not the pair's, and `bags`, where each pair's meetings start.
    They are all those within a sentence, or else the nearest one.
    """

    def __init__(
        self,
        words: Sentences,
        mentions: Sequence[Mention],
        kind_pairs: Sequence[tuple[str, str]],
        ancestors: Ancestors,
        *,
        piece: int | None = None,
    ):
        """The words are parsed. With `piece`, so many sentences count as a text of their own."""
        self.words, self.forest = words, build_forest(heads_of(words))
        self._place_words()
        self._place_mentions(mentions)
        self._cut(piece)
        self._find_concepts(ancestors)
        self._pair(kind_pairs)

    def linked_pairs(self) -> np.ndarray:
        """By pair: whether both concepts have identifiers."""
        has_id = np.array([not own.id.startswith(TEXT_PREFIX) for own in self.mentions])
        return has_id[self.first_mentions[self.pairs]].all(0)

    def _place_words(self) -> None:
        words = self.words
        places, lengths = (values.astype(np.int64) for values in words.read_all([IDX, LENGTH]))
        lasts = words.doc_offsets[1:] - 1
        self.doc_chars = offsets_of(
            (places + lengths + 1)[lasts] * (sizes_of(words.doc_offsets) > 0)
        )
        base = self.doc_chars[words.doc_of]
        self.word_starts = base + places[words.first]
        self.word_ends = base + (places + lengths)[words.last]
        is_listed = is_any(words.columns["dep"], "conj", "appos")
        self.leaders = np.where(is_listed, heads_of(words), np.arange(len(words)))
        for _ in range(2):
            self.leaders = self.leaders[self.leaders]

    def _place_mentions(self, mentions: Sequence[Mention]) -> None:
        rows = np.array([(m.doc, m.start, len(m.text)) for m in mentions], np.int64).reshape(-1, 3)
        chars = self.doc_chars[rows[:, 0]] + rows[:, 1]
        starts = self.word_ends.searchsorted(chars, "right")
        ends = self.word_starts.searchsorted(chars + rows[:, 2])
        kept = np.flatnonzero(starts < ends)  # the others are in markup, or in a citation
        self.mentions = [mentions[i] for i in kept.tolist()]
        self.starts = starts[kept]
        self.sentences = self.words.sentence_of[self.starts].astype(np.int64)
        self.ends = np.minimum(ends[kept], self.words.starts[self.sentences + 1])
        self.kinds = hash_texts(mention.kind for mention in self.mentions)
        owners, inside = ranges(self.starts, self.ends)
        order = np.lexsort((-inside, self.forest.depth[inside], owners))
        self.heads = inside[order[offsets_of(self.ends - self.starts)[:-1]]]

    def _cut(self, piece: int | None) -> None:
        """`stretch_starts` counts sentences, and `stretch_of` goes by sentence."""
        words = self.words
        loads = sizes_of(words.starts)
        loads = loads + _MENTION_LOAD * np.bincount(self.sentences, minlength=len(loads))
        docs = words.doc_of[words.starts[:-1]]
        totals = np.bincount(docs, loads, len(words.docs)).astype(np.int64)
        parts = np.where(totals > _LONGEST_WHOLE, totals // _STRETCH_LOAD, 1)
        before = offsets_of(loads)[:-1] - offsets_of(totals)[docs]
        part = before * parts[docs] // totals[docs]
        self.opens_text = np.diff(docs, prepend=-1) != 0
        if piece:
            self.opens_text[::piece] = True
        is_new = self.opens_text | (np.diff(part, prepend=-1) != 0)
        self.stretch_starts = np.append(np.flatnonzero(is_new), len(docs))
        self.stretch_of = owners_of(self.stretch_starts)

    def _find_concepts(self, ancestors: Ancestors) -> None:
        numbers: dict[tuple[int, str, str], int] = {}
        stretches = self.stretch_of[self.sentences]
        self.concepts = np.array(
            [
                numbers.setdefault((stretch, mention.kind, mention.key), len(numbers))
                for stretch, mention in zip(stretches.tolist(), self.mentions, strict=True)
            ],
            np.int64,
        )
        _, self.first_mentions, self.counts = np.unique(self.concepts, True, return_counts=True)
        self.stretches = stretches[self.first_mentions]
        self.ancestors = [ancestors(key, kind) for _, kind, key in numbers]

    def _pair(self, kind_pairs: Sequence[tuple[str, str]]) -> None:
        """`kind_pairs` goes by pair too, and `gaps` has every two mentions' pair and distance."""
        names = sorted({kind for pair in kind_pairs for kind in pair})
        table = np.full((len(names) + 1, len(names) + 1), -1)
        for number, (one, other) in enumerate(kind_pairs):
            a, b = names.index(one), names.index(other)
            table[a, b] = table[b, a] = number
        rank_of = {name: number for number, name in enumerate(names)}
        ranks = np.array([rank_of.get(mention.kind, -1) for mention in self.mentions], np.int64)
        stretches = self.stretches[self.concepts]
        following, ends = np.arange(len(ranks)) + 1, stretches.searchsorted(stretches, "right")
        is_crowded = np.bincount(self.stretches)[stretches] > _MOST_CONCEPTS
        first, second = ranges(
            following, np.minimum(ends, np.where(is_crowded, following + _REACH, ends))
        )
        is_paired = table[ranks[first], ranks[second]] >= 0
        is_paired &= self.concepts[first] != self.concepts[second]
        first, second = first[is_paired], second[is_paired]

        concept_ranks = ranks[self.first_mentions]
        order = np.lexsort((-self.counts, concept_ranks, self.stretches))
        places = np.argsort(order)[self.concepts]
        is_swapped = places[first] > places[second]
        low, high = np.sort([places[first], places[second]], axis=0)
        keys, pair_of = np.unique(low << 32 | high, return_inverse=True)
        self.pairs = order[np.array([keys >> 32, keys & 0xFFFFFFFF])]
        self.kind_pairs = table[tuple(concept_ranks[self.pairs])]

        apart = self.sentences[second] - self.sentences[first]
        by_pair = np.lexsort((self.starts[second] - self.ends[first], apart, pair_of))
        is_kept = (apart[by_pair] == 0) | (np.diff(pair_of[by_pair], prepend=-1) != 0)
        kept = by_pair[is_kept]
        self.gaps = pair_of, apart
        self.meetings, self.is_swapped = np.array([first[kept], second[kept]]), is_swapped[kept]
        self.bags = offsets_of(np.bincount(pair_of[kept], minlength=len(keys)))
