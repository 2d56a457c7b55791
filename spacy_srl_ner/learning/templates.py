"""Feature templates, declared as text.

A template is a conjunction of atoms, separated by spaces. `head.tag` is a column of the token
in the slot `head`, `head[-1].tag` is that of its left neighbour, and a bare name such as
`distance` is a value supplied with each item. `bias` is the template with no atoms.
"""

import re
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from ..kernels.hashing import Program, hash_items
from .tokens import Tokens, hash_texts

_ATOM = re.compile(r"(?:(?P<slot>\w+)(?:\[(?P<offset>[+-]?\d+)\])?\.)?(?P<name>\w+)")


class Templates:
    """A list of templates, compiled for the kernels.

    `values` fixes the order of the item values, for kernels that fill them in during search.
    `prefix` keeps these features apart from the same templates of another list in one table.
    """

    def __init__(self, declared: Iterable[str], values: Sequence[str] = (), prefix: str = ""):
        self.declared = list(declared)
        self.prefix = prefix
        self.slots: list[str] = []
        self.columns: list[str] = []
        self.values = list(values)
        conjunctions = [[] if text == "bias" else text.split() for text in self.declared]
        atoms = list(dict.fromkeys(atom for atoms in conjunctions for atom in atoms))
        longest = max(map(len, conjunctions), default=0)
        members = np.full((len(conjunctions), longest), -1, dtype=np.int64)
        for row, conjunction in zip(members, conjunctions, strict=True):
            row[: len(conjunction)] = [atoms.index(atom) for atom in conjunction]
        compiled = np.array([self._compile(atom) for atom in atoms], dtype=np.int64).reshape(-1, 3)
        self.program = Program(compiled, members, hash_texts(prefix + t for t in self.declared))

    def __len__(self) -> int:
        return len(self.declared)

    def hash(
        self,
        tokens: Tokens,
        slots: Mapping[str, np.ndarray],
        values: Mapping[str, np.ndarray] | None = None,
    ) -> np.ndarray:
        """The (items, templates) features. Slots give a token per item, or -1 for none."""
        values = values or {}
        n_items = len(next(iter({**slots, **values}.values())))
        return hash_items(
            self.program,
            _stack(tokens.columns, self.columns, len(tokens), np.uint32),
            tokens.sentence_of,
            _stack(slots, self.slots, n_items, np.int32),
            _stack(values, self.values, n_items, np.uint32),
        )

    def _compile(self, atom: str) -> tuple[int, int, int]:
        match = _ATOM.fullmatch(atom)
        if match is None:
            raise ValueError(f"'{atom}' is no feature atom. Write slot[offset].column or a name.")
        if match["slot"] is None:
            return -1, 0, _number(self.values, match["name"])
        offset = int(match["offset"] or 0)
        return _number(self.slots, match["slot"]), offset, _number(self.columns, match["name"])


def _number(names: list[str], name: str) -> int:
    if name not in names:
        names.append(name)
    return names.index(name)


def _stack(
    arrays: Mapping[str, np.ndarray], names: list[str], length: int, dtype: type
) -> np.ndarray:
    stacked: np.ndarray = np.empty((len(names), length), dtype)
    for row, name in zip(stacked, names, strict=True):
        if name not in arrays:
            raise ValueError(f"A feature template reads '{name}', not one of {sorted(arrays)}.")
        row[:] = arrays[name]
    return stacked
