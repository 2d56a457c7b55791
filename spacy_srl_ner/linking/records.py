"""The identifiers, preferred names and ancestors of a vocabulary's concepts.

Concepts are numbered in the order of their identifiers. Each is a line of four cells between tabs,
and each block of lines is deflated alone, so that one can be read without the rest.
"""

import zlib
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..annotations.entities import ID_SEPARATOR
from .entries import Entry

_BLOCK = 32
_PRIMER_BYTES = 1 << 14
_RAW = -15  # zlib's code for a stream without a header
_REMEMBERED = 1 << 14


class Blocks(NamedTuple):
    first_ids: np.ndarray  # (blocks), as bytes
    offsets: np.ndarray  # (blocks + 1)
    data: np.ndarray
    primer: np.ndarray  # sample lines, to which every block can refer


class Record(NamedTuple):
    id: str
    name: str
    parents: str
    above: str


def pack_records(entries: Sequence[Entry]) -> Blocks:
    """The entries are sorted by identifier."""
    join = ID_SEPARATOR.join
    lines = [
        f"{e.id}\t{' '.join(e.name.split())}\t{join(e.parents)}\t{join(e.above)}".encode()
        for e in entries
    ]
    primer = b"\n".join(lines[:: len(lines) // 300 + 1])[-_PRIMER_BYTES:]
    blocks = []
    for start in range(0, len(lines), _BLOCK):
        packer = zlib.compressobj(9, wbits=_RAW, zdict=primer)
        blocks.append(packer.compress(b"\n".join(lines[start : start + _BLOCK])) + packer.flush())
    return Blocks(
        np.array([entry.id.encode() for entry in entries[::_BLOCK]]),
        np.cumsum([0, *map(len, blocks)], dtype=np.uint32),
        np.frombuffer(b"".join(blocks), np.uint8),
        np.frombuffer(primer, np.uint8),
    )


class Records:
    def __init__(self, blocks: Blocks):
        self._first_ids, self._primer = blocks.first_ids, blocks.primer.tobytes()
        self._offsets, self._data = blocks.offsets.data, blocks.data.data
        self.at = lru_cache(_REMEMBERED)(self._at)
        self.named = lru_cache(_REMEMBERED)(self._named)

    def _lines(self, block: int) -> list[bytes]:
        packed = self._data[self._offsets[block] : self._offsets[block + 1]]
        return zlib.decompressobj(_RAW, self._primer).decompress(packed).split(b"\n")

    def _at(self, number: int) -> Record:
        return Record(*self._lines(number // _BLOCK)[number % _BLOCK].decode().split("\t"))

    def _named(self, identifier: str) -> Record | None:
        wanted = identifier.encode()
        # A longer key would make NumPy copy the whole array.
        block = self._first_ids.searchsorted(wanted[: self._first_ids.itemsize], "right")
        wanted += b"\t"
        for line in self._lines(int(block) - 1) if block else ():
            if line.startswith(wanted):
                return Record(*line.decode().split("\t"))
        return None

    def ancestors(self, record: Record) -> list[str]:
        """The nearest first."""
        found, waiting = {record.id: None}, [record]
        for current in waiting:
            for parent in current.parents.split(ID_SEPARATOR) if current.parents else ():
                if parent not in found and (known := self.named(parent)):
                    waiting.append(known)
                found[parent] = None
            if current.above:
                found.update(dict.fromkeys(current.above.split(ID_SEPARATOR)))
        return list(found)[1:]
