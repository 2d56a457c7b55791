"""Adding short rows of floats with vector instructions.

LLVM's own loop vectoriser is tuned for long loops, and leaves a row of 45 mostly to scalar code.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from .jit import leaf

_FLOATS = types.Array(types.float32, 1, "C")


@intrinsic(prefer_literal=True)
def _add_block(typing: Any, width: Any, target: Any, at: Any, source: Any, start: Any) -> Any:
    """target[at : at + width] += source[start : start + width], for a constant width."""
    if not isinstance(width, types.IntegerLiteral):
        return None
    pointer = ir.VectorType(ir.FloatType(), width.literal_value).as_pointer()

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        into, out_of = (
            builder.bitcast(
                builder.gep(context.make_array(_FLOATS)(context, builder, array).data, [index]),
                pointer,
            )
            for array, index in (arguments[1:3], arguments[3:5])
        )
        total = builder.fadd(builder.load(into, align=4), builder.load(out_of, align=4))
        builder.store(total, into, align=4)

    return types.void(width, _FLOATS, types.int64, _FLOATS, types.int64), generate


@intrinsic
def _prefetch(typing: Any, source: Any, at: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        data = context.make_array(_FLOATS)(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), cgutils.voidptr_t)
        flags = [cgutils.int32_t(flag) for flag in (0, 3, 1)]  # to read; to all caches; data
        kind = ir.FunctionType(ir.VoidType(), [address.type, *(flag.type for flag in flags)])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, *flags])

    return types.void(_FLOATS, types.int64), generate


@leaf
def prefetch_row(source: np.ndarray, start: int, length: int) -> None:
    """Start loading a row, so that the waits for many rows of a large table overlap."""
    for at in range(start & -16, start + length, 16):
        _prefetch(source, at)


@leaf
def add_row(target: np.ndarray, source: np.ndarray, start: int) -> None:
    """target += source[start : start + len(target)], for contiguous float32 arrays."""
    done = 0
    while done + 16 <= len(target):
        _add_block(16, target, done, source, start + done)
        done += 16
    while done + 4 <= len(target):
        _add_block(4, target, done, source, start + done)
        done += 4
    while done < len(target):
        _add_block(1, target, done, source, start + done)
        done += 1
