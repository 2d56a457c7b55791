"""Look-up tables from hashed values to hashed values."""

from collections.abc import Mapping

import numpy as np

from .tokens import hash_texts


def build_lexicon(entries: Mapping[str, str]) -> np.ndarray:
    """A (2, entries) array of hashed keys, in order, over their hashed values."""
    table = np.stack([hash_texts(entries.keys()), hash_texts(entries.values())])
    return np.ascontiguousarray(table[:, np.argsort(table[0], kind="stable")])


def find(keys: np.ndarray, column: np.ndarray) -> np.ndarray:
    """Where each value of the column stands among the sorted keys, or -1."""
    if not len(keys):
        return np.full(len(column), -1)
    places = np.minimum(np.searchsorted(keys, column), len(keys) - 1)
    return np.where(keys[places] == column, places, -1)


def look_up(lexicon: np.ndarray, column: np.ndarray) -> np.ndarray:
    """The lexicon's value for each value of the column, or 0."""
    places = find(lexicon[0], column)
    values = np.zeros(len(column), dtype=np.uint32)
    values[places >= 0] = lexicon[1, places[places >= 0]]
    return values
