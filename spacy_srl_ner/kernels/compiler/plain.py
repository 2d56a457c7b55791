"""Compiling through numba's public interface alone, for a numba that `tuned` does not fit."""

from collections.abc import Callable
from typing import Any

import numba

OPTIONS = {"nogil": True, "error_model": "numpy"}


def kernel(function: Callable[..., Any]) -> Any:
    try:
        return numba.njit(cache=True, **OPTIONS)(function)
    except RuntimeError:  # no folder can hold the cache
        return inner(function)


def inner(function: Callable[..., Any]) -> Any:
    return numba.njit(**OPTIONS)(function)


leaf = inner
