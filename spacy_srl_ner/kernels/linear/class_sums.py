"""An item's scores for some consecutive classes: the sum of one read for each of its features."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from ..compiler.lanes import WIDTH, Lanes, address
from .hashing import SILENT

MAX_CLASSES = 4096

_BYTES_IN_A_SHORT = 256  # that can be summed without overflow


def _summing(n_parts: int) -> Any:
    """(weights, features, at, stride, count, label) to lanes for the classes from `label` on. The
    features lie `stride` apart from element `at` on."""
    size, part = n_parts * WIDTH, Lanes(types.float32)
    floats, shorts = ir.VectorType(ir.FloatType(), size), ir.VectorType(ir.IntType(16), size)

    def sums(typing: Any, weights: Any, features: Any, at: Any, step: Any, n: Any, c: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            table, items, first, stride, count, label = arguments
            index, n_weights = (
                count.type,
                context.make_array(weights)(context, builder, table).nitems,
            )
            mask = builder.sub(n_weights, index(MAX_CLASSES + 1))

            def add_rows(begin: Any, end: Any, kind: Any) -> Any:
                total = cgutils.alloca_once_value(builder, kind(None))
                with cgutils.for_range_slice(builder, begin, end, index(1)) as (k, _):
                    place = builder.add(first, builder.mul(k, stride))
                    cell = address(context, builder, features, items, place, 1)
                    feature = builder.extract_element(builder.load(cell, align=4), index(0))
                    with builder.if_then(
                        builder.icmp_unsigned("!=", feature, feature.type(SILENT))
                    ):
                        slot = builder.add(builder.and_(builder.zext(feature, index), mask), label)
                        source = address(context, builder, weights, table, slot, size)
                        row, so_far = builder.load(source, align=1), builder.load(total)
                        if kind is shorts:
                            builder.store(builder.add(so_far, builder.sext(row, shorts)), total)
                        else:
                            builder.store(builder.fadd(so_far, row), total)
                return builder.load(total)

            if weights.dtype == types.int8:
                # Converting each byte to a float would take longer than all the rest.
                kept, most = (
                    cgutils.alloca_once_value(builder, floats(None)),
                    index(_BYTES_IN_A_SHORT),
                )
                with cgutils.for_range_slice(builder, index(0), count, most) as (begin, _):
                    end = builder.add(begin, most)
                    end = builder.select(builder.icmp_signed("<", end, count), end, count)
                    more = builder.sitofp(add_rows(begin, end, shorts), floats)
                    builder.store(builder.fadd(builder.load(kept), more), kept)
                total = builder.load(kept)
            else:
                total = add_rows(index(0), count, floats)
            places = ir.VectorType(ir.IntType(32), WIDTH)
            parts = [
                builder.shuffle_vector(total, total, places(list(range(i, i + WIDTH))))
                for i in range(0, size, WIDTH)
            ]
            return context.make_tuple(builder, signature.return_type, parts) if parts[1:] else total

        result = types.UniTuple(part, n_parts) if n_parts > 1 else part
        return result(weights, features, *[types.int64] * 4), generate

    return intrinsic(sums)


class_sums, two_class_sums = _summing(1), _summing(2)
