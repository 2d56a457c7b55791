"""First-order projective parsing (Eisner 1996), with the max-marginals that prune arcs.

A sentence's scores are n * n elements from `at` on: [h * n + m] is the arc from h to m, and
[m * n + m] makes m the root. A tree has one root, and is given as each token's head, the root
being its own.

A chart holds a table for each kind of item and direction. An item's row is its width and its
column its left end, so that each recurrence runs over many items at once. The lanes past a row's
last item hold rubbish, which no item reads.
"""

from typing import Any

import numpy as np

from ..compiler.arrays import flat, full
from ..compiler.jit import inner, leaf
from ..compiler.lanes import WIDTH, load, maximum, singles, store

_COMPLETE, _ARC, _SCORE = 0, 2, 4  # the table of rightward items; leftward ones are in the next


@inner
def new_chart(longest: int) -> np.ndarray:
    return full(6 * longest * (longest + WIDTH), 0, np.float32)


@leaf
def _cell(n: int, table: int, head: int, end: int) -> int:
    return ((table + (end < head)) * n + abs(end - head)) * (n + WIDTH) + min(head, end)


@leaf
def _best_pair(chart: np.ndarray, n: int, width: int, growing: int, shrinking: int) -> Any:
    """The best sum of two items as the first widens to the right, and the second gives way."""
    top = singles(-np.inf)
    for k in range(width):
        first, second = growing + k * (n + WIDTH), shrinking - k * (n + WIDTH - 1)
        top = maximum(load(chart, first) + load(chart, second), top)
    return top


@leaf
def fill_inside(scores: np.ndarray, at: int, n: int, chart: np.ndarray) -> None:
    # arc[h, m]      = scores[h, m] + max over r of complete[lo, r] + complete[hi, r + 1]
    # complete[h, e] = max over m from h to e of arc[h, m] + complete[m, e]
    row, table, cells = n + WIDTH, n * (n + WIDTH), flat(chart)
    for h in range(n):
        cells[h] = cells[table + h] = 0
        for m in range(n):
            cells[_cell(n, _SCORE, h, m)] = flat(scores)[at + h * n + m]
    for width in range(1, n):
        for lo in range(0, n - width, WIDTH):
            own, rest = width * row + lo, (width - 1) * row + lo + 1
            joined = _best_pair(chart, n, width, lo, table + rest)
            store(chart, 2 * table + own, joined + load(chart, 4 * table + own))
            store(chart, 3 * table + own, joined + load(chart, 5 * table + own))
            store(chart, own, _best_pair(chart, n, width, 2 * table + row + lo, rest))
            store(chart, table + own, _best_pair(chart, n, width, table + lo, 3 * table + own))


@leaf
def _pass_down(
    chart: np.ndarray,
    outside: np.ndarray,
    n: int,
    width: int,
    growing: int,
    shrinking: int,
    around: Any,
) -> None:
    """The outside scores that `_best_pair`'s items get from what they make up."""
    for k in range(width):
        first, second = growing + k * (n + WIDTH), shrinking - k * (n + WIDTH - 1)
        store(outside, first, maximum(around + load(chart, second), load(outside, first)))
        store(outside, second, maximum(around + load(chart, first), load(outside, second)))


@leaf
def fill_outside(n: int, chart: np.ndarray, outside: np.ndarray) -> None:
    """The best that the rest of a tree adds to each item."""
    row, table, cells = n + WIDTH, n * (n + WIDTH), flat(chart)
    for cell in range(0, 4 * table, WIDTH):
        store(outside, cell, singles(-np.inf))
    for m in range(n):
        left, right = _cell(n, _COMPLETE, m, 0), _cell(n, _COMPLETE, m, n - 1)
        flat(outside)[left] = cells[4 * table + m] + cells[right]
        flat(outside)[right] = cells[4 * table + m] + cells[left]
    for width in range(n - 1, 0, -1):
        for lo in range(0, n - width, WIDTH):
            own, rest = width * row + lo, (width - 1) * row + lo + 1
            rightward, leftward = load(outside, own), load(outside, table + own)
            _pass_down(chart, outside, n, width, 2 * table + row + lo, rest, rightward)
            _pass_down(chart, outside, n, width, table + lo, 3 * table + own, leftward)
            rightward = load(outside, 2 * table + own) + load(chart, 4 * table + own)
            leftward = load(outside, 3 * table + own) + load(chart, 5 * table + own)
            _pass_down(chart, outside, n, width, lo, table + rest, maximum(rightward, leftward))


@leaf
def _with_root(n: int, chart: np.ndarray, m: int) -> np.float32:
    halves = flat(chart)[_cell(n, _COMPLETE, m, 0)] + flat(chart)[_cell(n, _COMPLETE, m, n - 1)]
    return flat(chart)[_cell(n, _SCORE, m, m)] + halves


@leaf
def max_marginal(n: int, chart: np.ndarray, outside: np.ndarray, h: int, m: int) -> np.float32:
    """The score of the best tree that has this arc."""
    cell = _cell(n, _ARC, h, m)
    return _with_root(n, chart, m) if h == m else flat(chart)[cell] + flat(outside)[cell]


@leaf
def backtrack(n: int, chart: np.ndarray, heads: np.ndarray, stack: np.ndarray) -> None:
    """Put the best tree in heads[:n]. The stack needs 3 * n + 2 places."""
    cells, root, top = flat(chart), 0, np.float32(-np.inf)
    for m in range(n):
        score = _with_root(n, chart, m)
        if score > top:
            root, top = m, score
    heads[root] = root
    spans, count = flat(stack), 2
    spans[0], spans[1] = root * n, root * n + n - 1
    while count:
        count -= 1
        h, e = spans[count] // n, spans[count] % n
        if h == e:
            continue
        direction = 1 if e > h else -1
        child, top = e, np.float32(-np.inf)
        for m in range(h + direction, e + direction, direction):
            score = cells[_cell(n, _ARC, h, m)] + cells[_cell(n, _COMPLETE, m, e)]
            if score > top:
                child, top = m, score
        heads[child] = h
        split, top = h, np.float32(-np.inf)
        for r in range(h, child, direction):
            near, far = _cell(n, _COMPLETE, h, r), _cell(n, _COMPLETE, child, r + direction)
            if cells[near] + cells[far] > top:
                split, top = r, cells[near] + cells[far]
        spans[count], spans[count + 1] = child * n + e, h * n + split
        spans[count + 2] = child * n + split + direction
        count += 3
