"""The layout of a table, and the sum of one read for each of an item's features.

A table has 2**bits weights and a margin of MAX_CLASSES more. The weight of a feature for class
c lies c places after the feature's own slot, so all its classes are one contiguous read. Weights
are float32, or int8 steps of some scale, with which four times as many stay in the CPU's cache.
"""

from functools import partial
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from ..compiler.jit import leaf, wide
from ..compiler.lanes import WIDTH, Lanes, address
from .hashing import SILENT

MAX_CLASSES = 4096

_PAST_LAST_SLOT = MAX_CLASSES + 1  # a table's length less this is the mask of its slots
_BYTES_IN_A_SHORT = 256  # that can be summed without overflow


@leaf
def slot_of(weights: np.ndarray, feature: Any) -> int:
    return wide(feature) & (len(weights) - _PAST_LAST_SLOT)


def _add_rows(
    context: Any, builder: Any, signature: Any, arguments: Any, begin: Any, end: Any, kind: Any
) -> Any:
    """The sum, as a vector of type `kind`, of the rows of the features from `begin` to `end`."""
    weights, features = signature.args[:2]
    table, items, first, stride, _, label = arguments
    index, total = first.type, cgutils.alloca_once_value(builder, kind(None))
    n_weights = context.make_array(weights)(context, builder, table).nitems
    mask = builder.sub(n_weights, index(_PAST_LAST_SLOT))
    with cgutils.for_range_slice(builder, begin, end, index(1)) as (k, _):
        place = builder.add(first, builder.mul(k, stride))
        cell = address(context, builder, features, items, place, 1)
        feature = builder.extract_element(builder.load(cell, align=4), index(0))
        with builder.if_then(builder.icmp_unsigned("!=", feature, feature.type(SILENT))):
            slot = builder.add(builder.and_(builder.zext(feature, index), mask), label)
            source = address(context, builder, weights, table, slot, kind.count)
            row, so_far = builder.load(source, align=1), builder.load(total)
            if weights.dtype == types.int8:
                builder.store(builder.add(so_far, builder.sext(row, kind)), total)
            else:
                builder.store(builder.fadd(so_far, row), total)
    return builder.load(total)


def _add_byte_rows(builder: Any, add_rows: Any, count: Any, floats: Any) -> Any:
    """In 16 bits, since converting each byte to a float would take longer than all the rest."""
    kept, most = cgutils.alloca_once_value(builder, floats(None)), count.type(_BYTES_IN_A_SHORT)
    with cgutils.for_range_slice(builder, count.type(0), count, most) as (begin, _):
        end = builder.add(begin, most)
        end = builder.select(builder.icmp_signed("<", end, count), end, count)
        sums = add_rows(begin, end, ir.VectorType(ir.IntType(16), floats.count))
        builder.store(builder.fadd(builder.load(kept), builder.sitofp(sums, floats)), kept)
    return builder.load(kept)


def _summing(n_parts: int) -> Any:
    """(weights, features, at, stride, count, label) to lanes for the classes from `label` on. The
    features lie `stride` apart from element `at` on."""
    size, part = n_parts * WIDTH, Lanes(types.float32)
    floats, places = ir.VectorType(ir.FloatType(), size), ir.VectorType(ir.IntType(32), WIDTH)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        add_rows, count = partial(_add_rows, context, builder, signature, arguments), arguments[4]
        if signature.args[0].dtype == types.int8:
            total = _add_byte_rows(builder, add_rows, count, floats)
        else:
            total = add_rows(count.type(0), count, floats)
        parts = [
            builder.shuffle_vector(total, total, places(list(range(i, i + WIDTH))))
            for i in range(0, size, WIDTH)
        ]
        return context.make_tuple(builder, signature.return_type, parts) if parts[1:] else total

    def sums(typing: Any, weights: Any, features: Any, at: Any, step: Any, n: Any, c: Any) -> Any:
        result = types.UniTuple(part, n_parts) if n_parts > 1 else part
        return result(weights, features, *[types.int64] * 4), generate

    return intrinsic(sums)


class_sums, two_class_sums = _summing(1), _summing(2)
