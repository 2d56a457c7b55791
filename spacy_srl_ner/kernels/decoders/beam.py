"""The best ways to give each of several items a label, when their scores just add up."""

import numpy as np

from ..compiler.arrays import flat
from ..compiler.jit import leaf
from ..compiler.lanes import WIDTH, at_least, load, lowest_bit
from ..compiler.vectors import run_argmax


@leaf
def n_best(
    scores: np.ndarray,
    at: int,
    n: int,
    size: int,
    margin: float,
    beam: np.ndarray,
    totals: np.ndarray,
) -> int:
    """Find the `size` best labellings of `n` rows of scores from row `at` on, as far as they are
    within `margin` of the best. Returns how many there are.

    The width of the scores is a multiple of WIDTH. `beam` and `totals` get the labels and scores,
    the best first and the rest unordered, and need 2 * size rows: the rest are for working.
    """
    width, stride = scores.shape[1], beam.shape[1]
    values, labels, sums = flat(scores), flat(beam), flat(totals)
    sums[0] = 0
    for c in range(n):
        labels[c] = run_argmax(scores, (at + c) * width, width)
        sums[0] += values[(at + c) * width + labels[c]]
    count, worst, floor = 1, 0, sums[0] - margin
    for c in range(n if size > 1 else 0):
        row, n_before = (at + c) * width, 0
        top = values[row + labels[c]]
        for first in range(0, width, WIDTH):
            near = at_least(load(scores, row + first), top - (sums[0] - floor))
            while near:
                label, near = first + lowest_bit(near), near & (near - 1)
                gap = top - values[row + label]
                if label == labels[c] or not sums[0] - gap > floor:
                    continue
                if not n_before:
                    n_before = count
                    for i in range(count):
                        sums[size + i] = sums[i]
                        _copy(beam, i, size + i, n)
                for i in range(size, size + n_before):
                    if sums[i] - gap > floor:
                        place = count if count < size else worst
                        count = min(count + 1, size)
                        _copy(beam, i, place, n)
                        sums[place], labels[place * stride + c] = sums[i] - gap, label
                        if count == size:
                            worst = 1
                            for j in range(2, size):
                                worst = j if sums[j] < sums[worst] else worst
                            floor = sums[worst]
    return count


@leaf
def _copy(beam: np.ndarray, source: int, target: int, n: int) -> None:
    for c in range(n):
        flat(beam)[target * beam.shape[1] + c] = flat(beam)[source * beam.shape[1] + c]
