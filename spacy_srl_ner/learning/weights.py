"""A table's weights, as trained or rounded to small integers."""

from typing import NamedTuple

import numpy as np

from ..kernels.compiler.alignment import aligned_zeros

BYTE_LEVELS = 127

_HUGE_PAGE = 1 << 21


class Weights(NamedTuple):
    values: np.ndarray  # float32, or integer steps
    scale: float = 1.0  # what one step is worth

    def floats(self) -> np.ndarray:
        return (
            self.values if self.values.dtype == np.float32 else self.values * np.float32(self.scale)
        )


def empty_table(size: int, dtype: np.dtype) -> np.ndarray:
    """Zeros that will be read at random. That is quicker from the huge pages that NumPy asks Linux
    for, so a large table starts where one does."""
    if size * dtype.itemsize < _HUGE_PAGE:
        return np.zeros(size, dtype)
    return aligned_zeros(size, dtype, _HUGE_PAGE)


def quantise(weights: np.ndarray, levels: int = BYTE_LEVELS) -> Weights:
    """Round to a grid with `levels` steps up to the largest weight. The smallest become zero."""
    scale = float(np.abs(weights).max(initial=0)) / levels or 1.0
    steps = np.rint(weights / np.float32(scale))
    return Weights(steps.astype(np.int8 if levels <= BYTE_LEVELS else np.int16), scale)
