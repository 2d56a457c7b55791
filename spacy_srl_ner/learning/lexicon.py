"""Look-up tables from hashed values."""

from collections.abc import Iterable, Mapping

import numpy as np

from ..kernels.linear.lookup import Directory, find_keys
from .tokens import hash_text, hash_texts, offsets_of


def index_keys(keys: np.ndarray) -> Directory:
    """A directory of sorted uint32 hashes, with about one key for each value of the top bits."""
    shift = 32 - max(len(keys).bit_length(), 6)
    firsts = offsets_of(np.bincount(keys.astype(np.int64) >> shift, minlength=1 << 32 - shift))
    return Directory(np.array(keys, dtype=np.uint32), firsts.astype(np.int32), shift)


class Lexicon:
    """`table` is sorted keys over one or more rows of their values."""

    def __init__(self, table: np.ndarray, missing: int = 0):
        self.table = table
        self._directory = index_keys(table[0])
        self._values = np.full((len(table) - 1, table.shape[1] + 1), missing, dtype=np.uint32)
        self._values[:, :-1] = table[1:]

    @classmethod
    def of(cls, entries: Mapping[str, str | int]) -> "Lexicon":
        """Strings are hashed, as features know them."""
        values = [hash_text(v) if isinstance(v, str) else v for v in entries.values()]
        table = np.array([hash_texts(entries), values], dtype=np.uint32)
        return cls(np.ascontiguousarray(table[:, np.argsort(table[0], kind="stable")]))

    @classmethod
    def of_keys(cls, keys: np.ndarray) -> "Lexicon":
        """1 for each of these sorted hashes."""
        return cls(np.array([keys, np.ones_like(keys)]))

    @classmethod
    def of_sets(cls, *sets: Iterable[str]) -> "Lexicon":
        """A string's value has a bit for each of these sets that it is in."""
        entries: dict[str, int] = {}
        for bit, texts in enumerate(sets):
            entries.update({text: entries.get(text, 0) | 1 << bit for text in texts})
        return cls.of(entries)

    def rows(self, column: np.ndarray) -> np.ndarray:
        """The (rows, tokens) values of a uint32 column."""
        return self._values.take(find_keys(self._directory, column), axis=1)

    def __call__(self, column: np.ndarray) -> np.ndarray:
        """The first row alone."""
        return self._values[0].take(find_keys(self._directory, column))


def find(keys: np.ndarray, column: np.ndarray) -> np.ndarray:
    """Where each value of the column stands among sorted keys of any kind, or -1."""
    if not len(keys):
        return np.full(len(column), -1)
    places = np.minimum(keys.searchsorted(column), len(keys) - 1)
    return np.where(keys[places] == column, places, -1)
