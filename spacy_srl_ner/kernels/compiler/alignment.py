"""Arrays that start where the processor reads fastest. This module needs no numba."""

import numpy as np
from numpy.typing import DTypeLike

CACHE_LINE = 64


def aligned_zeros(size: int, dtype: DTypeLike, boundary: int) -> np.ndarray:
    n_bytes = size * np.dtype(dtype).itemsize
    room = np.zeros(n_bytes + boundary, np.uint8)
    start = -room.ctypes.data % boundary
    return room[start : start + n_bytes].view(dtype)


def aligned(values: np.ndarray) -> np.ndarray:
    """A contiguous copy that starts on a cache line, as NumPy's seldom do."""
    copy = aligned_zeros(values.size, values.dtype, CACHE_LINE).reshape(values.shape)
    copy[...] = values
    return copy
