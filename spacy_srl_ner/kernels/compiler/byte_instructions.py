"""Each kind of processor's fastest way to multiply bytes and sum the products, as LLVM code.

Every way is exact for bytes from -127 to 127, so all give the same sums. NARROW gives those too,
and sooner, for bytes that keep within its limits.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import llvmlite.binding as llvm
from llvmlite import ir

from .jit import has_feature, target
from .lanes import call_llvm, repeat

GROUP = 4  # products that one column takes at a time
# The limits of NARROW. No weight is larger than this, and in each span of a column, the first two
# products of every group must have a sum that fits 16 bits. So must the other two.
NARROW_WEIGHT, NARROW_SPAN = 64, 128

_I8, _I16, _I32 = map(ir.IntType, (8, 16, 32))
_DOT_PRODUCT = """
declare i32 @llvm.vector.reduce.add.v16i32(<16 x i32>)
define i32 @probe(<16 x i8> %a, <16 x i8> %b) {
  %x = sext <16 x i8> %a to <16 x i32>
  %y = sext <16 x i8> %b to <16 x i32>
  %products = mul <16 x i32> %x, %y
  %sum = call i32 @llvm.vector.reduce.add.v16i32(<16 x i32> %products)
  ret i32 %sum
}
"""


class Instructions(NamedTuple):
    # (builder, sums, GROUP inputs as one i32, GROUP weights for each column) to the new sums
    add_products: Callable[[Any, Any, Any, Any], Any]
    columns: int  # in one call
    rows: int  # whose sums the vector registers hold at once
    zero: int = 0  # the byte that stands for an input of 0
    is_paired: bool = False  # whether each column has two sums, side by side
    is_short: bool = False  # whether it has two of 16 bits, which wrap round, in place of each

    def no_sums(self) -> Any:
        return ir.VectorType(_I32, self.columns * (1 + self.is_paired))(None)

    def totals(self, builder: Any, sums: Any) -> Any:
        return _add_pairs(builder, sums) if self.is_paired else sums


def _vnni(builder: Any, sums: Any, group: Any, weights: Any) -> Any:
    count = sums.type.count
    operands = repeat(builder, group, count), builder.bitcast(weights, sums.type)
    return call_llvm(builder, f"llvm.x86.avx512.vpdpbusd.{32 * count}", sums.type, sums, *operands)


def _avx2(builder: Any, sums: Any, group: Any, weights: Any) -> Any:
    """One operand must be unsigned, and two products must fit 16 bits. Both hold once the inputs
    have passed their signs to the weights."""
    inputs, shorts = _beside(builder, group, weights), ir.VectorType(_I16, 16)
    sizes = call_llvm(builder, "llvm.abs.v32i8", inputs.type, inputs, ir.IntType(1)(0))
    signed = call_llvm(builder, "llvm.x86.avx2.psign.b", inputs.type, weights, inputs)
    pairs = call_llvm(builder, "llvm.x86.avx2.pmadd.ub.sw", shorts, sizes, signed)
    return builder.add(sums, widen_shorts(builder, builder.bitcast(pairs, sums.type)))


def _short_avx2(builder: Any, sums: Any, group: Any, weights: Any) -> Any:
    """One multiplication, where `_avx2` keeps the multipliers busy with three."""
    inputs, shorts = _beside(builder, group, weights), ir.VectorType(_I16, 16)
    pairs = call_llvm(builder, "llvm.x86.avx2.pmadd.ub.sw", shorts, inputs, weights)
    return builder.bitcast(builder.add(builder.bitcast(sums, shorts), pairs), sums.type)


def widen_shorts(builder: Any, sums: Any) -> Any:
    shorts = ir.VectorType(_I16, 16)
    operands = builder.bitcast(sums, shorts), shorts([1] * 16)
    return call_llvm(builder, "llvm.x86.avx2.pmadd.wd", sums.type, *operands)


def _sdot(builder: Any, sums: Any, group: Any, weights: Any) -> Any:
    operands = weights, _beside(builder, group, weights)
    return call_llvm(builder, "llvm.aarch64.neon.sdot.v4i32.v16i8", sums.type, sums, *operands)


def _neon(builder: Any, sums: Any, group: Any, weights: Any) -> Any:
    shorts = ir.VectorType(_I16, weights.type.count)
    factors = (builder.sext(x, shorts) for x in (_beside(builder, group, weights), weights))
    name = "llvm.aarch64.neon.saddlp.v4i32.v8i16"
    return builder.add(sums, call_llvm(builder, name, sums.type, builder.mul(*factors)))


def _portable(builder: Any, sums: Any, group: Any, weights: Any) -> Any:
    """The form that becomes one pmaddwd on any x86 processor."""
    count = weights.type.count
    shorts = builder.sext(
        builder.bitcast(group, ir.VectorType(_I8, GROUP)), ir.VectorType(_I16, GROUP)
    )
    repeated = repeat(builder, builder.bitcast(shorts, ir.IntType(64)), count // GROUP)
    inputs = builder.bitcast(repeated, ir.VectorType(_I16, count))
    factors = (builder.sext(x, ir.VectorType(_I32, count)) for x in (inputs, weights))
    return builder.add(sums, _add_pairs(builder, builder.mul(*factors)))


def _beside(builder: Any, group: Any, weights: Any) -> Any:
    """The group's bytes once for each column."""
    return builder.bitcast(repeat(builder, group, weights.type.count // GROUP), weights.type)


def _add_pairs(builder: Any, vector: Any) -> Any:
    count = vector.type.count
    halves = (ir.VectorType(_I32, count // 2)(list(range(first, count, 2))) for first in (0, 1))
    return builder.add(*(builder.shuffle_vector(vector, vector, half) for half in halves))


def _has_sdot() -> bool:
    """LLVM knows this from the processor's name and may not list it, so see what it emits."""
    triple, processor, features = target()
    machine = llvm.Target.from_triple(triple).create_target_machine(processor, features)
    return "sdot" in machine.emit_assembly(llvm.parse_assembly(_DOT_PRODUCT))


def _choose() -> Instructions:
    if has_feature("avx512vnni"):
        return Instructions(_vnni, columns=16, rows=8, zero=128)
    if has_feature("avxvnni"):
        return Instructions(_vnni, columns=8, rows=3, zero=128)
    if has_feature("avx2"):
        return Instructions(_avx2, columns=8, rows=2)
    if target()[0].startswith(("aarch64", "arm64")):
        if _has_sdot():
            return Instructions(_sdot, columns=4, rows=2)
        return Instructions(_neon, columns=2, rows=1, is_paired=True)
    return Instructions(_portable, columns=4, rows=1, is_paired=True)


INSTRUCTIONS = NARROW = _choose()
if INSTRUCTIONS.add_products is _avx2:
    NARROW = Instructions(_short_avx2, columns=8, rows=2, zero=128, is_short=True)
