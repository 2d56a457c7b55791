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

from .arrays import empty
from .jit import has_feature, kernel

_PANEL = 32  # columns at a time
# Rows at a time: as many as the vector registers hold.
_ROWS = 8 if has_feature("avx512f") else 2
_MATRIX = types.Array(types.float32, 2, "C")


@intrinsic(prefer_literal=True)
def _tile(typing: Any, n: Any, out: Any, at: Any, a: Any, row: Any, b: Any, column: Any) -> Any:
    """out[row : row + n, at : at + _PANEL] += a[row : row + n] @ b[:, column : column + _PANEL]."""
    if not isinstance(n, types.IntegerLiteral):
        return None
    vector = ir.VectorType(ir.FloatType(), _PANEL)
    first_lane = ir.Constant(ir.VectorType(ir.IntType(32), _PANEL), None)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        out, a, b = (context.make_array(_MATRIX)(context, builder, x) for x in arguments[1::2])
        at, row, column = arguments[2::2]
        add_product = cgutils.get_or_insert_function(
            builder.module, ir.FunctionType(vector, [vector] * 3), f"llvm.fmuladd.v{_PANEL}f32"
        )

        def cell(matrix: Any, i: Any, j: Any, kind: Any = vector) -> Any:
            offset = builder.add(builder.mul(i, builder.extract_value(matrix.shape, 1)), j)
            return builder.bitcast(builder.gep(matrix.data, [offset]), kind.as_pointer())

        rows = [builder.add(row, row.type(i)) for i in range(n.literal_value)]
        sums = [
            cgutils.alloca_once_value(builder, builder.load(cell(out, i, at), align=4))
            for i in rows
        ]
        with cgutils.for_range(builder, builder.extract_value(a.shape, 1)) as loop:
            panel = builder.load(cell(b, loop.index, column), align=4)
            for i, total in zip(rows, sums, strict=True):
                factor = builder.load(cell(a, i, loop.index, ir.FloatType()))
                lane = builder.insert_element(vector(ir.Undefined), factor, ir.IntType(32)(0))
                spread = builder.shuffle_vector(lane, lane, first_lane)
                builder.store(
                    builder.call(add_product, [spread, panel, builder.load(total)]), total
                )
        for i, total in zip(rows, sums, strict=True):
            builder.store(builder.load(total), cell(out, i, at), align=4)

    index = types.int64
    return types.void(n, _MATRIX, index, _MATRIX, index, _MATRIX, index), generate


def padded(size: int) -> int:
    """The least width from `size` up that `add_product` takes."""
    return -(-size // _PANEL) * _PANEL


@kernel
def add_product(out: np.ndarray, a: np.ndarray, b: np.ndarray) -> None:
    """out += a @ b, for contiguous float32 matrices. The width of `b` must be `padded`."""
    if b.shape[1] % _PANEL or a.shape[1] != len(b) or out.shape != (len(a), b.shape[1]):
        raise ValueError("The matrices of a product do not fit each other.")
    # A panel that many rows will read is copied, as its rows would compete for the same cache sets.
    is_copied = len(a) > 4 * _ROWS
    panel = empty((len(b), _PANEL), np.float32) if is_copied else b
    for first in range(0, len(a), 256):
        last = min(first + 256, len(a))
        for at in range(0, b.shape[1], _PANEL):
            for k in range(len(b) if is_copied else 0):
                for j in range(_PANEL):
                    panel[k, j] = b[k, np.uint64(at + j)]
            row, column = first, 0 if is_copied else at
            while row + _ROWS <= last:
                _tile(_ROWS, out, at, a, row, panel, column)
                row += _ROWS
            if _ROWS > 4 and row + 4 <= last:
                _tile(4, out, at, a, row, panel, column)
                row += 4
            while row + 2 <= last:
                _tile(2, out, at, a, row, panel, column)
                row += 2
            if row < last:
                _tile(1, out, at, a, row, panel, column)


def affine(a: np.ndarray, b: np.ndarray, bias: np.ndarray | float = 0.0) -> np.ndarray:
    """a @ b + bias."""
    out = np.empty((len(a), b.shape[1]), np.float32)
    out[:] = bias
    add_product(out, np.ascontiguousarray(a), b)
    return out
