"""Docs as pieces: tokens cut at every hyphen and symbol, so that any tokenizer gives the same.

The models read a passage, a Doc or its part between blank lines, as one sequence. The Doc's tokens
and sentences only limit where a term may start and end.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from spacy.attrs import ORTH, SENT_START, SPACY
from spacy.tokens import Doc

from ..annotations.entities import EntityData
from ..kernels.phrases import phrase_keys
from ..learning.tokens import Tokens, offsets_of
from .spelling import COLUMNS, HYPHEN, PERIOD, SEPARATOR, WORD, cut, describe

# What lies before a piece.
OPEN, IN_TOKEN, NEW_SENTENCE = range(3)

_MAX_CACHED_TYPES = 200_000
_ROW_BYTES = 4 * len(COLUMNS)
_rows_of_type: dict[int, bytes] = {}  # numbers only, so it is safe under `nlp.memory_zone()`


class Terms(NamedTuple):
    """Spans of pieces, `ends` exclusive, each with an index into some list of labels."""

    starts: np.ndarray
    ends: np.ndarray
    labels: np.ndarray
    scores: np.ndarray

    @classmethod
    def of(cls, rows: Sequence[Sequence[float]]) -> "Terms":
        *places, scores = np.array(rows, dtype=np.float64).reshape(-1, 4).T.copy()
        starts, ends, labels = (column.astype(np.int64) for column in places)
        return cls(starts, ends, labels, scores)

    def take(self, which: np.ndarray) -> "Terms":
        return Terms(*(column[which] for column in self))

    def triples(self) -> list[tuple[int, int, int]]:
        return list(
            zip(self.starts.tolist(), self.ends.tolist(), self.labels.tolist(), strict=True)
        )


class View(NamedTuple):
    """How training presents each Doc, so that the weights suit every way that text may arrive."""

    apart: np.ndarray  # as tokens with spaces between them, or else as text with unknown tokens
    alone: np.ndarray  # a sentence at a time

    @classmethod
    def random(cls, n_docs: int) -> "View":
        """`spacy train` seeds the generator."""
        return cls(np.random.random(n_docs) < 0.5, np.random.random(n_docs) < 0.2)

    @classmethod
    def plain(cls, n_docs: int) -> "View":
        return cls(np.zeros(n_docs, dtype=bool), np.zeros(n_docs, dtype=bool))


class Pieces(Tokens):
    """The pieces of some Docs, with the columns of their spelling and spacing.

    `steps` says what lies before each piece. Features look no further than a piece's context,
    which outside training is its Doc.
    """

    described_by: int | None = None  # the fingerprint of the glossary whose columns these have
    definitions: Any = None  # the abbreviations, which come with those columns

    def __init__(self, docs: Sequence[Doc], view: View | None = None):
        self.docs, self.is_train = docs, view is not None
        self.doc_offsets = offsets_of([len(doc) for doc in docs])
        arrays = [doc.to_array([ORTH, SPACY, SENT_START]).reshape(-1, 3) for doc in docs]
        self.orth, spaced, marks = np.concatenate(arrays).T
        sizes = self._describe_tokens()
        self.first_pieces = offsets_of(sizes)  # of each token
        self.token_of = np.repeat(np.arange(len(sizes)), sizes)
        self.doc_starts = self.first_pieces[self.doc_offsets]
        self.doc_of = np.repeat(np.arange(len(docs)), np.diff(self.doc_starts))
        blanks = {i: self.token_text(i) for i in np.flatnonzero(sizes == 0).tolist()}
        breaks = [i for i, text in blanks.items() if len(f"{text}.".splitlines()) > 2]
        is_spaced = spaced != 0
        is_spaced[[i for i, text in blanks.items() if text.isspace()]] = True

        opens_token = self._marks(self.first_pieces)
        opens_sentence = self._marks(self.first_pieces[:-1][marks == 1])
        opens_context = self._marks(self.doc_starts)
        follows_space = self._marks(self.first_pieces[1:][is_spaced])
        # spaCy leaves the period on "NF-kappa B.", and a term must be able to end before it.
        self.is_loose_period = ~opens_token & np.roll(opens_token, -1) & (self.kinds == PERIOD)
        self.steps = np.where(opens_token | self.is_loose_period, OPEN, IN_TOKEN)
        if view is None:
            self.steps[opens_sentence] = NEW_SENTENCE
        else:
            self.steps[~view.apart[self.doc_of]] = OPEN
            follows_space |= opens_token & view.apart[self.doc_of]
            opens_context |= opens_sentence & view.alone[self.doc_of]
        self.context_of = np.cumsum(opens_context)
        opens_passage = opens_context | self._marks(self.first_pieces[breaks])
        self.set_sentences(np.append(np.flatnonzero(opens_passage), len(opens_passage)))
        self._join(follows_space | opens_passage)

    @property
    def kinds(self) -> np.ndarray:
        return self.columns["kind"]

    @cached_property
    def neighbours(self) -> dict[str, np.ndarray]:
        """Each piece as `w`, and the nearest pieces to its left and right but for hyphens."""
        is_counted = self.kinds != HYPHEN
        counted = np.append(np.flatnonzero(is_counted), -1)
        after = np.cumsum(is_counted)
        slots = {"w": np.arange(len(self))}
        for side, nearest in (("l", counted[after - is_counted - 1]), ("r", counted[after])):
            nearest[self.sentence_of[nearest] != self.sentence_of] = -1
            onward, slot = np.append(nearest, -1), slots["w"]
            for distance in (1, 2, 3):
                slot = slots[f"{side}{distance}"] = onward[slot]
        return slots

    def in_context(self, places: np.ndarray, keys: np.ndarray) -> np.ndarray:
        """The keys of these pieces, made equal only within one context."""
        return (self.context_of[places] << 32) + keys

    def token_text(self, token: int) -> str:
        return self.docs[0].vocab.strings[int(self.orth[token])]

    def texts(self, start: int, end: int) -> list[str]:
        first, last = self.token_of[start], self.token_of[end - 1]
        strings, keys = self.docs[0].vocab.strings, self.orth[first : last + 1].tolist()
        texts = [text for key in keys for text in cut(strings[key])]
        return texts[start - self.first_pieces[first] :][: end - start]

    def keys(self, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
        """A hash of each span that is blind to case, hyphens, spaces and plurals."""
        return phrase_keys(self.columns["key"], self.columns["shift"], starts, ends)

    def digest(self, column: str, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
        """A hash of each span's values in a column."""
        shifts = np.full(len(self), 0x9E3779B1, dtype=np.uint32)
        return phrase_keys(self.columns[column], shifts, starts, ends)

    def tokens_in(self, docs: Sequence[Doc]) -> np.ndarray:
        """Each piece's place among the tokens of Docs with the same texts, however tokenised."""
        if np.array_equal(np.concatenate([doc.to_array(ORTH) for doc in docs]), self.orth):
            return self.token_of
        ours = [len(piece) for doc in self.docs for token in doc for piece in cut(token.text)]
        theirs = np.cumsum([len("".join(cut(token.text))) for doc in docs for token in doc])
        return np.searchsorted(theirs, offsets_of(ours)[:-1], "right").clip(max=len(theirs) - 1)

    def to_terms(self, entities: Iterable[Iterable[EntityData]], labels: Sequence[str]) -> Terms:
        """Each Doc's entities as spans of pieces. A label that is not in the list becomes -1."""
        number = {label: i for i, label in enumerate(labels)}
        terms = Terms.of(
            [
                (offset + start, offset + end, number.get(label, -1), confidence)
                for offset, found in zip(self.doc_offsets.tolist(), entities, strict=False)
                for start, end, label, confidence in found
            ]
        )
        starts, ends = self.first_pieces[terms.starts], self.first_pieces[terms.ends]
        terms = terms._replace(starts=starts, ends=ends).take(starts < ends)
        return terms._replace(ends=terms.ends - self.is_loose_period[terms.ends - 1])

    def to_entities(self, terms: Terms, labels: Sequence[str]) -> list[list[EntityData]]:
        """Each Doc's terms, as the tokens that they touch."""
        docs = self.doc_of[terms.starts]
        starts = self.token_of[terms.starts] - self.doc_offsets[docs]
        ends = self.token_of[terms.ends - 1] + 1 - self.doc_offsets[docs]
        entities: list[list[EntityData]] = [[] for _ in self.docs]
        columns = (docs, starts, ends, terms.labels, terms.scores)
        for doc, start, end, label, score in zip(*(c.tolist() for c in columns), strict=True):
            entities[doc].append(EntityData(start, end, labels[label], score))
        return entities

    def _describe_tokens(self) -> np.ndarray:
        """Set the spelling columns. Returns each token's number of pieces."""
        if len(_rows_of_type) > _MAX_CACHED_TYPES:
            _rows_of_type.clear()
        types, type_of = np.unique(self.orth, return_inverse=True)
        strings = self.docs[0].vocab.strings
        rows = [_rows_of_type.get(key) or _add_type(key, strings[key]) for key in types.tolist()]
        type_sizes = np.fromiter(map(len, rows), np.int64, len(rows)) // _ROW_BYTES
        sizes = type_sizes[type_of]
        shifts = offsets_of(type_sizes)[type_of] - offsets_of(sizes)[:-1]
        table = np.frombuffer(b"".join(rows), np.uint32).reshape(-1, len(COLUMNS))
        values = table.T.take(np.repeat(shifts, sizes) + np.arange(sizes.sum()), axis=1)
        self.columns = dict(zip(COLUMNS, values, strict=True))
        return sizes

    def _marks(self, places: np.ndarray) -> np.ndarray:
        """True at these pieces. The place after the last is ignored."""
        marks = np.zeros(len(self.token_of) + 1, dtype=bool)
        marks[places] = True
        return marks[:-1]

    def _join(self, follows_space: np.ndarray) -> None:
        """Add the columns of compounds such as "IL-2", and of the gap before each piece."""
        kinds = self.kinds
        # Corpora put spaces round punctuation and text does not, so those are never heeded.
        is_inner = ~np.roll(follows_space, -1) & (np.roll(kinds, -1) == WORD)
        stands_alone = (kinds == SEPARATOR) | ((kinds == PERIOD) & ~is_inner)
        opens = follows_space | stands_alone | np.roll(stands_alone, 1)
        bounds = np.append(np.flatnonzero(opens), len(self))
        starts, ends, sizes = bounds[:-1], bounds[1:], np.diff(bounds)
        follows_hyphen = np.roll(kinds == HYPHEN, 1) & ~self._marks(self.starts)
        self.columns.update(
            compound=np.repeat(self.keys(starts, ends), sizes),
            construction=np.repeat(self.digest("form", starts, ends), sizes),
            place=opens + 2 * np.roll(opens, -1),
            gap=opens + follows_hyphen * (2 + 2 * np.roll(opens, 1)),
        )


def _add_type(key: int, text: str) -> bytes:
    rows = _rows_of_type[key] = b"".join(map(describe, cut(text)))
    return rows
