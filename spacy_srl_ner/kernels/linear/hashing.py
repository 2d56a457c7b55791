"""Feature templates applied to whole batches.

Every value is a 32-bit hash or a small integer. Stored weights depend on these exact bits.
"""

from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from ..compiler.arrays import empty, flat
from ..compiler.jit import inner, kernel, leaf
from ..compiler.lanes import address, repeat

ABSENT = 0xFFFFFFFF  # a template that reads this value does not fire
NOBODY = 0xFFFFFFFE  # any attribute of an empty slot, such as the root's tag
BEFORE = 0xFFFFFFFD  # any attribute left of the sentence
AFTER = 0xFFFFFFFC  # any attribute right of the sentence
SILENT = 0  # the feature of a template that did not fire
BLOCK = 64  # items hashed at a time


class Program(NamedTuple):
    """Templates in the form that the kernels read."""

    # (atoms, 3): slot, offset, column; or -1, 0, row of the item values. They are sorted, so that
    # all the columns of one token come together.
    atoms: np.ndarray
    members: np.ndarray  # (templates, longest + 1): the atoms of each template, and then -1
    salts: np.ndarray  # (templates,)


def _mix(builder: Any, state: Any, value: Any) -> Any:
    def constant(number: int) -> Any:
        scalar = ir.IntType(32)(number)
        return repeat(builder, scalar, BLOCK) if isinstance(state.type, ir.VectorType) else scalar

    mixed = builder.xor(state, value)
    for factor, shift in ((0x9E3779B1, 15), (0x85EBCA6B, 13)):
        mixed = builder.mul(mixed, constant(factor))
        mixed = builder.xor(mixed, builder.lshr(mixed, constant(shift)))
    return mixed


@intrinsic
def combine(typing: Any, state: Any, value: Any) -> Any:
    """Fold a value into a hash, inside a kernel. Order matters."""
    signature = types.uint32(types.uint32, types.uint32)
    return signature, lambda context, builder, _, arguments: _mix(builder, *arguments)


@intrinsic
def _hash_template(
    typing: Any, work: Any, row: Any, salt: Any, members: Any, n_members: Any
) -> Any:
    """work[row] = the salt combined with each work[member] in turn, or SILENT beside an ABSENT."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        def cells(row: Any) -> Any:
            at = builder.mul(row, row.type(BLOCK))
            return address(context, builder, work, arguments[0], at, BLOCK)

        state = cgutils.alloca_once_value(builder, repeat(builder, arguments[2], BLOCK))
        vector = state.type.pointee
        top = cgutils.alloca_once_value(builder, vector(None))
        with cgutils.for_range(builder, arguments[4]) as loop:
            member = builder.load(builder.gep(arguments[3], [loop.index]))
            values, so_far = builder.load(cells(member), align=4), builder.load(top)
            builder.store(_mix(builder, builder.load(state), values), state)
            is_higher = builder.icmp_unsigned(">", values, so_far)
            builder.store(builder.select(is_higher, values, so_far), top)
        is_absent = builder.icmp_unsigned("==", builder.load(top), builder.not_(vector(None)))
        features = builder.select(is_absent, vector(None), builder.load(state))
        builder.store(features, cells(arguments[1]), align=4)

    return types.void(work, types.int64, types.uint32, members, types.int64), generate


@inner
def workspace(program: Program) -> np.ndarray:
    """Room for `hash_block`: a row for each atom, for each template, and for the tokens in use."""
    return empty((len(program.atoms) + len(program.salts) + 1, BLOCK), np.uint32)


@leaf
def hash_block(
    program: Program,
    columns: np.ndarray,
    sentence_of: np.ndarray,
    slots: np.ndarray,
    values: np.ndarray,
    first: int,
    size: int,
    work: np.ndarray,
) -> None:
    """Put the features of `size` items in work[atoms : atoms + templates, :size]."""
    atoms, cells, n_tokens = flat(program.atoms), flat(work), columns.shape[1]
    places = (len(work) - 1) * BLOCK
    found_slot = found_offset = -1
    is_run = False  # whether the tokens are consecutive, as they mostly are in a tagger
    for atom in range(len(program.atoms)):
        slot, offset, row = atoms[3 * atom], atoms[3 * atom + 1], atoms[3 * atom + 2]
        if slot < 0:
            for i in range(size):
                cells[atom * BLOCK + i] = flat(values)[row * values.shape[1] + first + i]
            continue
        if slot != found_slot or offset != found_offset:
            found_slot, found_offset = slot, offset
            _locate(sentence_of, slots, slot * slots.shape[1] + first, size, offset, work, places)
            is_run = size == BLOCK and _is_run(work, places)
        if is_run:
            _copy_block(columns, row * n_tokens + cells[places], work, atom * BLOCK)
            continue
        for i in range(size):
            place = cells[places + i]
            value = flat(columns)[row * n_tokens + (place if place < AFTER else 0)]
            cells[atom * BLOCK + i] = value if place < AFTER else place
    for template in range(len(program.salts)):
        members, n_members = flat(program.members[template]), 0
        while members[n_members] >= 0:
            n_members += 1
        row = len(program.atoms) + template
        _hash_template(work, row, flat(program.salts)[template], members, n_members)


@intrinsic
def _copy_block(typing: Any, source: Any, start: Any, target: Any, at: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        origin, first, copy, place = arguments
        block = builder.load(address(context, builder, source, origin, first, BLOCK), align=4)
        builder.store(block, address(context, builder, target, copy, place, BLOCK), align=4)

    return types.void(source, types.int64, target, types.int64), generate


@leaf
def _is_run(work: np.ndarray, at: int) -> bool:
    i = 1
    while i < BLOCK and flat(work)[at + i] == flat(work)[at] + i:
        i += 1
    return i == BLOCK


@leaf
def _locate(
    sentence_of: np.ndarray,
    slots: np.ndarray,
    first: int,
    size: int,
    offset: int,
    work: np.ndarray,
    at: int,
) -> None:
    """The token at an offset from each item's slot, or the value that stands in for it."""
    anchors, sentences, outside = flat(slots), flat(sentence_of), BEFORE if offset < 0 else AFTER
    if offset == 0:
        for i in range(size):
            flat(work)[at + i] = anchors[first + i] if anchors[first + i] >= 0 else NOBODY
        return
    for i in range(size):
        anchor = anchors[first + i]
        token = anchor + offset
        if anchor < 0:
            token = NOBODY
        elif not 0 <= token < len(sentence_of) or sentences[token] != sentences[anchor]:
            token = outside
        flat(work)[at + i] = token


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
    values: (values, items).
    """
    n_items, n_templates = slots.shape[1], len(program.salts)
    features, work = empty((n_items, n_templates), np.uint32), workspace(program)
    for first in range(0, n_items, BLOCK):
        size = min(BLOCK, n_items - first)
        hash_block(program, columns, sentence_of, slots, values, first, size, work)
        _transpose(work, len(program.atoms), size, features, first)
    return features


@leaf
def _transpose(work: np.ndarray, row: int, size: int, features: np.ndarray, first: int) -> None:
    n_templates = features.shape[1]
    for i in range(size):
        for k in range(n_templates):
            flat(features)[(first + i) * n_templates + k] = flat(work)[(row + k) * BLOCK + i]


@leaf
def hash_one(program: Program, values: np.ndarray, out: np.ndarray, at: int) -> int:
    """Put from out[at] on the features of one item made during search, from templates over item
    values alone. Returns where they end."""
    members, longest = flat(program.members), program.members.shape[1]
    for template in range(len(program.salts)):
        state, member, is_absent = flat(program.salts)[template], template * longest, False
        while members[member] >= 0:
            value = flat(values)[flat(program.atoms)[3 * members[member] + 2]]
            state, member = combine(state, value), member + 1
            is_absent |= value == ABSENT
        flat(out)[at + template] = SILENT if is_absent else state
    return at + len(program.salts)


@leaf
def bucket(count: int) -> int:
    """A signed count, exact up to 5 and ever coarser beyond."""
    size = abs(count)
    coarse = 6 + (size > 7) + (size > 10) + (size > 15) + (size > 25)
    return 2 * (size if size <= 5 else coarse) + (count < 0)
