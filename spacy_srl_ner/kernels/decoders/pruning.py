"""The parser's first pass: a first-order model over all pairs of words picks the likely arcs.

Token indices count through the whole batch, and a root is its own head. Pairs and arcs are in
order of head and then dependent, each sentence's n * n pairs together.
"""

import numpy as np

from ..compiler.arrays import empty, flat, full
from ..compiler.jit import kernel, leaf, wide
from ..linear.hashing import bucket
from ..linear.passive_aggressive import Learner, push, step
from ..linear.scores import item_scores
from . import eisner

ARC_SLOTS = ("head", "dep")
N_KINDS = 5  # of words that are counted between an arc's ends
_COUNT_BITS = 12


@leaf
def measure(starts: np.ndarray) -> tuple[int, int]:
    """The number of pairs, and the length of the longest sentence."""
    n_pairs = longest = 0
    for sentence in range(len(starts) - 1):
        n = flat(starts)[sentence + 1] - flat(starts)[sentence]
        n_pairs, longest = n_pairs + n * n, max(longest, n)
    return n_pairs, longest


@kernel
def all_pairs(starts: np.ndarray) -> np.ndarray:
    """The (2, pairs) heads and dependents."""
    n_pairs = measure(starts)[0]
    pairs, pair = empty((2, n_pairs), np.int32), np.uint64(0)
    for sentence in range(len(starts) - 1):
        for head in range(starts[sentence], starts[sentence + 1]):
            for dependent in range(starts[sentence], starts[sentence + 1]):
                pairs[0, pair], pairs[1, pair] = head, dependent
                pair += np.uint64(1)
    return pairs


@kernel
def describe_arcs(
    arcs: np.ndarray, kinds: np.ndarray, starts: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The ARC_SLOTS of (2, arcs) heads and dependents, and (2 + N_KINDS, arcs) values: direction,
    distance, and 0, 1 or 2 for each kind of word in between.

    `kinds` is each token's, from 1, or 0. For a root, "in between" is the sentence before it.
    """
    # The counts of all kinds lie side by side in one integer: before each token, and up to it.
    seen = empty((len(kinds), 2), np.int64)
    for sentence in range(len(starts) - 1):
        counts = 0
        for token in range(starts[sentence], starts[sentence + 1]):
            seen[token, 0] = counts
            counts += (1 << _COUNT_BITS * wide(kinds[token])) >> _COUNT_BITS
            seen[token, 1] = counts
    slots, values = empty(arcs.shape, np.int32), empty((2 + N_KINDS, arcs.shape[1]), np.uint32)
    _describe(arcs, seen, slots, values)
    return slots, values


@leaf
def _describe(arcs: np.ndarray, seen: np.ndarray, slots: np.ndarray, values: np.ndarray) -> None:
    n, out = arcs.shape[1], flat(values)
    for arc in range(n):
        head, dependent = wide(flat(arcs)[arc]), wide(flat(arcs)[n + arc])
        flat(slots)[arc], flat(slots)[n + arc] = -1 if head == dependent else head, dependent
        out[arc] = (head != dependent) + (head > dependent)
        out[n + arc] = bucket(dependent - head)
        before = flat(seen)[2 * min(head, dependent) + 1] if head != dependent else 0
        counts = flat(seen)[2 * max(head, dependent)] - before
        for kind in range(N_KINDS):
            out[(2 + kind) * n + arc] = min(2, (counts >> _COUNT_BITS * kind) % (1 << _COUNT_BITS))


@kernel
def prune_arcs(
    scores: np.ndarray, starts: np.ndarray, max_heads: int, margin: float, gold: np.ndarray
) -> np.ndarray:
    """Which pairs to keep: each word's best heads by max-marginal, within `margin` of the best.

    The best tree is always kept, so that a tree exists; so are the `gold` heads, if any.
    """
    keep, longest = full(len(scores), False, np.bool_), measure(starts)[1]
    chart, outside = eisner.new_chart(longest), eisner.new_chart(longest)
    heads, others = empty(longest, np.int64), empty(3 * longest + 2, np.int64)
    marginals, pair = empty(longest, np.float32), 0
    for sentence in range(len(starts) - 1):
        first, n = starts[sentence], starts[sentence + 1] - starts[sentence]
        eisner.fill_inside(scores, pair, n, chart)
        eisner.fill_outside(n, chart, outside)
        eisner.backtrack(n, chart, heads, others)
        for m in range(n):
            keep[pair + heads[m] * n + m] = True
            count = _near_heads(n, chart, outside, heads[m], m, margin, others, marginals)
            for _ in range(min(count, max_heads - 1)):
                best = 0
                for k in range(count):
                    best = k if marginals[k] > marginals[best] else best
                keep[pair + others[best] * n + m], marginals[best] = True, -np.inf
            if len(gold):
                keep[pair + (gold[first + m] - first) * n + m] = True
        pair += n * n
    return keep


@leaf
def _near_heads(
    n: int,
    chart: np.ndarray,
    outside: np.ndarray,
    best: int,
    m: int,
    margin: float,
    heads: np.ndarray,
    marginals: np.ndarray,
) -> int:
    """List a word's other heads that are within the margin of its best. Returns their number."""
    floor, count = eisner.max_marginal(n, chart, outside, best, m) - margin, 0
    for h in range(n):
        marginal = eisner.max_marginal(n, chart, outside, h, m)
        flat(heads)[count], flat(marginals)[count] = h, marginal
        count += wide((marginal > floor) & (h != best))
    return count


@kernel
def train_pruner(
    learner: Learner, features: np.ndarray, starts: np.ndarray, gold: np.ndarray
) -> np.ndarray:
    """One update per sentence. Returns the pairs' scores as they were before it."""
    all_scores, longest = empty(len(features), np.float32), measure(starts)[1]
    chart = eisner.new_chart(longest)
    heads, stack = empty(longest, np.int64), empty(3 * longest + 2, np.int64)
    pair = 0
    for sentence in range(len(starts) - 1):
        first, n = starts[sentence], starts[sentence + 1] - starts[sentence]
        scores = item_scores(learner.weights, features[pair : pair + n * n])
        for i in range(n * n):
            all_scores[pair + i] = scores[i]
        for m in range(n):
            scores[(gold[first + m] - first) * n + m] -= 1
        eisner.fill_inside(scores, 0, n, chart)
        eisner.backtrack(n, chart, heads, stack)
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
