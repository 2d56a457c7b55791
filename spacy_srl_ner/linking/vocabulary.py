"""An indexed vocabulary: a folder of NumPy arrays, which are mapped and never read whole.

So it opens at once, and processes share the pages that they touch.
"""

import json
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np

from ..annotations.entities import ID_SEPARATOR
from ..kernels.linking.grams import Grams
from ..kernels.linking.near import WordIndex
from ..kernels.linking.search import Keys
from .entries import Origin
from .records import Blocks, Records

FORMAT_VERSION = 1
HEADER_FILE = "vocabulary.json"


class Traits(NamedTuple):
    packed: np.ndarray  # (concepts): its standing << 6 | whether it is several << 5 | its names


class Arrays(NamedTuple):
    keys: Keys
    words: WordIndex
    grams: Grams
    blocks: Blocks
    traits: Traits


class Description(NamedTuple):
    id: str
    name: str
    ancestors: str  # joined, the nearest first


class Vocabulary:
    def __init__(
        self, kind: str, origins: Sequence[Origin], organisms: Sequence[str], arrays: Arrays
    ):
        """`organisms` are those of the genes, by their number in the arrays."""
        for group in arrays:
            for array in group:
                array.flags.writeable = False  # as a mapped one is, so that kernels compile once
        self.kind, self.origins, self.organisms, self.arrays = kind, origins, organisms, arrays
        self.records = Records(arrays.blocks)
        self.describe = lru_cache(1 << 15)(self._describe)

    def __len__(self) -> int:
        return len(self.arrays.keys.uses)

    def _describe(self, concept: int) -> tuple[Description, ...]:
        """One, or more for a name that stands for several concepts."""
        records = [self.records.at(concept)]
        if ID_SEPARATOR in records[0].id:
            members = map(self.records.named, records[0].id.split(ID_SEPARATOR))
            records = [member for member in members if member]
        return tuple(
            Description(own.id, own.name, ID_SEPARATOR.join(self.records.ancestors(own)))
            for own in records
        )

    def write(self, folder: Path) -> None:
        folder.mkdir(parents=True)
        for group, arrays in self.arrays._asdict().items():
            for name, array in arrays._asdict().items():
                np.save(folder / f"{group}.{name}.npy", array, allow_pickle=False)
        header = {
            "format": FORMAT_VERSION,
            "kind": self.kind,
            "concepts": len(self),
            "origins": [origin._asdict() for origin in self.origins],
            "organisms": self.organisms,
            "bytes": {file.name: file.stat().st_size for file in sorted(folder.iterdir())},
        }
        (folder / HEADER_FILE).write_text(json.dumps(header, indent=2) + "\n", encoding="utf-8")

    @classmethod
    def open(cls, folder: Path) -> Self:
        try:
            header = json.loads((folder / HEADER_FILE).read_bytes())
            if header["format"] <= FORMAT_VERSION:
                groups = (
                    kind(*(_map(folder / f"{group}.{name}.npy", header) for name in kind._fields))
                    for group, kind in Arrays.__annotations__.items()
                )
                origins = [Origin(**origin) for origin in header["origins"]]
                return cls(header["kind"], origins, header["organisms"], Arrays(*groups))
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise ValueError(
                f"The vocabulary in {folder} is damaged ({error}). Install or build it again."
            ) from None
        raise ValueError(
            f"{folder} is in vocabulary format {header['format']}, and this release reads up to "
            f"format {FORMAT_VERSION}. Upgrade spacy-srl-ner."
        )


def _map(file: Path, header: dict[str, Any]) -> np.ndarray:
    # Kernels do not check their indices, so a file of another build must not reach them.
    if file.stat().st_size != header["bytes"][file.name]:
        raise ValueError(f"{file.name} is not of the size that was written")
    return np.asarray(np.load(file, mmap_mode="r", allow_pickle=False))
