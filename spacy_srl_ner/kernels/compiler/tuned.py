"""Compiling that reaches into numba, to compile less and to load sooner.

`jit` uses it only where `check` passes.
"""

import copy
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import numba
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.types import unliteral

from ..garbage import uncollected
from .cache import KernelCache
from .plain import OPTIONS


def kernel(function: Callable[..., Any], *, is_quiet: bool = False) -> Any:
    compiled = _compile(function, _KernelCompiler)
    compiled._cache = KernelCache(function, is_quiet)
    return compiled


def inner(function: Callable[..., Any]) -> Any:
    return _compile(function, _PartCompiler, no_cpython_wrapper=True)


def leaf(function: Callable[..., Any]) -> Any:
    return _compile(function, _PartCompiler, no_cpython_wrapper=True, _nrt=False)


def check() -> None:
    """Raise unless a small kernel can be compiled, stored, loaded and called from another.

    After the first run on a machine, this only loads the kernels.
    """
    times = leaf(lambda x, factor: x * factor)

    def double(x: int) -> int:
        return times(x, 2)

    first = kernel(double, is_quiet=True)(1)
    loaded = kernel(double, is_quiet=True)

    def quadruple(x: int) -> int:
        return loaded(loaded(x))

    if kernel(quadruple, is_quiet=True)(first) != 8:
        raise RuntimeError("a kernel gave the wrong result")


def _compile(function: Callable[..., Any], compiler: type, **options: bool) -> Any:
    settings = {**OPTIONS, "no_cfunc_wrapper": True, **options}
    compiled = numba.njit(pipeline_class=compiler, **settings)(function)
    # Numba would compile a function anew for each constant that a kernel passes to it.
    for_types = compiled.get_call_template
    compiled.get_call_template = lambda kinds, named: for_types(tuple(map(unliteral, kinds)), named)
    return compiled


class _KernelCompiler(Compiler):
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        with uncollected():
            self.state.library = _Kernel(self.state.targetctx.codegen(), function.__qualname__)
            self.state.library.enable_object_caching()
            return super().compile_extra(function)


class _PartCompiler(Compiler):
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        codegen = copy.copy(self.state.targetctx.codegen())
        codegen.set_env = lambda name, environment: None  # it has no address to be written to
        self.state.library = _Part(codegen, function.__qualname__)
        return super().compile_extra(function)


class _Kernel(JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        """Numba would also set up the passes for each function that is only declared."""
        if numba.version_info.short < (0, 62):  # it sets them up once, and needs the real module
            super()._optimize_functions(module)
            return
        defined = [function for function in module.functions if not function.is_declaration]
        module.data_layout = self._codegen._data_layout
        super()._optimize_functions(SimpleNamespace(functions=defined))


class _Part(_Kernel):
    """Code that is only ever copied into kernels, and so needs no machine code of its own."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0
