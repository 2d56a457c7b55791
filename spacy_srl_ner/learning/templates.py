"""Feature templates, declared as text.

A template is a conjunction of atoms, separated by spaces. `head.tag` is a column of the token
in the slot `head`, `head[-1].tag` is that of its left neighbour, and a bare name such as
`distance` is a value supplied with each item. `bias` is the template with no atoms.
"""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

import numpy as np

from ..kernels.linear.hashing import Program, hash_items
from ..kernels.linear.scores import add_template_scores
from .tokens import Tokens, hash_texts
from .weights import Weights

_ATOM = re.compile(r"(?:(?P<slot>\w+)(?:\[(?P<offset>[+-]?\d+)\])?\.)?(?P<name>\w+)")


class Rows(Mapping[str, np.ndarray]):
    """Slots (int32) or values (uint32) that are the rows of one array already, as kernels need."""

    def __init__(self, names: tuple[str, ...], array: np.ndarray):
        self.names, self.array = names, array

    @classmethod
    def of(cls, arrays: Mapping[str, np.ndarray], dtype: type) -> "Rows":
        return cls(tuple(arrays), _stack(arrays, list(arrays), dtype))

    def __getitem__(self, name: str) -> np.ndarray:
        if name not in self.names:
            raise KeyError(name)
        return self.array[self.names.index(name)]

    def __iter__(self) -> Iterator[str]:
        return iter(self.names)

    def __len__(self) -> int:
        return len(self.names)


_NO_VALUES = Rows((), np.empty((0, 0), dtype=np.uint32))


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
        atoms = dict.fromkeys(atom for atoms in conjunctions for atom in atoms)
        compiled = sorted((self._compile(atom), atom) for atom in atoms)
        number = {atom: i for i, (_, atom) in enumerate(compiled)}
        width = 1 + max(map(len, conjunctions), default=0)
        members = [[number[atom] for atom in c] + [-1] * (width - len(c)) for c in conjunctions]
        self.program = Program(
            np.array([parts for parts, _ in compiled], dtype=np.int64).reshape(-1, 3),
            np.array(members, dtype=np.int64).reshape(-1, width),
            hash_texts(prefix + text for text in self.declared),
        )
        self._programs: dict[tuple[tuple[str, ...], ...], Program] = {}  # by the order of `Rows`

    def __len__(self) -> int:
        return len(self.declared)

    def hash(
        self,
        tokens: Tokens,
        slots: Mapping[str, np.ndarray],
        values: Mapping[str, np.ndarray] = _NO_VALUES,
    ) -> np.ndarray:
        """The (items, templates) features. Slots give a token per item, or -1 for none."""
        return hash_items(*self._arguments(tokens, slots, values))

    def add_scores(
        self,
        scores: np.ndarray,
        weights: Weights,
        tokens: Tokens,
        slots: Mapping[str, np.ndarray],
        values: Mapping[str, np.ndarray] = _NO_VALUES,
    ) -> np.ndarray:
        """Add the features' weights to float32 scores, (items,) or (items, classes), in place."""
        by_class = scores if scores.ndim == 2 else scores.reshape(-1, 1)
        arguments = self._arguments(tokens, slots, values)
        add_template_scores(by_class, weights.values, weights.scale, *arguments)
        return scores

    def _arguments(
        self, tokens: Tokens, slots: Mapping[str, np.ndarray], values: Mapping[str, np.ndarray]
    ) -> tuple[Program, np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        if type(slots) is not Rows:
            n_items = len(next(iter((slots or values).values())))
            slots = Rows(tuple(self.slots), _stack(slots, self.slots, np.int32, n_items))
        if type(values) is not Rows:
            values = Rows(tuple(self.values), _stack(values, self.values, np.uint32))
        order = slots.names, values.names
        if (program := self._programs.get(order)) is None:
            program = self._programs[order] = self._reordered(*order)
        columns = _stack(tokens.columns, self.columns, np.uint32)
        return program, columns, tokens.sentence_of, slots.array, values.array

    def _reordered(self, slots: tuple[str, ...], values: tuple[str, ...]) -> Program:
        _check_names(self.slots, slots)
        _check_names(self.values, values)
        atoms = self.program.atoms.tolist()
        for atom in atoms:
            if atom[0] < 0:
                atom[2] = values.index(self.values[atom[2]])
            else:
                atom[0] = slots.index(self.slots[atom[0]])
        return self.program._replace(atoms=np.array(atoms, dtype=np.int64).reshape(-1, 3))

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


def _check_names(wanted: Iterable[str], given: Collection[str]) -> None:
    for name in wanted:
        if name not in given:
            raise ValueError(f"A feature template reads '{name}', not one of {sorted(given)}.")


def _stack(
    arrays: Mapping[str, np.ndarray], names: Sequence[str], dtype: type, length: int = 0
) -> np.ndarray:
    if not names:
        return np.empty((0, length), dtype)
    try:
        rows = [arrays[name] for name in names]
    except KeyError:
        _check_names(names, arrays)
        raise
    return np.concatenate(rows, dtype=dtype, casting="unsafe").reshape(len(rows), len(rows[0]))


def each(name: str, tokens: Tokens) -> Rows:
    """One slot that each token fills in turn."""
    return Rows((name,), np.arange(len(tokens), dtype=np.int32)[None])
