"""The parser's first pass: a first-order model over all pairs of words picks the likely arcs.

Token indices count through the whole batch, and a root is its own head. Pairs and arcs are in
order of head and then dependent, each sentence's n * n pairs together.
"""

import numpy as np

from .eisner import best_tree, max_marginals
from .hashing import bucket
from .jit import kernel, wide
from .linear import item_scores
from .passive_aggressive import Learner, push, step


@kernel
def count_pairs(starts: np.ndarray) -> int:
    total = 0
    for sentence in range(len(starts) - 1):
        total += (starts[sentence + 1] - starts[sentence]) ** 2
    return total


@kernel
def all_pairs(starts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    total = count_pairs(starts)
    heads, dependents = np.empty(total, np.int32), np.empty(total, np.int32)
    pair = 0
    for sentence in range(len(starts) - 1):
        for head in range(starts[sentence], starts[sentence + 1]):
            for dependent in range(starts[sentence], starts[sentence + 1]):
                heads[pair], dependents[pair] = head, dependent
                pair += 1
    return heads, dependents


@kernel
def describe_arcs(heads: np.ndarray, dependents: np.ndarray, seen: np.ndarray) -> np.ndarray:
    """(2 + kinds, arcs): direction, distance, and 0, 1 or 2 for each kind of word in between.

    seen: (kinds, tokens), the running count of each kind. For a root, "in between" is the
    sentence before it, so the counts must restart with each sentence.
    """
    values = np.empty((2 + len(seen), len(heads)), np.uint32)
    for arc in range(len(heads)):
        head, dependent = wide(heads[arc]), wide(dependents[arc])
        values[0, arc] = 0 if head == dependent else 1 if head < dependent else 2
        values[1, arc] = bucket(dependent - head)
        lo, hi = np.uint64(min(head, dependent)), np.uint64(max(head, dependent))
        for kind in range(len(seen)):
            # `seen` counts the words before a token, and `lo` itself is not in between.
            before = seen[kind, lo + np.uint64(1)] if lo < hi else 0
            values[2 + kind, arc] = min(2, seen[kind, hi] - before)
    return values


@kernel
def prune_arcs(
    scores: np.ndarray, starts: np.ndarray, max_heads: int, margin: float, gold: np.ndarray
) -> np.ndarray:
    """Which pairs to keep: each word's best heads by max-marginal, within `margin` of the best.

    The best tree is always kept, so that a tree exists; so are the `gold` heads, if any.
    """
    keep = np.zeros(len(scores), np.bool_)
    pair = 0
    for sentence in range(len(starts) - 1):
        first, n = starts[sentence], starts[sentence + 1] - starts[sentence]
        marginals, heads = max_marginals(scores[pair : pair + n * n].reshape(n, n))
        for m in range(n):
            head, floor = heads[m], marginals[heads[m], m] - margin
            for _ in range(max_heads):
                keep[pair + head * n + m] = True
                head, top = -1, floor
                for h in range(n):
                    if marginals[h, m] > top and not keep[pair + h * n + m]:
                        head, top = h, marginals[h, m]
                if head < 0:
                    break
            if len(gold):
                keep[pair + (gold[first + m] - first) * n + m] = True
        pair += n * n
    return keep


@kernel
def train_pruner(
    learner: Learner, features: np.ndarray, starts: np.ndarray, gold: np.ndarray
) -> np.ndarray:
    """One update per sentence. Returns the pairs' scores as they were before it."""
    all_scores = np.empty(len(features), np.float32)
    pair = 0
    for sentence in range(len(starts) - 1):
        first, n = starts[sentence], starts[sentence + 1] - starts[sentence]
        scores = item_scores(learner.weights, features[pair : pair + n * n])
        for i in range(n * n):
            all_scores[pair + i] = scores[i]
        for m in range(n):
            scores[(gold[first + m] - first) * n + m] -= 1
        heads = best_tree(scores.reshape(n, n))
        cost = 0.0
        for m in range(n):
            right = gold[first + m] - first
            if heads[m] != right:
                cost += 1
                push(learner, features[pair + right * n + m], 0, 1.0)
                push(learner, features[pair + heads[m] * n + m], 0, -1.0)
        step(learner, cost)
        pair += n * n
    return all_scores
