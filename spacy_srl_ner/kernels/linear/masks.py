"""A table from a mask of its nonzero slots and their values."""

import numpy as np

from ..compiler.arrays import flat
from ..compiler.jit import kernel
from ..compiler.lanes import lowest_bit


@kernel
def fill_marked(table: np.ndarray, mask: np.ndarray, values: np.ndarray) -> int:
    """Put the values in the slots whose bits are set, the lowest bit of a word being its first.
    Returns the number of such slots, or -1 if they do not fit the table or the values."""
    count = 0
    for word in range(len(mask)):
        bits = flat(mask)[word]
        while bits:
            slot = 64 * word + lowest_bit(bits)
            if slot >= len(table) or count == len(values):
                return -1
            flat(table)[slot] = flat(values)[count]
            count, bits = count + 1, bits & (bits - 1)
    return count
