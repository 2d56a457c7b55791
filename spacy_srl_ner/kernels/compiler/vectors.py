"""Operations on runs of floats in contiguous arrays. Places count elements, as in `lanes`."""

import numpy as np

from .jit import leaf
from .lanes import WIDTH, at_least, largest, load_first, lowest_bit, maximum, singles, store_first


@leaf
def add_run(target: np.ndarray, at: int, source: np.ndarray, start: int, length: int) -> None:
    for k in range(0, length, WIDTH):
        values = load_first(source, start + k, length - k, 0)
        store_first(target, at + k, length - k, values + load_first(target, at + k, length - k, 0))


@leaf
def run_maximum(values: np.ndarray, at: int, length: int) -> np.float32:
    top = singles(-np.inf)
    for k in range(0, length, WIDTH):
        top = maximum(top, load_first(values, at + k, length - k, -np.inf))
    return largest(top)


@leaf
def best_other(values: np.ndarray, at: int, length: int, chosen: int) -> np.float32:
    """The largest value of the run but for one."""
    before = run_maximum(values, at, chosen)
    return max(before, run_maximum(values, at + chosen + 1, length - chosen - 1))


@leaf
def run_magnitude(values: np.ndarray, at: int, length: int) -> np.float32:
    """The largest absolute value."""
    top = singles(0)
    for k in range(0, length, WIDTH):
        some = load_first(values, at + k, length - k, 0)
        top = maximum(top, maximum(some, 0 - some))
    return largest(top)


@leaf
def run_argmax(values: np.ndarray, at: int, length: int) -> int:
    """Where in the run its first largest value is."""
    top = run_maximum(values, at, length)
    for k in range(0, length, WIDTH):
        found = at_least(load_first(values, at + k, length - k, np.nan), top)
        if found:
            return k + lowest_bit(found)
    return 0
