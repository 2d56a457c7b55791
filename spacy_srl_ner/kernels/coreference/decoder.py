"""Each mention in turn joins the cluster of its likeliest antecedents, or starts one.

A mention has a bounded number of candidates, so time and memory are linear in the text.
"""

from typing import NamedTuple

import numpy as np

from ..compiler.arrays import empty, full
from ..compiler.jit import kernel, leaf
from ..compiler.lanes import WIDTH, load, maximum, multiply_add, singles, store, total
from ..networks.products import add_rows_product, to_panels
from . import pairs
from . import table as t


class Network(NamedTuple):
    """A pair scores relu(relu(own + other + its rows of `features`) @ `mix` + `bias`) . `output`,
    plus query . key. A mention's vector is: own, query, other, key, and its score for being new."""

    features: np.ndarray
    mix: np.ndarray
    bias: np.ndarray
    output: np.ndarray
    query_size: int


@kernel
def link_mentions(
    mentions: np.ndarray,
    heads: np.ndarray,
    earlier: np.ndarray,
    depths: np.ndarray,
    vectors: np.ndarray,
    network: Network,
    thresholds: np.ndarray,
    kept: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each mention's cluster, as its first mention; the chance of its likeliest earlier cluster;
    and where its pairs end in `kept`.

    earlier: (mentions * keys) the last place before each with the same key, or -1.
    depths: (mentions, keys) how many candidates each key may give.
    thresholds: By kind, the least chance at which a mention joins a cluster.
    kept: For training, room for each pair's candidate and features. Otherwise empty.
    """
    n, most = len(mentions), 1
    for m in range(n):
        room = 0
        for key in range(t.N_KEYS):
            room += depths[m, key]
        most = max(most, room)
    clusters, ends, chances = empty(n, np.int64), empty(n, np.int64), full(n, 0, np.float32)
    states, marks = full((n, pairs.N_STATES), -1, np.int64), full(n, -1, np.int64)
    rows, shares = empty((most, 1 + pairs.N_FEATURES), np.int32), full(n, 0, np.float32)
    first = empty((most, len(network.mix)), np.float32)
    second, scores = empty((most, len(network.bias)), np.float32), empty(most, np.float32)
    panels, n_kept = to_panels(network.mix), 0
    for m in range(n):
        clusters[m] = m
    for m in range(n):
        count = _gather(earlier, depths, marks, m, rows)
        _describe(mentions, heads, clusters, states, m, rows, count)
        _score(network, panels, vectors, m, rows, count, first, second, scores)
        best, chances[m] = _choose(
            mentions, clusters, states, m, rows, count, scores, vectors[m, -1], shares
        )
        if best >= 0 and chances[m] >= thresholds[mentions[m, t.KIND]]:
            clusters[m] = best
        _join(mentions, states[clusters[m]], m)
        for i in range(count if len(kept) else 0):
            for k in range(rows.shape[1]):
                kept[n_kept, k] = rows[i, k]
            n_kept += 1
        ends[m] = n_kept
    return clusters, chances, ends


@leaf
def _gather(
    earlier: np.ndarray, depths: np.ndarray, marks: np.ndarray, m: int, rows: np.ndarray
) -> int:
    """Write the candidates, nearest first, to the first column. Returns their number."""
    count, marks[m] = 0, m
    for key in range(t.N_KEYS):
        place = earlier[m * t.N_KEYS + key]
        for _ in range(depths[m, key]):
            if place < 0:
                break
            a, place = place // t.N_KEYS, earlier[place]
            if marks[a] != m:
                i, marks[a] = count, m
                while i > 0 and rows[i - 1, 0] < a:
                    rows[i, 0], i = rows[i - 1, 0], i - 1
                rows[i, 0], count = a, count + 1
    return count


@leaf
def _describe(
    mentions: np.ndarray,
    heads: np.ndarray,
    clusters: np.ndarray,
    states: np.ndarray,
    m: int,
    rows: np.ndarray,
    count: int,
) -> None:
    own, rank = mentions[m], 0
    for i in range(count):
        other, state = mentions[rows[i, 0]], states[clusters[rows[i, 0]]]
        if own[t.WORD] == other[t.WORD] or own[t.WORD] == other[t.ALIAS]:
            state[pairs.SHARES_WORD] = m
        if own[t.GOVERNOR] == other[t.GOVERNOR] >= 0:
            state[pairs.SHARES_GOVERNOR] = m
    for i in range(count):
        a = rows[i, 0]
        pairs.describe_pair(mentions, heads, clusters, states, m, a, rank, rows[i, 1:])
        state = states[clusters[a]]
        rank += state[pairs.IS_PASSED] != m and pairs.agrees(own, state)
        state[pairs.IS_PASSED] = m


@leaf
def _score(
    network: Network,
    panels: np.ndarray,
    vectors: np.ndarray,
    m: int,
    rows: np.ndarray,
    count: int,
    first: np.ndarray,
    second: np.ndarray,
    scores: np.ndarray,
) -> None:
    (width, narrow), size = network.mix.shape, vectors.shape[1]
    own, half = m * size, width + network.query_size
    for i in range(count):
        other = rows[i, 0] * size + half
        for j in range(0, width, WIDTH):
            sums = load(vectors, own + j) + load(vectors, other + j)
            for k in range(1, 1 + pairs.N_FEATURES):
                sums += load(network.features, rows[i, k] * width + j)
            store(first, i * width + j, maximum(sums, 0))
        for j in range(0, narrow, WIDTH):
            store(second, i * narrow + j, load(network.bias, j))
    add_rows_product(second, first, 0, count, panels)
    for i in range(count):
        other, sums = rows[i, 0] * size + half, singles(0)
        for j in range(0, narrow, WIDTH):
            active = maximum(load(second, i * narrow + j), 0)
            sums = multiply_add(active, load(network.output, j), sums)
        for j in range(width, half, WIDTH):
            sums = multiply_add(load(vectors, own + j), load(vectors, other + j), sums)
        scores[i] = total(sums)


@leaf
def _choose(
    mentions: np.ndarray,
    clusters: np.ndarray,
    states: np.ndarray,
    m: int,
    rows: np.ndarray,
    count: int,
    scores: np.ndarray,
    new: np.float32,
    shares: np.ndarray,
) -> tuple[int, float]:
    """The cluster whose candidates together are likeliest, or -1, and their chance."""
    top = new
    for i in range(count):
        top = max(top, scores[i])
    whole, best, most = np.exp(new - top), -1, np.float32(0)
    for i in range(count):
        cluster = clusters[rows[i, 0]]
        if not _is_another_person(mentions, mentions[m], states[cluster]):
            share = np.exp(scores[i] - top)
            whole += share
            shares[cluster] += share
            if shares[cluster] > most:
                best, most = cluster, shares[cluster]
    for i in range(count):
        shares[clusters[rows[i, 0]]] = 0
    return best, most / whole if best >= 0 else 0.0


@leaf
def _is_another_person(mentions: np.ndarray, own: np.ndarray, state: np.ndarray) -> bool:
    """No score joins "he" with "she", or two people of different names."""
    if own[t.KIND] == t.HE or own[t.KIND] == t.SHE:
        return (
            state[pairs.HAS_PRONOUN] == 1 and own[t.SORT] + state[pairs.SORT] == t.MALE + t.FEMALE
        )
    if own[t.NAME_CLASS] != t.OF_PERSON or state[pairs.FULLEST] < 0:
        return False
    return pairs.name_match(own, mentions[state[pairs.FULLEST]]) >= pairs.SAME_FAMILY


@leaf
def _join(mentions: np.ndarray, state: np.ndarray, m: int) -> None:
    own, fullest = mentions[m], state[pairs.FULLEST]
    is_gendered = own[t.KIND] == t.HE or own[t.KIND] == t.SHE
    if state[pairs.SIZE] < 0:
        state[pairs.SIZE] = state[pairs.SORT] = state[pairs.NUMBER] = 0
        state[pairs.HAS_PRONOUN] = state[pairs.SUBJECTS] = 0
    if t.SUBJECT <= own[t.FUNCTION] <= t.PASSIVE_SUBJECT:
        state[pairs.SUBJECTS] += 1
        state[pairs.LAST_SUBJECT] = own[t.SENTENCE]
    state[pairs.SIZE] += 1
    state[pairs.LATEST] = m
    if own[t.NAME_SIZE] > (mentions[fullest, t.NAME_SIZE] if fullest >= 0 else 0):
        state[pairs.FULLEST] = m
    is_closer = state[pairs.SORT] == t.PERSON and t.MALE <= own[t.SORT] <= t.FEMALE
    if is_gendered or is_closer or state[pairs.SORT] == t.UNKNOWN:
        state[pairs.SORT] = own[t.SORT]
    if state[pairs.NUMBER] == 0:
        state[pairs.NUMBER] = own[t.NUMBER]
    state[pairs.HAS_PRONOUN] |= is_gendered
