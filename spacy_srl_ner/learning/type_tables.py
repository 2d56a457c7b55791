"""What follows from a string alone, worked out once for each string.

The tables hold only numbers, so they are safe under `nlp.memory_zone()`.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import chain
from threading import Lock
from typing import Any

import numpy as np
from spacy.strings import StringStore, hash_string

from ..kernels.linear.lookup import find_slots
from .tokens import MAX_CACHED_TYPES, offsets_of

# For some strings: the (rows, names) values of them all, and each one's number of rows.
Described = tuple[np.ndarray, np.ndarray]
Spell = Callable[[list[int]], list[str]]  # the strings at some places among the keys

_FIRST_ROW = 32  # a type's value has its first row from this bit on, and below it their number


class TypeRows:
    """Any number of rows for each string, of whose values the low 32 bits count."""

    def __init__(self, names: Sequence[str], describe: Callable[[list[str]], Described]):
        self.names, self._describe, self._lock = tuple(names), describe, Lock()
        self._clear(0)

    def __getstate__(self) -> dict[str, Any]:
        """A copy for another process starts empty."""
        return {"names": self.names, "describe": self._describe}

    def __setstate__(self, state: dict[str, Any]) -> None:
        TypeRows.__init__(self, **state)

    def look_up(
        self, keys: np.ndarray, strings: StringStore
    ) -> tuple[dict[str, np.ndarray], np.ndarray]:
        """The columns of all the keys' rows, and the number of rows of each key."""
        places, rows = self._find(keys, partial(_texts_at, keys, strings))
        sizes = places & (1 << _FIRST_ROW) - 1
        offsets = offsets_of(sizes)
        wanted = ((places >> _FIRST_ROW) - offsets[:-1]).repeat(sizes) + np.arange(offsets[-1])
        return self._columns(rows, wanted), sizes

    def _columns(self, rows: np.ndarray, wanted: np.ndarray) -> dict[str, np.ndarray]:
        columns = rows.take(wanted, axis=0).T.copy()
        return dict(zip(self.names, columns, strict=True))

    def _find(self, keys: np.ndarray, spell: Spell) -> tuple[np.ndarray, np.ndarray]:
        keys = np.ascontiguousarray(keys, np.uint64)
        with self._lock:
            while not (values := self._table.take(2 * find_slots(self._table, keys) + 1)).all():
                unknown = (values == 0).nonzero()[0]
                place_of = dict(zip(keys[unknown].tolist(), unknown.tolist(), strict=True))
                new = list(place_of.values())
                if self._n_types + len(new) > self._room:
                    self._clear(max(MAX_CACHED_TYPES, len(set(keys.tolist()))))
                else:
                    self._add(keys[new], *self._describe(spell(new)))
            return values.view(np.int64), self._rows

    def _clear(self, room: int) -> None:
        self._table = np.zeros((2 << room.bit_length(), 2), np.uint64)
        # No type has row 0, so no value is 0.
        self._rows = np.zeros((1, len(self.names)), np.uint32)
        self._room, self._n_types, self._n_rows = room, 0, 1

    def _add(self, keys: np.ndarray, rows: np.ndarray, sizes: np.ndarray) -> None:
        start, self._n_rows = self._n_rows, self._n_rows + len(rows)
        if self._n_rows > len(self._rows):
            self._rows = np.pad(self._rows, [(0, self._n_rows), (0, 0)])
        self._rows[start : self._n_rows] = rows
        self._n_types += len(keys)
        values = (start + offsets_of(sizes)[:-1] << _FIRST_ROW) + sizes
        # Of those that want the same empty slot, one gets it and the others try again.
        while len(keys):
            slots = find_slots(self._table, keys)
            self._table[slots, 0] = keys
            is_in = self._table[slots, 0] == keys
            self._table[slots[is_in], 1] = values[is_in]
            keys, values = keys[~is_in], values[~is_in]


class TypeColumns(TypeRows):
    """One row for each string. `describe` gives a hash or a small integer for each name."""

    def __init__(self, names: Sequence[str], describe: Callable[[str], Iterable[int]]):
        super().__init__(names, partial(_one_row_each, describe))

    def __call__(self, keys: np.ndarray, strings: StringStore) -> dict[str, np.ndarray]:
        return self.of_spelt(keys, partial(_texts_at, keys, strings))

    def of_spelt(self, keys: np.ndarray, spell: Spell) -> dict[str, np.ndarray]:
        """For keys that are not spaCy's."""
        places, rows = self._find(keys, spell)
        return self._columns(rows, places >> _FIRST_ROW)


def hashed_alone(text: str) -> tuple[int]:
    return (hash_string(text),)


def _one_row_each(describe: Callable[[str], Iterable[int]], texts: list[str]) -> Described:
    values = np.fromiter(chain.from_iterable(map(describe, texts)), np.uint64)
    return values.reshape(len(texts), -1), np.ones(len(texts), np.int64)


def _texts_at(keys: np.ndarray, strings: StringStore, places: list[int]) -> list[str]:
    return list(map(strings.__getitem__, keys[places].tolist()))
