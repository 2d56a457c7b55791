"""The ways in which this package compiles a function.

All compile on first use, and keep the machine code on disk where a cache folder is writable.
There is no `fastmath`: decoders mask with -inf, and results must not depend on the batch.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])

# Widens an array's element to the type of a kernel's other integers. Numba's int() keeps it narrow.
wide = cast(Callable[[Any], int], np.int64)


def kernel(function: Function) -> Function:
    return _compile(function)


def inner(function: Function) -> Function:
    """A kernel that only other kernels can call. Having no Python entry, it compiles faster."""
    return _compile(function, no_cpython_wrapper=True)


def leaf(function: Function) -> Function:
    """An `inner` kernel that neither makes nor returns an array.

    It skips reference counting, which otherwise costs an atomic operation for each array that
    a hot loop passes or slices.
    """
    return _compile(function, no_cpython_wrapper=True, _nrt=False)


def _compile(function: Function, **options: bool) -> Function:
    settings = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, **options}
    try:
        return cast(Function, numba.njit(cache=True, **settings)(function))
    except RuntimeError:
        return cast(Function, numba.njit(**settings)(function))
