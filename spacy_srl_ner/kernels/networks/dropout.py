"""Dropout from one seed, which is several times faster than drawing NumPy's random numbers."""

import numpy as np

from ..compiler.arrays import flat
from ..compiler.jit import kernel
from ..linear.hashing import combine


@kernel
def zero_some(values: np.ndarray, rate: float, seed: int) -> None:
    """Set each element of a contiguous array to zero with this probability."""
    bound = np.uint32(rate * (2**32 - 1))
    for i in range(values.size):
        is_kept = combine(combine(seed, i), seed) >= bound
        flat(values)[i] = flat(values)[i] if is_kept else values.dtype.type(0)
