"""Rows of a table summed for each item, and arcs scored from vectors of their two ends."""

import numpy as np

from .hashing import bucket
from .jit import kernel
from .pruning import count_pairs
from .vectors import add_row

N_DISTANCES = 22  # the values of `bucket`


@kernel
def add_rows(out: np.ndarray, table: np.ndarray, rows: np.ndarray) -> None:
    """out[i] += table[r] for each r of rows[i] that is not -1."""
    flat = table.reshape(-1)
    for item in range(len(rows)):
        target = out[item]
        for k in range(rows.shape[1]):
            if rows[item, k] >= 0:
                add_row(target, flat, rows[item, k] * table.shape[1])


@kernel
def spread_rows(d_table: np.ndarray, d_out: np.ndarray, rows: np.ndarray) -> None:
    """The backward pass of `add_rows`."""
    flat = d_out.reshape(-1)
    for item in range(len(rows)):
        for k in range(rows.shape[1]):
            if rows[item, k] >= 0:
                add_row(d_table[rows[item, k]], flat, item * d_out.shape[1])


@kernel
def pair_scores(vectors: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """Scores for each sentence's n * n arcs, in order of head and then dependent.

    A token's vector is its key as a head, its query as a dependent, and its score for a head at
    each distance, the root's being 0. An arc scores key . query plus that for its distance.
    """
    size = (vectors.shape[1] - N_DISTANCES) // 2
    scores = np.empty(count_pairs(starts), np.float32)
    pair = 0
    for sentence in range(len(starts) - 1):
        first, n = starts[sentence], starts[sentence + 1] - starts[sentence]
        queries = np.empty((size, n), np.float32)
        for m in range(n):
            for k in range(size):
                queries[k, m] = vectors[np.uint64(first + m), np.uint64(size + k)]
        for h in range(n):
            key, row = vectors[first + h], scores[pair : pair + n]
            for m in range(n):
                row[m] = vectors[first + m, 2 * size + bucket(m - h)]
            for k in range(size):
                for m in range(n):
                    row[m] += key[k] * queries[k, m]
            pair += n
    return scores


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
