"""Docs as flat arrays."""

import copy
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Self

import numpy as np
from spacy.attrs import IS_SPACE, ORTH, SENT_START
from spacy.strings import hash_string
from spacy.tokens import Doc

MAX_SENTENCE_LENGTH = 150
MAX_CACHED_TYPES = 50_000
# Versions of the rules by which tokens become words, which text/readings.py holds.
LITERAL, NEWEST_READING = 1, 3


def check_reading(reading: int) -> None:
    if reading > NEWEST_READING:
        raise ValueError(
            f"These weights read text by the rules of version {reading}, and this release has "
            f"those up to version {NEWEST_READING}. Upgrade spacy-srl-ner."
        )


def hash_text(text: str) -> int:
    """The 32-bit value under which features know a string."""
    return hash_string(text) & 0xFFFFFFFF


def hash_texts(texts: Iterable[str]) -> np.ndarray:
    return np.array(list(map(hash_string, texts)), dtype=np.uint64).astype(np.uint32)


def offsets_of(sizes: Sequence[int] | np.ndarray) -> np.ndarray:
    """Where each of several consecutive groups starts, and where the last one ends."""
    offsets = np.zeros(len(sizes) + 1, dtype=np.int64)
    np.add.accumulate(sizes, dtype=np.int64, out=offsets[1:])
    return offsets


def sizes_of(offsets: np.ndarray) -> np.ndarray:
    return offsets[1:] - offsets[:-1]


def owners_of(offsets: np.ndarray, dtype: type = np.int64) -> np.ndarray:
    """The group of each member."""
    return np.arange(len(offsets) - 1, dtype=dtype).repeat(sizes_of(offsets))


def read_attributes(docs: Sequence[Doc], attributes: Sequence[int]) -> np.ndarray:
    """The (attributes, tokens) values of some Docs."""
    listed = list(attributes)
    return np.concatenate([doc.to_array(listed) for doc in docs]).reshape(-1, len(listed)).T.copy()


class Tokens:
    """Consecutive sentences, with one uint32 column per token attribute."""

    def __init__(self, starts: np.ndarray, columns: dict[str, np.ndarray] | None = None):
        self.columns = columns or {}
        self.set_sentences(starts)

    def __len__(self) -> int:
        return len(self.sentence_of)

    def set_sentences(self, starts: np.ndarray) -> None:
        """`starts` holds each sentence's first token, and then the number of tokens."""
        self.starts = starts.astype(np.int64)
        self.sentence_of = owners_of(self.starts, np.int32)

    def select(self, keep: np.ndarray) -> "Tokens":
        """The sentences for which `keep` is true."""
        kept = np.flatnonzero(keep[self.sentence_of])
        columns = {name: column[kept] for name, column in self.columns.items()}
        return Tokens(offsets_of(np.diff(self.starts)[keep]), columns)

    def portions(self, size: int) -> Iterator[tuple[int, Self]]:
        """Runs of whole sentences, of about `size` tokens, each with its first token's index."""
        if len(self) <= size:
            yield from [(0, self)] if len(self) else []
            return
        even = np.linspace(0, len(self), -(-len(self) // size) + 1)
        bounds = np.unique(self.starts.searchsorted(even)).tolist()
        for first, last in zip(bounds, bounds[1:], strict=False):
            start, end = self.starts[[first, last]].tolist()
            portion = self._cut(slice(start, end))
            portion.set_sentences(self.starts[first : last + 1] - start)
            yield start, portion

    def _cut(self, span: slice) -> Self:
        portion = copy.copy(self)
        portion.columns = {name: column[span] for name, column in self.columns.items()}
        return portion


class DocTokens(Tokens):
    """The tokens of some Docs, less those that are only white space.

    Sentences are the Docs' own, a Doc without any being one, and those longer than
    MAX_SENTENCE_LENGTH are cut into equal parts.
    """

    vectors: np.ndarray | None = None  # one per token, where an encoder bypassed the Docs

    def __init__(self, docs: Sequence[Doc], read_too: Sequence[int] = ()):
        """A call to a Doc costs more than its tokens do, so `read_too` reads ahead for `read`."""
        self.docs = docs
        self.strings = docs[0].vocab.strings
        self.doc_offsets = offsets_of([len(doc) for doc in docs])
        attributes = [ORTH, IS_SPACE, SENT_START, *read_too]
        self._read = dict(zip(attributes, read_attributes(docs, attributes), strict=True))
        self.all_orth = self._read[ORTH]
        self._find_words()
        self.doc_starts = self.source.searchsorted(self.doc_offsets)
        self.sentence_marks = self._read_sentence_marks(self._read[SENT_START].view(np.int64))
        self.columns = {}
        self.split_at(self.sentence_marks == 1)

    def _find_words(self) -> None:
        # Where each token stands among all the Docs' tokens, white space included. A subclass
        # may make one of several, from `first` to `last`.
        self.source = self.first = self.last = (self._read[IS_SPACE] == 0).nonzero()[0]
        self.orth = self.all_orth[self.source]

    def read_all(self, attributes: list[int]) -> list[np.ndarray]:
        """spaCy attributes as they were when first read, white space included."""
        if unread := [attribute for attribute in attributes if attribute not in self._read]:
            self._read.update(zip(unread, read_attributes(self.docs, unread), strict=True))
        return [self._read[attribute] for attribute in attributes]

    def read(self, attributes: list[int]) -> list[np.ndarray]:
        return [values[self.source] for values in self.read_all(attributes)]

    def write_all(self, attributes: list[int], values: np.ndarray) -> None:
        """Set (tokens, attributes) spaCy attributes, white space included."""
        for doc, rows in zip(self.docs, np.split(values, self.doc_offsets[1:-1]), strict=True):
            if len(doc):
                doc.from_array(attributes, rows)

    def split_at(self, is_start: np.ndarray) -> None:
        """Make these the first tokens of the sentences, and cut any that is too long."""
        starts = np.concatenate((is_start.nonzero()[0], [len(is_start)]))
        cuts = [starts]
        for long in (sizes_of(starts) > MAX_SENTENCE_LENGTH).nonzero()[0]:
            length = starts[long + 1] - starts[long]
            parts = -(-length // MAX_SENTENCE_LENGTH)
            cuts.append(starts[long] + np.arange(1, parts) * length // parts)
        self.set_sentences(np.sort(np.concatenate(cuts)) if len(cuts) > 1 else starts)

    @cached_property
    def doc_of(self) -> np.ndarray:
        """The Doc of each token."""
        return owners_of(self.doc_starts)

    @cached_property
    def index_in_doc(self) -> np.ndarray:
        """`Token.i` of each token."""
        return self.source - self.doc_offsets[self.doc_of]

    def locate(self, docs: np.ndarray, indices: np.ndarray) -> np.ndarray:
        """The first of our tokens at or after each `Token.i` of these Docs."""
        return self.last.searchsorted(self.doc_offsets[docs] + indices)

    def locate_ends(self, docs: np.ndarray, ends: np.ndarray) -> np.ndarray:
        """Where the spans that end before each `Token.i` of these Docs end among our tokens."""
        return self.first.searchsorted(self.doc_offsets[docs] + ends)

    def _read_sentence_marks(self, marks: np.ndarray) -> np.ndarray:
        """1 where a sentence starts, -1 where none does and 0 where the Doc does not say."""
        own = marks[self.first]
        # A sentence may open with white space, and then its first word stands in.
        marked = (marks == 1).nonzero()[0]
        firsts = self.first.searchsorted(marked)
        if self.first is not self.last:  # none starts inside a word
            firsts = firsts[firsts == self.last.searchsorted(marked)]
        firsts = np.concatenate((firsts, self.doc_starts))
        own[firsts[firsts < len(own)]] = 1
        return own

    def _cut(self, span: slice) -> Self:
        portion = super()._cut(span)
        for name in ("source", "first", "last", "orth", "sentence_marks", "doc_of", "index_in_doc"):
            setattr(portion, name, getattr(self, name)[span])
        portion.doc_starts = self.doc_starts.clip(span.start, span.stop) - span.start
        if self.vectors is not None:
            portion.vectors = self.vectors[span]
        return portion
