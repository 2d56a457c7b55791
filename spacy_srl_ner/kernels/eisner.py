"""First-order projective parsing (Eisner 1996), with the max-marginals that prune arcs.

`scores` is (n, n): scores[h, m] is the arc from h to m, and scores[m, m] makes m the root.
A tree has one root, and is given as each token's head, the root being its own.
"""

import numpy as np

from .jit import inner, kernel


@inner
def _inside(scores: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    # arc[h, m]      = scores[h, m] + max over r of complete[lo, r] + complete[hi, r + 1]
    # complete[h, e] = max over m from h to e of arc[h, m] + complete[m, e]
    n = len(scores)
    complete = np.zeros((n, n), np.float32)
    arc = np.zeros((n, n), np.float32)
    for width in range(1, n):
        for lo in range(n - width):
            hi = lo + width
            joined = rightward = leftward = np.float32(-np.inf)
            for r in range(lo, hi):
                joined = max(joined, complete[lo, r] + complete[hi, r + 1])
            arc[lo, hi] = joined + scores[lo, hi]
            arc[hi, lo] = joined + scores[hi, lo]
            for r in range(lo, hi):
                rightward = max(rightward, arc[lo, r + 1] + complete[r + 1, hi])
                leftward = max(leftward, arc[hi, r] + complete[r, lo])
            complete[lo, hi] = rightward
            complete[hi, lo] = leftward
    return complete, arc


@inner
def _backtrack(scores: np.ndarray, complete: np.ndarray, arc: np.ndarray) -> np.ndarray:
    n = len(scores)
    heads = np.empty(n, np.int64)
    root, top = 0, -np.inf
    for m in range(n):
        score = scores[m, m] + complete[m, 0] + complete[m, n - 1]
        if score > top:
            root, top = m, score
    heads[root] = root
    spans = [(root, 0), (root, n - 1)]
    while spans:
        h, e = spans.pop()
        if h == e:
            continue
        direction = 1 if e > h else -1
        child, top = e, -np.inf
        for m in range(h + direction, e + direction, direction):
            if arc[h, m] + complete[m, e] > top:
                child, top = m, arc[h, m] + complete[m, e]
        heads[child] = h
        split, top = h, -np.inf
        for r in range(h, child, direction):
            if complete[h, r] + complete[child, r + direction] > top:
                split, top = r, complete[h, r] + complete[child, r + direction]
        spans.append((child, e))
        spans.append((h, split))
        spans.append((child, split + direction))
    return heads


@kernel
def best_tree(scores: np.ndarray) -> np.ndarray:
    complete, arc = _inside(scores)
    return _backtrack(scores, complete, arc)


@kernel
def max_marginals(scores: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each arc the score of the best tree that has it, laid out as `scores`; the best tree."""
    n = len(scores)
    complete, arc = _inside(scores)
    marginals = np.empty((n, n), np.float32)
    # The outside scores: the best that the rest of a tree adds to each item.
    around_complete = np.full((n, n), -np.inf, np.float32)
    around_arc = np.full((n, n), -np.inf, np.float32)
    for m in range(n):
        marginals[m, m] = scores[m, m] + complete[m, 0] + complete[m, n - 1]
        around_complete[m, 0] = scores[m, m] + complete[m, n - 1]
        around_complete[m, n - 1] = scores[m, m] + complete[m, 0]
    for width in range(n - 1, 0, -1):
        for lo in range(n - width):
            hi = lo + width
            right, left = around_complete[lo, hi], around_complete[hi, lo]
            for r in range(lo, hi):
                m = r + 1
                around_arc[lo, m] = max(around_arc[lo, m], right + complete[m, hi])
                around_complete[m, hi] = max(around_complete[m, hi], right + arc[lo, m])
                around_arc[hi, r] = max(around_arc[hi, r], left + complete[r, lo])
                around_complete[r, lo] = max(around_complete[r, lo], left + arc[hi, r])
            marginals[lo, hi] = arc[lo, hi] + around_arc[lo, hi]
            marginals[hi, lo] = arc[hi, lo] + around_arc[hi, lo]
            joined = max(around_arc[lo, hi] + scores[lo, hi], around_arc[hi, lo] + scores[hi, lo])
            for r in range(lo, hi):
                m = r + 1
                around_complete[lo, r] = max(around_complete[lo, r], joined + complete[hi, m])
                around_complete[hi, m] = max(around_complete[hi, m], joined + complete[lo, r])
    return marginals, _backtrack(scores, complete, arc)
