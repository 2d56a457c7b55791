"""The ways in which this package compiles a function.

All compile on first use, and release the GIL. There is no `fastmath`: decoders mask with -inf, and
results must not depend on the batch.
"""

import copy
import gc
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.registry import cpu_target
from numba.core.types import unliteral

from .cache import KernelCache

if numba.config.DISABLE_JIT:
    raise ImportError("spacy-srl-ner has no code that runs uncompiled. Unset NUMBA_DISABLE_JIT.")

Function = TypeVar("Function", bound=Callable[..., Any])

# Widens an array's element to the type of a kernel's other integers. Numba's int() keeps it narrow.
wide = cast(Callable[[Any], int], np.int64)


def kernel(function: Function) -> Function:
    """A function that Python can call. Its machine code is kept on disk."""
    compiled = _compile(function, _KernelCompiler)
    compiled._cache = KernelCache(function)
    return cast(Function, compiled)


def inner(function: Function) -> Function:
    """A function that only kernels can call. It is optimised as a part of each."""
    return cast(Function, _compile(function, _PartCompiler, no_cpython_wrapper=True))


def leaf(function: Function) -> Function:
    """An `inner` function that neither makes nor returns an array.

    It skips reference counting, which otherwise costs an atomic operation for each array that
    a hot loop passes or slices.
    """
    return cast(Function, _compile(function, _PartCompiler, no_cpython_wrapper=True, _nrt=False))


def target() -> tuple[str, str, str]:
    """LLVM's names for the platform, processor and features that kernels are compiled for."""
    return cpu_target.target_context.codegen().magic_tuple()


def has_feature(name: str) -> bool:
    return f"+{name}" in target()[2].split(",")


def _compile(function: Callable[..., Any], compiler: type, **options: bool) -> Any:
    settings = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, **options}
    compiled = numba.njit(pipeline_class=compiler, **settings)(function)
    # Numba would compile a function anew for each constant that a kernel passes to it.
    for_types = compiled.get_call_template
    compiled.get_call_template = lambda kinds, named: for_types(tuple(map(unliteral, kinds)), named)
    return compiled


class _KernelCompiler(Compiler):
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        # Searching spaCy's objects for garbage would take a sixth of the time.
        was_collecting = gc.isenabled()
        gc.disable()
        try:
            return super().compile_extra(function)
        finally:
            if was_collecting:
                gc.enable()


class _PartCompiler(Compiler):
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        codegen = copy.copy(self.state.targetctx.codegen())
        codegen.set_env = lambda name, environment: None  # it has no address to be written to
        self.state.library = _Part(codegen, function.__qualname__)
        return super().compile_extra(function)


class _Part(JITCodeLibrary):
    """Code that is only ever copied into kernels, and so needs no machine code of its own."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0
