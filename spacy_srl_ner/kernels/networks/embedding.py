"""Rows of a table summed for each item, and arcs scored from vectors of their two ends."""

import numpy as np

from ..compiler.arrays import empty, flat, full
from ..compiler.jit import kernel, leaf
from ..compiler.lanes import WIDTH, load, load_first, multiply_add, singles, store_first
from ..compiler.vectors import add_run
from ..decoders.pruning import measure
from ..linear.hashing import bucket

N_DISTANCES = 22  # the values of `bucket`


@kernel
def add_rows(out: np.ndarray, table: np.ndarray, rows: np.ndarray) -> None:
    """out[i] += table[r] for each r of rows[i] that is not -1."""
    width, count = out.shape[1], rows.shape[1]
    for item in range(len(rows)):
        for j in range(0, width, WIDTH):
            total = load_first(out, item * width + j, width - j, 0)
            for k in range(item * count, (item + 1) * count):
                if flat(rows)[k] >= 0:
                    total += load_first(table, flat(rows)[k] * width + j, width - j, 0)
            store_first(out, item * width + j, width - j, total)


@kernel
def spread_rows(d_table: np.ndarray, d_out: np.ndarray, rows: np.ndarray) -> None:
    """The backward pass of `add_rows`."""
    width = d_out.shape[1]
    for item in range(len(rows)):
        for k in range(rows.shape[1]):
            if rows[item, k] >= 0:
                add_run(d_table, rows[item, k] * width, d_out, item * width, width)


@kernel
def pair_scores(vectors: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """Scores for each sentence's n * n arcs, in order of head and then dependent.

    A token's vector is its key as a head, its query as a dependent, and its score for a head at
    each distance, the root's being 0. An arc scores key . query plus that for its distance.
    """
    n_pairs, longest = measure(starts)
    queries = full(((vectors.shape[1] - N_DISTANCES) // 2, longest + WIDTH), 0, np.float32)
    scores, pair = empty(n_pairs, np.float32), 0
    for sentence in range(len(starts) - 1):
        first, n = starts[sentence], starts[sentence + 1] - starts[sentence]
        _score_sentence(vectors, first, n, queries, scores, pair)
        pair += n * n
    return scores


@leaf
def _score_sentence(
    vectors: np.ndarray, first: int, n: int, queries: np.ndarray, scores: np.ndarray, at: int
) -> None:
    (size, row), width, values = queries.shape, vectors.shape[1], flat(vectors)
    for m in range(n):
        for k in range(size):
            flat(queries)[k * row + m] = values[(first + m) * width + size + k]
    # Two heads at a time share the loads, and overlap their chains of additions.
    for h in range(0, n, 2):
        g = min(h + 1, n - 1)
        for m in range(0, n, WIDTH):
            one = other = singles(0)
            for k in range(size):
                query = load(queries, k * row + m)
                one = multiply_add(query, values[(first + h) * width + k], one)
                other = multiply_add(query, values[(first + g) * width + k], other)
            store_first(scores, at + h * n + m, n - m, one)
            store_first(scores, at + g * n + m, n - m, other)
    for h in range(n):
        for m in range(n):
            flat(scores)[at + h * n + m] += values[(first + m) * width + 2 * size + bucket(m - h)]


@kernel
def pair_loss(
    vectors: np.ndarray, starts: np.ndarray, scores: np.ndarray, gold: np.ndarray
) -> tuple[float, np.ndarray]:
    """The cross-entropy of each token's gold head, or -1, and its gradient for the vectors."""
    size = (vectors.shape[1] - N_DISTANCES) // 2
    d_vectors = np.zeros_like(vectors)
    loss, pair = 0.0, 0
    for sentence in range(len(starts) - 1):
        first, n = starts[sentence], starts[sentence + 1] - starts[sentence]
        for m in range(n):
            if gold[first + m] < 0:
                continue
            top, total = -np.inf, 0.0
            for h in range(n):
                top = max(top, scores[pair + h * n + m])
            for h in range(n):
                total += np.exp(scores[pair + h * n + m] - top)
            loss += top + np.log(total) - scores[pair + (gold[first + m] - first) * n + m]
            query, d_query = vectors[first + m, size:], d_vectors[first + m, size:]
            for h in range(n):
                chance = np.exp(scores[pair + h * n + m] - top) / total
                error = np.float32(chance - (gold[first + m] == first + h))
                key, d_key = vectors[first + h], d_vectors[first + h]
                d_query[size + bucket(m - h)] += error
                for k in range(size):
                    d_key[k] += error * query[k]
                for k in range(size):
                    d_query[k] += error * key[k]
        pair += n * n
    return loss, d_vectors
