"""Feature templates applied to whole batches.

Every value is a 32-bit hash or a small integer. Stored weights depend on these exact bits.
"""

from typing import Any, NamedTuple

import numpy as np

from .jit import kernel, leaf

ABSENT = 0xFFFFFFFF  # a template that reads this value does not fire
NOBODY = 0xFFFFFFFE  # any attribute of an empty slot, such as the root's tag
BEFORE = 0xFFFFFFFD  # any attribute left of the sentence
AFTER = 0xFFFFFFFC  # any attribute right of the sentence
SILENT = 0  # the feature of a template that did not fire
_BLOCK = 256


class Program(NamedTuple):
    """Templates in the form that the kernels read."""

    atoms: np.ndarray  # (atoms, 3): slot, offset, column; or -1, 0, row of the item values
    members: np.ndarray  # (templates, longest): the atoms of each template, padded with -1
    salts: np.ndarray  # (templates,)


@kernel
def combine(state: Any, value: Any) -> np.uint32:
    """Fold a value into a hash. Order matters."""
    mixed = np.uint32(np.uint32(np.uint32(state) ^ np.uint32(value)) * np.uint32(0x9E3779B1))
    mixed = np.uint32(mixed ^ (mixed >> np.uint32(15)))
    mixed = np.uint32(mixed * np.uint32(0x85EBCA6B))
    return np.uint32(mixed ^ (mixed >> np.uint32(13)))


@kernel
def hash_items(
    program: Program,
    columns: np.ndarray,
    sentence_of: np.ndarray,
    slots: np.ndarray,
    values: np.ndarray,
) -> np.ndarray:
    """The (items, templates) features of a batch.

    columns: (attributes, tokens). slots: (slots, items) token indices, or -1.
    values: (values, items). Working a block of items at a time lets the hashing vectorise.
    """
    n_items = slots.shape[1]
    features = np.empty((n_items, len(program.salts)), np.uint32)
    gathered = np.empty((len(program.atoms), _BLOCK), np.uint32)
    state = np.empty(_BLOCK, np.uint32)
    keep = np.empty(_BLOCK, np.uint32)
    for first in range(0, n_items, _BLOCK):
        size = min(_BLOCK, n_items - first)
        for atom in range(len(program.atoms)):
            slot, offset, row = program.atoms[atom]
            if slot < 0:
                for i in range(size):
                    gathered[atom, i] = values[row, np.uint64(first + i)]
            else:
                anchors = slots[slot, first : first + size]
                _gather(columns[row], sentence_of, anchors, offset, gathered[atom])
        for template in range(len(program.salts)):
            for i in range(size):
                state[i] = program.salts[template]
                keep[i] = ABSENT
            for member in range(program.members.shape[1]):
                atom = program.members[template, member]
                if atom < 0:
                    break
                source = gathered[atom]
                for i in range(size):
                    state[i] = combine(state[i], source[i])
                    keep[i] = keep[i] if source[i] != ABSENT else np.uint32(SILENT)
            for i in range(size):
                features[np.uint64(first + i), template] = state[i] & keep[i]
    return features


@leaf
def _gather(
    column: np.ndarray, sentence_of: np.ndarray, anchors: np.ndarray, offset: int, out: np.ndarray
) -> None:
    outside = BEFORE if offset < 0 else AFTER
    for i in range(len(anchors)):
        anchor = anchors[i]
        token = anchor + offset
        if anchor < 0:
            out[i] = NOBODY
        elif offset == 0 or (
            0 <= token < len(column)
            and sentence_of[np.uint64(token)] == sentence_of[np.uint64(anchor)]
        ):
            out[i] = column[np.uint64(token)]
        else:
            out[i] = outside


@leaf
def hash_one(program: Program, values: np.ndarray, out: np.ndarray) -> None:
    """The features of one item made during search, from templates over item values alone."""
    for template in range(len(program.salts)):
        state = program.salts[template]
        for member in range(program.members.shape[1]):
            atom = program.members[template, member]
            if atom < 0:
                break
            value = values[program.atoms[atom, 2]]
            if value == ABSENT:
                state = np.uint32(SILENT)
                break
            state = combine(state, value)
        out[template] = state


@kernel
def bucket(count: int) -> int:
    """A signed count, exact up to 5 and ever coarser beyond."""
    size = abs(count)
    if size > 5:
        size = 6 if size <= 7 else 7 if size <= 10 else 8 if size <= 15 else 9 if size <= 25 else 10
    return 2 * size + (count < 0)
