"""Matrix products in 8-bit integers, for weights that have stopped learning.

A matrix is rounded once, with a scale for each column, and an input row as it comes, with a scale
of its own. The sums are exact, so a row's result does not depend on the other rows.
"""

from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from ..compiler.arrays import empty, flat
from ..compiler.byte_instructions import GROUP, INSTRUCTIONS
from ..compiler.jit import inner, kernel, leaf
from ..compiler.lanes import WIDTH, address, largest, load, maximum, repeat, singles

PANEL = 2 * WIDTH  # columns at a time
BLOCK = 32  # rows rounded and multiplied at a time

_LARGEST = 127
_ROWS = INSTRUCTIONS.rows
_I8, _I32 = ir.IntType(8), ir.IntType(32)


class Matrix(NamedTuple):
    values: np.ndarray  # int8 (columns / PANEL, rows / GROUP, PANEL * GROUP)
    columns: np.ndarray  # (3, columns): each one's scale, what its inputs of 0 sum to, and its bias


class Inputs(NamedTuple):
    """Some rounded rows."""

    codes: np.ndarray  # bytes (rows, depth), counted from INSTRUCTIONS.zero
    scales: np.ndarray


def pack(weights: np.ndarray, bias: np.ndarray | float = 0.0) -> Matrix:
    depth, width = weights.shape
    if depth % WIDTH or width % PANEL:
        raise ValueError(f"A matrix of {depth} by {width} is no multiple of {WIDTH} by {PANEL}.")
    scales = np.abs(weights).max(axis=0, initial=1e-30) / np.float32(_LARGEST)
    rounded = np.rint(weights / scales)
    panels = rounded.astype(np.int8).reshape(depth // GROUP, GROUP, width // PANEL, PANEL)
    values = panels.transpose(2, 0, 3, 1).reshape(width // PANEL, depth // GROUP, PANEL * GROUP)
    columns = np.broadcast_arrays(scales, INSTRUCTIONS.zero * rounded.sum(axis=0), bias)
    return Matrix(np.ascontiguousarray(values), np.array(columns, dtype=np.float32))


@inner
def new_inputs(n_rows: int, matrix: Matrix) -> Inputs:
    codes = empty((n_rows, matrix.values.shape[1] * GROUP), np.uint8)
    return Inputs(codes, empty(n_rows, np.float32))


@leaf
def round_row(source: np.ndarray, at: int, inputs: Inputs, row: int) -> None:
    """Make the floats from element `at` on one row of the inputs."""
    depth, top = inputs.codes.shape[1], singles(1e-30)
    for k in range(0, depth, WIDTH):
        values = load(source, at + k)
        top = maximum(top, maximum(values, 0 - values))
    scale = flat(inputs.scales)[row] = largest(top) * np.float32(1 / _LARGEST)
    steps = np.float32(1) / scale
    for k in range(0, depth, WIDTH):
        _store_codes(inputs.codes, row * depth + k, load(source, at + k) * steps)


@leaf
def multiply(
    inputs: Inputs, n_rows: int, matrix: Matrix, column: int, out: np.ndarray, out_row: int
) -> None:
    """Set rows of `out` to the first inputs times the matrix's columns from `column` on, plus
    their biases. As many columns are used as `out` has."""
    for j in range(0, out.shape[1], PANEL):
        row = 0
        while row + _ROWS <= n_rows:
            _tile(_ROWS, inputs, row, matrix, column + j, out, (out_row + row) * out.shape[1] + j)
            row += _ROWS
        while row < n_rows:
            _tile(1, inputs, row, matrix, column + j, out, (out_row + row) * out.shape[1] + j)
            row += 1


@kernel
def project(vectors: np.ndarray, matrix: Matrix) -> np.ndarray:
    """vectors @ matrix + its bias."""
    out = empty((len(vectors), matrix.columns.shape[1]), np.float32)
    inputs = new_inputs(BLOCK, matrix)
    for first in range(0, len(vectors), BLOCK):
        size = min(BLOCK, len(vectors) - first)
        multiply_rows(vectors, first, size, inputs, matrix, out, first)
    return out


@leaf
def multiply_rows(
    vectors: np.ndarray,
    first: int,
    size: int,
    inputs: Inputs,
    matrix: Matrix,
    out: np.ndarray,
    out_row: int,
) -> None:
    """Round and `multiply` up to BLOCK rows of floats."""
    for i in range(size):
        round_row(vectors, (first + i) * vectors.shape[1], inputs, i)
    multiply(inputs, size, matrix, 0, out, out_row)


@intrinsic
def _store_codes(typing: Any, codes: Any, at: Any, values: Any) -> Any:
    """Round lanes from -127 to 127."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        # Conversion cuts towards 0, so it rounds only positive values rightly.
        positive = builder.fadd(arguments[2], arguments[2].type([128.5] * WIDTH))
        whole = builder.fptosi(positive, ir.VectorType(_I32, WIDTH))
        narrow = builder.trunc(whole, ir.VectorType(_I8, WIDTH))
        narrow = builder.add(narrow, narrow.type([INSTRUCTIONS.zero - 128] * WIDTH))
        builder.store(narrow, address(context, builder, codes, *arguments[:2]), align=1)

    return types.void(codes, types.int64, values), generate


@intrinsic(prefer_literal=True)
def _tile(
    typing: Any, n: Any, inputs: Any, row: Any, matrix: Any, column: Any, out: Any, at: Any
) -> Any:
    """`multiply` for a constant number of rows and one panel, into `out` from element `at` on."""
    if not isinstance(n, types.IntegerLiteral):
        return None
    lanes, zeros = INSTRUCTIONS.columns, INSTRUCTIONS.no_sums()

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        _, given, first_row, weights, first_column, target, target_at = arguments
        arrays = (
            *zip(inputs, cgutils.unpack_tuple(builder, given), strict=True),
            *zip(matrix, cgutils.unpack_tuple(builder, weights), strict=True),
            (out, target),
        )
        codes, scales, values, columns, result = arrays
        depth, n_columns, width = (
            builder.extract_value(context.make_array(kind)(context, builder, array).shape, 1)
            for kind, array in (codes, columns, result)
        )
        index = depth.type

        def cells(array: tuple[Any, Any], count: int, i: Any, stride: Any, *offsets: Any) -> Any:
            place = builder.mul(i, stride)
            for offset in offsets:
                place = builder.add(place, offset)
            return address(context, builder, *array, place, count)

        rows = [builder.add(first_row, index(i)) for i in range(n.literal_value)]
        firsts = range(0, PANEL, lanes)
        sums = [[cgutils.alloca_once_value(builder, zeros) for _ in firsts] for _ in rows]
        with cgutils.for_range_slice(builder, index(0), depth, index(GROUP)) as (k, _):
            panel = builder.mul(k, index(PANEL))
            loaded = [
                builder.load(
                    cells(values, GROUP * lanes, first_column, depth, panel, index(GROUP * j)),
                    align=1,
                )
                for j in firsts
            ]
            for i, totals in zip(rows, sums, strict=True):
                group = builder.bitcast(builder.load(cells(codes, 4, i, depth, k), align=1), _I32)
                for total, part in zip(totals, loaded, strict=True):
                    added = INSTRUCTIONS.add_products(builder, builder.load(total), group, part)
                    builder.store(added, total)
        for j, first in enumerate(firsts):
            scale, offset, bias = (
                builder.load(
                    cells(columns, lanes, index(i), n_columns, first_column, index(first)), align=4
                )
                for i in range(3)
            )
            for i, (source, totals) in enumerate(zip(rows, sums, strict=True)):
                whole = INSTRUCTIONS.totals(builder, builder.load(totals[j]))
                own = builder.load(cells(scales, 1, source, index(1)), align=4)
                factor = repeat(builder, builder.extract_element(own, _I32(0)), lanes)
                product = builder.fsub(builder.sitofp(whole, scale.type), offset)
                product = builder.fadd(builder.fmul(product, builder.fmul(scale, factor)), bias)
                place = cells(result, lanes, index(i), width, target_at, index(first))
                builder.store(product, place, align=4)

    index = types.int64
    return types.void(n, inputs, index, matrix, index, out, index), generate
