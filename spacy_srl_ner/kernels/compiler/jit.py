"""The ways in which this package compiles a function.

All compile on first use, and release the GIL. There is no `fastmath`: decoders mask with -inf, and
results must not depend on the batch.
"""

import warnings
from collections.abc import Callable
from types import ModuleType
from typing import Any, TypeVar, cast

import llvmlite.binding as llvm
import numba
import numpy as np

from . import plain

if numba.config.DISABLE_JIT:
    raise ImportError("spacy-srl-ner has no code that runs uncompiled. Unset NUMBA_DISABLE_JIT.")

Function = TypeVar("Function", bound=Callable[..., Any])

# Widens an array's element to the type of a kernel's other integers. Numba's int() keeps it narrow.
wide = cast(Callable[[Any], int], np.int64)


def _choose_compiler() -> ModuleType:
    try:
        from . import tuned

        tuned.check()
    except Exception as error:  # a change inside numba can show as any error
        cause = f"{type(error).__name__}: {error}".splitlines()[0]
        warnings.warn(
            f"spacy-srl-ner does not know the internals of numba {numba.__version__} ({cause}). "
            "It falls back to plain njit(cache=True), which gives the same results more slowly.",
            RuntimeWarning,
            stacklevel=2,
        )
        return plain
    return tuned


_compiler = _choose_compiler()


def kernel(function: Function) -> Function:
    """A function that Python can call. Its machine code is kept on disk."""
    return cast(Function, _compiler.kernel(function))


def inner(function: Function) -> Function:
    """A function that only kernels can call. It is optimised as a part of each."""
    return cast(Function, _compiler.inner(function))


def leaf(function: Function) -> Function:
    """A function that only kernels can call, and that neither makes nor returns an array.

    It skips reference counting, which otherwise costs an atomic operation for each array that
    a hot loop passes or slices.
    """
    return cast(Function, _compiler.leaf(function))


def target() -> tuple[str, str, str]:
    """LLVM's names for the platform, processor and features that kernels may count on."""
    try:
        from numba.core.registry import cpu_target

        triple, processor, features = cpu_target.target_context.codegen().magic_tuple()
    except (ImportError, AttributeError, TypeError, ValueError):
        return llvm.get_process_triple(), "generic", ""
    return triple, processor, features


def has_feature(name: str) -> bool:
    return f"+{name}" in target()[2].split(",")
