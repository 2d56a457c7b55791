"""Docs as flat arrays."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property

import numpy as np
from spacy.attrs import IS_SPACE, ORTH, SENT_START
from spacy.strings import StringStore, hash_string
from spacy.tokens import Doc

MAX_SENTENCE_LENGTH = 150
_MAX_CACHED_TYPES = 200_000


def hash_text(text: str) -> int:
    """The 32-bit value under which features know a string."""
    return hash_string(text) & 0xFFFFFFFF


def hash_texts(texts: Iterable[str]) -> np.ndarray:
    return np.array([hash_text(text) for text in texts], dtype=np.uint32)


def offsets_of(sizes: Sequence[int] | np.ndarray) -> np.ndarray:
    """Where each of several consecutive groups starts, and where the last one ends."""
    offsets = np.zeros(len(sizes) + 1, dtype=np.int64)
    np.cumsum(sizes, out=offsets[1:])
    return offsets


class TypeColumns:
    """Attributes that follow from a string alone, worked out once for each string.

    `describe` gives one string or small integer per name. The cache holds only numbers, so it is
    safe under `nlp.memory_zone()`.
    """

    def __init__(self, names: Sequence[str], describe: Callable[[str], Sequence[str | int]]):
        self.names = tuple(names)
        self._describe = describe
        self._rows: dict[int, bytes] = {}

    def __call__(self, keys: np.ndarray, strings: StringStore) -> dict[str, np.ndarray]:
        if len(self._rows) > _MAX_CACHED_TYPES:
            self._rows = {}
        types, type_of = np.unique(keys, return_inverse=True)
        known = self._rows
        rows = [known.get(key) or self._add(key, strings[key]) for key in types.tolist()]
        table = np.frombuffer(b"".join(rows), np.uint32).reshape(len(types), len(self.names))
        return dict(zip(self.names, table.T.take(type_of, axis=1), strict=True))

    def _add(self, key: int, text: str) -> bytes:
        values = [hash_text(v) if isinstance(v, str) else v for v in self._describe(text)]
        row = self._rows[key] = np.array(values, dtype=np.uint32).tobytes()
        return row


class Tokens:
    """Consecutive sentences, with one uint32 column per token attribute."""

    def __init__(self, starts: np.ndarray, columns: dict[str, np.ndarray] | None = None):
        self.columns = columns or {}
        self.set_sentences(starts)

    def __len__(self) -> int:
        return int(self.starts[-1])

    def set_sentences(self, starts: np.ndarray) -> None:
        """`starts` holds each sentence's first token, and then the number of tokens."""
        self.starts = starts.astype(np.int64)
        self.sentence_of = np.repeat(np.arange(len(starts) - 1, dtype=np.int32), np.diff(starts))

    def select(self, keep: np.ndarray) -> "Tokens":
        """The sentences for which `keep` is true."""
        kept = np.flatnonzero(keep[self.sentence_of])
        columns = {name: column[kept] for name, column in self.columns.items()}
        return Tokens(offsets_of(np.diff(self.starts)[keep]), columns)

    def pieces(self, size: int) -> Iterator[tuple[int, "Tokens"]]:
        """Runs of whole sentences, of about `size` tokens, each with its first token's index."""
        firsts = np.unique(np.searchsorted(self.starts, np.arange(0, len(self), size)))
        bounds = np.union1d(firsts, [len(self.starts) - 1]).tolist()
        for first, last in zip(bounds, bounds[1:], strict=False):
            start, end = int(self.starts[first]), int(self.starts[last])
            columns = {name: column[start:end] for name, column in self.columns.items()}
            yield start, Tokens(self.starts[first : last + 1] - start, columns)


class DocTokens(Tokens):
    """The tokens of some Docs, less those that are only white space.

    Sentences are the Docs' own, a Doc without any being one, and those longer than
    MAX_SENTENCE_LENGTH are cut into equal parts.
    """

    vectors: np.ndarray | None = None  # one per token, where an encoder bypassed the Docs

    def __init__(self, docs: Sequence[Doc]):
        self.docs = docs
        self.strings = docs[0].vocab.strings
        self.doc_offsets = offsets_of([len(doc) for doc in docs])
        self.all_orth, is_space, marks = self.read_all([ORTH, IS_SPACE, SENT_START])
        # Where each token stands among all the Docs' tokens, white space included.
        self.source = np.flatnonzero(is_space == 0)
        self.orth = self.all_orth[self.source]
        self.doc_starts = np.searchsorted(self.source, self.doc_offsets)
        self.boundaries = self._read_boundaries(marks.view(np.int64))
        self.columns = {}
        self.split_at(self.boundaries == 1)

    def read_all(self, attributes: list[int]) -> np.ndarray:
        """(attributes, tokens) spaCy attributes, white space included."""
        arrays = [doc.to_array(attributes).reshape(len(doc), len(attributes)) for doc in self.docs]
        return np.ascontiguousarray(np.concatenate(arrays).T)

    def read(self, attributes: list[int]) -> np.ndarray:
        """(attributes, tokens) spaCy attributes."""
        return self.read_all(attributes).take(self.source, axis=1)

    def write_all(self, attributes: list[int], values: np.ndarray) -> None:
        """Set (tokens, attributes) spaCy attributes, white space included."""
        for doc, rows in zip(self.docs, np.split(values, self.doc_offsets[1:-1]), strict=True):
            if len(doc):
                doc.from_array(attributes, rows)

    def split_at(self, is_start: np.ndarray) -> None:
        """Make these the first tokens of the sentences, and cut any that is too long."""
        starts = np.append(np.flatnonzero(is_start), len(is_start))
        cuts = [starts]
        for long in np.flatnonzero(np.diff(starts) > MAX_SENTENCE_LENGTH):
            length = starts[long + 1] - starts[long]
            parts = -(-length // MAX_SENTENCE_LENGTH)
            cuts.append(starts[long] + np.arange(1, parts) * length // parts)
        self.set_sentences(np.sort(np.concatenate(cuts)))

    @cached_property
    def doc_of(self) -> np.ndarray:
        """The Doc of each token."""
        return np.repeat(np.arange(len(self.docs)), np.diff(self.doc_starts))

    @cached_property
    def index_in_doc(self) -> np.ndarray:
        """`Token.i` of each token."""
        return self.source - self.doc_offsets[self.doc_of]

    def locate(self, docs: np.ndarray, indices: np.ndarray) -> np.ndarray:
        """The first of our tokens at or after each `Token.i` of these Docs."""
        return np.searchsorted(self.source, self.doc_offsets[docs] + indices)

    def _read_boundaries(self, marks: np.ndarray) -> np.ndarray:
        """1 where a sentence starts, -1 where none does and 0 where the Doc does not say."""
        boundaries = marks[self.source]
        # A sentence may open with white space, and then its first word stands in.
        openers = np.append(np.flatnonzero(marks == 1), self.doc_offsets)
        firsts = np.searchsorted(self.source, openers)
        boundaries[firsts[firsts < len(boundaries)]] = 1
        return boundaries
