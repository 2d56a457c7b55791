"""Matrix products in 8-bit integers, for weights that have stopped learning.

A matrix is rounded once, with a scale for each column, and an input row as it comes, with a scale
of its own. The sums are exact, so a row's result does not depend on the other rows.

A narrow matrix and its inputs are rounded to about 7 bits. Their norms are then so small that, by
the Cauchy-Schwarz inequality, no sum can pass the limits of the NARROW instructions.
"""

import math
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from ..compiler.alignment import aligned
from ..compiler.arrays import empty, flat, full
from ..compiler.byte_instructions import (
    GROUP,
    INSTRUCTIONS,
    NARROW,
    NARROW_SPAN,
    NARROW_WEIGHT,
    widen_shorts,
)
from ..compiler.jit import inner, kernel, leaf
from ..compiler.lanes import (
    WIDTH,
    address,
    largest,
    largest_quarter,
    load,
    maximum,
    prefetch,
    repeat,
    singles,
)

PANEL = 2 * WIDTH  # columns at a time
BLOCK = 32  # rows rounded and multiplied at a time

_LARGEST = 127
_ROWS_AHEAD = 8
_NARROW_NORM = 150  # of the weights in one short sum. The inputs have the rest of its range.
_ROUNDING_NORM = 5  # more than rounding can add to the norm of those inputs
_ROWS = INSTRUCTIONS.rows
_I8, _I32 = ir.IntType(8), ir.IntType(32)


class Matrix(NamedTuple):
    values: np.ndarray  # int8 (columns / PANEL, rows / GROUP, PANEL * GROUP)
    columns: np.ndarray  # (3, columns): each one's scale, what its inputs of 0 sum to, and its bias
    zero: int  # the byte that stands for an input of 0
    steps: float  # in the norm of the inputs to one short sum, at most
    # Where the sums are short, what each starts from: (columns / PANEL, spans, PANEL) pairs.
    starts: np.ndarray | None


class Inputs(NamedTuple):
    """Some rounded rows."""

    codes: np.ndarray  # bytes (rows, depth), counted from `zero`
    scales: np.ndarray
    zero: int
    steps: float


def pack(weights: np.ndarray, bias: np.ndarray | float = 0.0) -> Matrix:
    depth, width = weights.shape
    if depth % WIDTH or width % PANEL:
        raise ValueError(f"A matrix of {depth} by {width} is no multiple of {WIDTH} by {PANEL}.")
    scales = np.abs(weights).max(axis=0, initial=1e-30) / np.float32(_LARGEST)
    return _laid_out(np.rint(weights / scales), scales, bias, INSTRUCTIONS.zero)


def narrowed(matrix: Matrix) -> Matrix:
    """The matrix with fewer steps, in which AVX2 multiplies about twice as fast."""
    n_panels, n_groups, _ = matrix.values.shape
    values = matrix.values.reshape(n_panels, n_groups, PANEL, GROUP).transpose(1, 3, 0, 2)
    weights = values.reshape(n_groups * GROUP, n_panels * PANEL).astype(np.float32)
    norms = np.sqrt(_short_sums(np.square(weights)).max(axis=(0, 2)))
    steps = np.maximum(norms / (_NARROW_NORM - _ROUNDING_NORM), _LARGEST / NARROW_WEIGHT)
    rounded, (scales, _, bias) = np.rint(weights / steps), matrix.columns
    narrow = _laid_out(rounded, scales * steps, bias, 0 if NARROW.is_short else NARROW.zero)
    narrow = narrow._replace(zero=NARROW.zero, steps=(2**15 - 1) / _NARROW_NORM - _ROUNDING_NORM)
    if not NARROW.is_short:
        return narrow
    starts = (-NARROW.zero * _short_sums(rounded).astype(np.int32)).astype(np.int16)
    pairs = starts.reshape(len(starts), n_panels, 2 * PANEL).transpose(1, 0, 2)
    return narrow._replace(starts=aligned(pairs).view(np.int32))


def _short_sums(weights: np.ndarray) -> np.ndarray:
    """(spans, columns, 2) sums, as the NARROW instructions take them."""
    halves = weights.reshape(len(weights) // GROUP, 2, GROUP // 2, weights.shape[1]).sum(axis=2)
    spans = np.split(halves, range(NARROW_SPAN // GROUP, len(halves), NARROW_SPAN // GROUP))
    return np.array([span.sum(axis=0).T for span in spans])


def _laid_out(
    rounded: np.ndarray, scales: np.ndarray, bias: np.ndarray | float, zero: int
) -> Matrix:
    depth, width = rounded.shape
    panels = rounded.astype(np.int8).reshape(depth // GROUP, GROUP, width // PANEL, PANEL)
    values = panels.transpose(2, 0, 3, 1).reshape(width // PANEL, depth // GROUP, PANEL * GROUP)
    columns = np.broadcast_arrays(scales, zero * rounded.sum(axis=0), bias)
    return Matrix(aligned(values), aligned(np.array(columns, np.float32)), zero, np.inf, None)


@inner
def new_inputs(n_rows: int, matrix: Matrix) -> Inputs:
    codes = empty((n_rows, matrix.values.shape[1] * GROUP), np.uint8)
    return Inputs(codes, full(n_rows, 0, np.float32), matrix.zero, matrix.steps)


@leaf
def prefetch_row(rows: np.ndarray, row: int, width: int) -> None:
    for at in range(row * width, (row + 1) * width, WIDTH):
        prefetch(rows, at)


@leaf
def round_row(source: np.ndarray, at: int, inputs: Inputs, row: int) -> None:
    """Make the floats from element `at` on one row of the inputs."""
    depth, top, quarter = inputs.codes.shape[1], singles(1e-30), np.float32(0)
    for span in range(0, depth, NARROW_SPAN):
        squares = singles(0)
        for k in range(span, min(span + NARROW_SPAN, depth), WIDTH):
            values = load(source, at + k)
            top, squares = maximum(top, maximum(values, 0 - values)), squares + values * values
        quarter = max(quarter, largest_quarter(squares))
    scale = largest(top) * np.float32(1 / _LARGEST)
    if inputs.steps < np.inf:
        scale = max(scale, np.float32(math.sqrt(2 * quarter) / inputs.steps))
    flat(inputs.scales)[row], steps = scale, np.float32(1) / scale
    for k in range(0, depth, WIDTH):
        _store_codes(inputs.codes, row * depth + k, load(source, at + k) * steps, inputs.zero)


@leaf
def whole_tiles(n_rows: int) -> int:
    """A tile with rows that nobody reads is still quicker than three rows one by one."""
    return n_rows + (-n_rows % _ROWS if n_rows % _ROWS >= 3 else 0)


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
        prefetch_row(vectors, first + i + _ROWS_AHEAD, vectors.shape[1])
        round_row(vectors, (first + i) * vectors.shape[1], inputs, i)
    multiply(inputs, size, matrix, 0, out, out_row)


@intrinsic
def _store_codes(typing: Any, codes: Any, at: Any, values: Any, zero: Any) -> Any:
    """Round lanes from -127 to 127."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        # Conversion cuts towards 0, so it rounds only positive values rightly.
        positive = builder.fadd(arguments[2], arguments[2].type([128.5] * WIDTH))
        whole = builder.fptosi(positive, ir.VectorType(_I32, WIDTH))
        shift = builder.sub(builder.trunc(arguments[3], _I8), _I8(-128))
        small = builder.add(builder.trunc(whole, ir.VectorType(_I8, WIDTH)), repeat(builder, shift))
        builder.store(small, address(context, builder, codes, *arguments[:2]), align=1)

    return types.void(codes, types.int64, values, types.int64), generate


@intrinsic(prefer_literal=True)
def _tile(
    typing: Any, n: Any, inputs: Any, row: Any, matrix: Any, column: Any, out: Any, at: Any
) -> Any:
    """`multiply` for a constant number of rows and one panel, into `out` from element `at` on."""
    if not isinstance(n, types.IntegerLiteral):
        return None
    is_short = matrix[-1] != types.none
    instructions = NARROW if is_short else INSTRUCTIONS
    lanes, zeros = instructions.columns, instructions.no_sums()

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        _, given, first_row, weights, first_column, target, target_at = arguments
        codes, scales, *_ = zip(inputs, cgutils.unpack_tuple(builder, given), strict=True)
        values, columns, *_, starts = zip(
            matrix, cgutils.unpack_tuple(builder, weights), strict=True
        )
        result = out, target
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

        def add_products(begin: Any, end: Any, initial: list[Any]) -> list[list[Any]]:
            sums = [[cgutils.alloca_once_value(builder, each) for each in initial] for _ in rows]

            def add_group(k: Any) -> None:
                place = builder.add(builder.mul(first_column, depth), builder.mul(k, index(PANEL)))
                loaded = [
                    builder.load(
                        cells(values, GROUP * lanes, index(j), index(GROUP), place), align=1
                    )
                    for j in firsts
                ]
                for i, totals in zip(rows, sums, strict=True):
                    group = builder.load(cells(codes, GROUP, i, depth, k), align=1)
                    for total, part in zip(totals, loaded, strict=True):
                        operands = builder.load(total), builder.bitcast(group, _I32), part
                        builder.store(instructions.add_products(builder, *operands), total)

            # Short sums come so fast that counting each group would slow them.
            step = WIDTH if is_short else GROUP
            with cgutils.for_range_slice(builder, begin, end, index(step)) as (k, _):
                for offset in range(0, step, GROUP):
                    add_group(builder.add(k, index(offset)))
            return sums

        if is_short:
            sums = [[cgutils.alloca_once_value(builder, zeros) for _ in firsts] for _ in rows]
            n_spans = builder.udiv(builder.add(depth, index(NARROW_SPAN - 1)), index(NARROW_SPAN))
            with cgutils.for_range_slice(builder, index(0), depth, index(NARROW_SPAN)) as (k, span):
                end, at = builder.add(k, index(NARROW_SPAN)), builder.mul(span, index(PANEL))
                end = builder.select(builder.icmp_signed("<", end, depth), end, depth)
                initial = [
                    cells(starts, lanes, first_column, n_spans, at, index(j)) for j in firsts
                ]
                shorts = add_products(k, end, [builder.load(each, align=4) for each in initial])
                for total, short in zip(chain(*sums), chain(*shorts), strict=True):
                    whole = widen_shorts(builder, builder.load(short))
                    builder.store(builder.add(builder.load(total), whole), total)
        else:
            sums = add_products(index(0), depth, [zeros for _ in firsts])
        for j, first in enumerate(firsts):
            scale, offset, bias = (
                builder.load(
                    cells(columns, lanes, index(i), n_columns, first_column, index(first)), align=4
                )
                for i in range(3)
            )
            for i, (source, totals) in enumerate(zip(rows, sums, strict=True)):
                whole = instructions.totals(builder, builder.load(totals[j]))
                own = builder.load(cells(scales, 1, source, index(1)), align=4)
                factor = repeat(builder, builder.extract_element(own, _I32(0)), lanes)
                product = builder.fsub(builder.sitofp(whole, scale.type), offset)
                product = builder.fadd(builder.fmul(product, builder.fmul(scale, factor)), bias)
                place = cells(result, lanes, index(i), width, target_at, index(first))
                builder.store(product, place, align=4)

    index = types.int64
    return types.void(n, inputs, index, matrix, index, out, index), generate
