"""New arrays and unchecked indexing, for use inside kernels.

Numba compiles `np.empty` and its kin anew for each shape and type, which would be a tenth of all
compiling. These are written straight into the caller, and start on a cache line.
"""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from .alignment import CACHE_LINE


@intrinsic
def empty(typing: Any, shape: Any, dtype: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _allocate(context, builder, signature, arguments[0])._getvalue()

    return _array_type(shape, dtype)(shape, dtype), generate


@intrinsic
def full(typing: Any, shape: Any, value: Any, dtype: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, kind = _allocate(context, builder, signature, arguments[0]), dtype.dtype
        filler = context.cast(builder, arguments[1], value, kind)
        with cgutils.for_range(builder, array.nitems) as loop:
            context.pack_value(builder, kind, filler, builder.gep(array.data, [loop.index]))
        return array._getvalue()

    return _array_type(shape, dtype)(shape, value, dtype), generate


@intrinsic
def flat(typing: Any, array: Any) -> Any:
    """A pointer to a contiguous array's elements. Indexing it never tests for a negative index.

    It does not keep the array alive, so use it only on a function's own arguments.
    """
    if not (isinstance(array, types.Array) and array.layout == "C"):
        return None

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return context.make_array(array)(context, builder, arguments[0]).data

    element = types.uint8 if array.dtype == types.boolean else array.dtype
    return types.CPointer(element)(array), generate


def _array_type(shape: Any, dtype: Any) -> Any:
    return types.Array(dtype.dtype, len(shape) if isinstance(shape, types.BaseTuple) else 1, "C")


def _allocate(context: Any, builder: Any, signature: Any, shape: Any) -> Any:
    kind, shape_type = signature.return_type, signature.args[0]
    if isinstance(shape_type, types.BaseTuple):
        given = list(zip(cgutils.unpack_tuple(builder, shape), shape_type, strict=True))
    else:
        given = [(shape, shape_type)]
    sizes = [context.cast(builder, size, size_type, types.intp) for size, size_type in given]
    element = context.get_data_type(kind.dtype)
    strides = [context.get_constant(types.intp, context.get_abi_sizeof(element))]
    for size in reversed(sizes):
        strides.insert(0, builder.mul(strides[0], size))
    memory = context.nrt.meminfo_alloc_aligned(builder, strides[0], CACHE_LINE)
    cgutils.guard_memory_error(context, builder, memory, "A kernel ran out of memory.")
    array = context.make_array(kind)(context, builder)
    data = builder.bitcast(context.nrt.meminfo_data(builder, memory), element.as_pointer())
    return context.populate_array(
        array, data=data, shape=sizes, strides=strides[1:], itemsize=strides[-1], meminfo=memory
    )
