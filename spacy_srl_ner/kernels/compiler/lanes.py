"""Explicit vector arithmetic, for use inside kernels.

LLVM's own vectoriser is tuned for long loops, and leaves a row of 45 mostly to scalar code. Here
a value of WIDTH floats is a type with + - * and /, which LLVM spreads over whatever registers the
processor has. `at` counts the elements of a contiguous array of any shape, and is never checked.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

WIDTH = 16

_INDEX = types.int64
_I32 = ir.IntType(32)


class Lanes(types.Type):
    def __init__(self, dtype: Any):
        self.dtype = dtype
        super().__init__(f"Lanes({dtype})")


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Lanes):
        element = manager.lookup(lanes.dtype).get_value_type()
        super().__init__(manager, lanes, ir.VectorType(element, WIDTH))


def padded_to_lanes(size: int) -> int:
    return -(-size // WIDTH) * WIDTH


def call_llvm(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    kind = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)


def repeat(builder: Any, value: Any, count: int = WIDTH) -> Any:
    """The IR for a vector of one value."""
    first = builder.insert_element(ir.VectorType(value.type, count)(ir.Undefined), value, _I32(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_I32, count)(None))


def address(context: Any, builder: Any, kind: Any, array: Any, at: Any, count: int = WIDTH) -> Any:
    """The IR for a pointer to `count` elements of an array."""
    if kind.layout != "C":
        raise TypeError("Vectors are read and written only in contiguous arrays.")
    element = builder.gep(context.make_array(kind)(context, builder, array).data, [at])
    vector = ir.VectorType(context.get_data_type(kind.dtype), count)
    return builder.bitcast(element, vector.as_pointer())


def _lanes_of(array: Any) -> Lanes:
    return Lanes(types.float64 if array.dtype == types.float64 else types.float32)


def _suffix(lanes: Lanes) -> str:
    return f"v{WIDTH}f{lanes.dtype.bitwidth}"


def _first_lanes(builder: Any, count: Any) -> Any:
    numbers = ir.VectorType(_I32, WIDTH)(list(range(WIDTH)))
    return builder.icmp_signed("<", numbers, repeat(builder, builder.trunc(count, _I32)))


def _convert(context: Any, builder: Any, value: Any, kind: Any, lanes: Lanes) -> Any:
    """Lanes of another precision, or a number, as these lanes."""
    if not isinstance(kind, Lanes):
        return repeat(builder, context.cast(builder, value, kind, lanes.dtype))
    resize = builder.fpext if kind.dtype.bitwidth < lanes.dtype.bitwidth else builder.fptrunc
    return resize(value, context.get_value_type(lanes))


@intrinsic
def load(typing: Any, array: Any, at: Any) -> Any:
    """WIDTH elements. Those of an int8 array become float32."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values = builder.load(address(context, builder, array, *arguments), align=1)
        if array.dtype == types.int8:
            return builder.sitofp(values, context.get_value_type(signature.return_type))
        return values

    return _lanes_of(array)(array, _INDEX), generate


@intrinsic
def load_first(typing: Any, array: Any, at: Any, count: Any, filler: Any) -> Any:
    """No more than `count` floats, and `filler` in the other lanes."""
    lanes = _lanes_of(array)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        source, others = address(context, builder, array, *arguments[:2]), arguments[3]
        others, mask = repeat(builder, others), _first_lanes(builder, arguments[2])
        name = f"llvm.masked.load.{_suffix(lanes)}.p0"
        return call_llvm(builder, name, others.type, source, _I32(4), mask, others)

    return lanes(array, _INDEX, _INDEX, lanes.dtype), generate


@intrinsic
def store(typing: Any, array: Any, at: Any, values: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        stored = _convert(context, builder, arguments[2], values, Lanes(array.dtype))
        builder.store(stored, address(context, builder, array, *arguments[:2]), align=1)

    return types.void(array, _INDEX, values), generate


@intrinsic
def store_first(typing: Any, array: Any, at: Any, count: Any, values: Any) -> Any:
    """Store no more than `count` lanes."""
    lanes = Lanes(array.dtype)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        stored = _convert(context, builder, arguments[3], values, lanes)
        target, count = address(context, builder, array, *arguments[:2]), arguments[2]
        name = f"llvm.masked.store.{_suffix(lanes)}.p0"
        # Before AVX-512, AMD's processors take ten times as long over a store that has a mask.
        with builder.if_else(builder.icmp_signed(">=", count, count.type(WIDTH))) as (whole, part):
            with whole:
                builder.store(stored, target, align=1)
            with part:
                mask = _first_lanes(builder, count)
                call_llvm(builder, name, ir.VoidType(), stored, target, _I32(4), mask)

    return types.void(array, _INDEX, _INDEX, values), generate


@intrinsic
def prefetch(typing: Any, array: Any, at: Any) -> Any:
    """Start loading an element, so that the waits for many rows of a large table overlap."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        source = builder.bitcast(address(context, builder, array, *arguments), cgutils.voidptr_t)
        flags = map(_I32, (0, 3, 1))  # to read; into all caches; data
        call_llvm(builder, "llvm.prefetch.p0", ir.VoidType(), source, *flags)

    return types.void(array, _INDEX), generate


def _spreading(lanes: Lanes) -> Any:
    def spread(typing: Any, number: Any) -> Any:
        return lanes(lanes.dtype), lambda context, builder, _, values: repeat(builder, values[0])

    return intrinsic(spread)


singles, doubles = _spreading(Lanes(types.float32)), _spreading(Lanes(types.float64))


def _lanewise(build: Callable[..., Any]) -> Callable[..., Any]:
    """An operation whose operands take the type of its first lanes. Numbers fill every lane."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lanes = next(kind for kind in signature.args if isinstance(kind, Lanes))
        pairs = zip(arguments, signature.args, strict=True)
        return build(builder, lanes, *(_convert(context, builder, *pair, lanes) for pair in pairs))

    return generate


def _define_operator(instruction: str, *operators: Callable[..., Any]) -> None:
    def result_type(left: Any, right: Any) -> Lanes | None:
        return next((kind for kind in (left, right) if isinstance(kind, Lanes)), None)

    generate = _lanewise(lambda builder, _, a, b: getattr(builder, instruction)(a, b))
    for symbol in operators:
        type_callable(symbol)(lambda context: result_type)
        for operands in ((Lanes, Lanes), (Lanes, types.Number), (types.Number, Lanes)):
            lower_builtin(symbol, *operands)(generate)


_define_operator("fadd", operator.add, operator.iadd)
_define_operator("fsub", operator.sub, operator.isub)
_define_operator("fmul", operator.mul, operator.imul)
_define_operator("fdiv", operator.truediv)


def _choosing(comparison: str) -> Callable[..., Any]:
    return lambda builder, _, a, b: builder.select(builder.fcmp_ordered(comparison, a, b), a, b)


@intrinsic
def maximum(typing: Any, a: Any, b: Any) -> Any:
    return a(a, b), _lanewise(_choosing(">"))


@intrinsic
def minimum(typing: Any, a: Any, b: Any) -> Any:
    return a(a, b), _lanewise(_choosing("<"))


@intrinsic
def multiply_add(typing: Any, a: Any, b: Any, c: Any) -> Any:
    """a * b + c, in one step where the processor can."""

    def build(builder: Any, lanes: Lanes, *operands: Any) -> Any:
        return call_llvm(builder, f"llvm.fmuladd.{_suffix(lanes)}", operands[0].type, *operands)

    return a(a, b, c), _lanewise(build)


@intrinsic
def square_root(typing: Any, a: Any) -> Any:
    def build(builder: Any, lanes: Lanes, values: Any) -> Any:
        return call_llvm(builder, f"llvm.sqrt.{_suffix(lanes)}", values.type, values)

    return a(a), _lanewise(build)


@intrinsic
def at_least(typing: Any, a: Any, b: Any) -> Any:
    """An integer with a bit for each lane in which a >= b."""

    def build(builder: Any, lanes: Lanes, *operands: Any) -> Any:
        bits = builder.bitcast(builder.fcmp_ordered(">=", *operands), ir.IntType(WIDTH))
        return builder.zext(bits, ir.IntType(64))

    return _INDEX(a, b), _lanewise(build)


@intrinsic
def lowest_bit(typing: Any, bits: Any) -> Any:
    """The place of the lowest bit that is set."""
    return _INDEX(_INDEX), lambda context, builder, _, x: builder.cttz(x[0], cgutils.false_bit)


def _folding(combine: Callable[..., Any], last_four: Callable[..., Any] | None = None) -> Any:
    """A reduction in a fixed order, half of the lanes onto the other half."""

    def build(builder: Any, lanes: Lanes, values: Any) -> Any:
        while (count := values.type.count // 2) > 0:
            halves = (ir.VectorType(_I32, count)(list(range(i, i + count))) for i in (0, count))
            low, high = (builder.shuffle_vector(values, values, half) for half in halves)
            step = last_four if last_four and count < 4 else combine
            values = step(builder, lanes, low, high)
        return builder.extract_element(values, _I32(0))

    def fold(typing: Any, a: Any) -> Any:
        return a.dtype(a), _lanewise(build)

    return intrinsic(fold)


largest = _folding(_choosing(">"))
total = _folding(lambda builder, _, a, b: builder.fadd(a, b))
# Of the four sums of every fourth lane.
largest_quarter = _folding(lambda builder, _, a, b: builder.fadd(a, b), _choosing(">"))


@intrinsic
def power_of_two(typing: Any, a: Any) -> Any:
    """2 ** a for float32 lanes from -126 to 127, within 2e-7 of it."""

    def build(builder: Any, lanes: Lanes, x: Any) -> Any:
        whole = call_llvm(builder, f"llvm.rint.{_suffix(lanes)}", x.type, x)
        rest, series = builder.fsub(x, whole), x.type(None)
        for coefficient in _TAYLOR:
            series = builder.fadd(builder.fmul(series, rest), x.type([coefficient] * WIDTH))
        integers = ir.VectorType(_I32, WIDTH)
        exponent = builder.shl(builder.fptosi(whole, integers), integers([23] * WIDTH))
        return builder.bitcast(builder.add(builder.bitcast(series, integers), exponent), x.type)

    return a(a), _lanewise(build)


_TAYLOR = [math.log(2) ** k / math.factorial(k) for k in range(6, -1, -1)]
