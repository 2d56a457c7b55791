"""Matrix products in which a row's result does not depend on the other rows.

BLAS sums in an order that varies with the matrices' sizes, so a sentence would score a little
differently alone and in a batch. Here each result is summed from left to right.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from ..compiler.arrays import empty
from ..compiler.jit import has_feature, inner, kernel, leaf
from ..compiler.lanes import WIDTH, call_llvm, load, repeat, store

_PANEL = 32  # columns at a time
_BLOCK = 64  # rows that go through all the panels together
# Rows at a time: as many as the vector registers hold.
_ROWS = 8 if has_feature("avx512f") else 2
_MATRIX = types.Array(types.float32, 2, "C")


@intrinsic(prefer_literal=True)
def _tile(typing: Any, n: Any, out: Any, at: Any, a: Any, row: Any, b: Any) -> Any:
    """out[row : row + n, at : at + _PANEL] += a[row : row + n] @ b, for one panel."""
    if not isinstance(n, types.IntegerLiteral):
        return None
    vector = ir.VectorType(ir.FloatType(), _PANEL)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        out, a, b = (context.make_array(_MATRIX)(context, builder, x) for x in arguments[1::2])
        at, row = arguments[2::2]

        def cell(matrix: Any, i: Any, j: Any, kind: Any = vector) -> Any:
            offset = builder.add(builder.mul(i, builder.extract_value(matrix.shape, 1)), j)
            return builder.bitcast(builder.gep(matrix.data, [offset]), kind.as_pointer())

        rows = [builder.add(row, row.type(i)) for i in range(n.literal_value)]
        sums = [
            cgutils.alloca_once_value(builder, builder.load(cell(out, i, at), align=4))
            for i in rows
        ]
        with cgutils.for_range(builder, builder.extract_value(a.shape, 1)) as loop:
            panel = builder.load(cell(b, loop.index, row.type(0)), align=4)
            for i, total in zip(rows, sums, strict=True):
                factor = builder.load(cell(a, i, loop.index, ir.FloatType()))
                operands = repeat(builder, factor, _PANEL), panel, builder.load(total)
                name = f"llvm.fmuladd.v{_PANEL}f32"
                builder.store(call_llvm(builder, name, vector, *operands), total)
        for i, total in zip(rows, sums, strict=True):
            builder.store(builder.load(total), cell(out, i, at), align=4)

    index = types.int64
    return types.void(n, _MATRIX, index, _MATRIX, index, _MATRIX), generate


def padded(size: int) -> int:
    """The least width from `size` up that `add_product` takes."""
    return -(-size // _PANEL) * _PANEL


@inner
def to_panels(b: np.ndarray) -> np.ndarray:
    """A matrix as (panels, rows, _PANEL), whose rows no longer compete for the same cache sets."""
    if b.shape[1] % _PANEL:
        raise ValueError("The matrices of a product do not fit each other.")
    panels = empty((b.shape[1] // _PANEL, len(b), _PANEL), np.float32)
    for k in range(len(b)):
        for j in range(0, b.shape[1], WIDTH):
            at = (j // _PANEL * len(b) + k) * _PANEL + j % _PANEL
            store(panels, at, load(b, k * b.shape[1] + j))
    return panels


@leaf
def add_rows_product(
    out: np.ndarray, a: np.ndarray, first: int, last: int, panels: np.ndarray
) -> None:
    """out[first:last] += a[first:last] @ the matrix of these panels."""
    for number in range(len(panels)):
        row, at, panel = first, number * _PANEL, panels[number]
        while row + _ROWS <= last:
            _tile(_ROWS, out, at, a, row, panel)
            row += _ROWS
        if _ROWS > 4 and row + 4 <= last:
            _tile(4, out, at, a, row, panel)
            row += 4
        if row + 2 <= last:
            _tile(2, out, at, a, row, panel)
            row += 2
        if row < last:
            _tile(1, out, at, a, row, panel)


@kernel
def add_product(out: np.ndarray, a: np.ndarray, b: np.ndarray) -> None:
    """out += a @ b, for contiguous float32 matrices. The width of `b` must be `padded`."""
    if a.shape[1] != len(b) or out.shape != (len(a), b.shape[1]):
        raise ValueError("The matrices of a product do not fit each other.")
    panels = to_panels(b)
    for first in range(0, len(a), _BLOCK):
        add_rows_product(out, a, first, min(first + _BLOCK, len(a)), panels)


def affine(a: np.ndarray, b: np.ndarray, bias: np.ndarray | float = 0.0) -> np.ndarray:
    """a @ b + bias."""
    out = np.empty((len(a), b.shape[1]), np.float32)
    out[:] = bias
    add_product(out, np.ascontiguousarray(a), b)
    return out
