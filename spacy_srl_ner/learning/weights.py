"""A table's weights, as trained or rounded to small integers."""

from typing import NamedTuple

import numpy as np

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
    n_bytes = size * dtype.itemsize
    if n_bytes < _HUGE_PAGE:
        return np.zeros(size, dtype)
    room = np.zeros(n_bytes + _HUGE_PAGE, np.uint8)
    start = -room.ctypes.data % _HUGE_PAGE
    return room[start : start + n_bytes].view(dtype)


def quantise(weights: np.ndarray, levels: int = BYTE_LEVELS) -> Weights:
    """Round to a grid with `levels` steps up to the largest weight. The smallest become zero."""
    scale = float(np.abs(weights).max(initial=0)) / levels or 1.0
    steps = np.rint(weights / np.float32(scale))
    return Weights(steps.astype(np.int8 if levels <= BYTE_LEVELS else np.int16), scale)
