"""Carreras's (2007) second-order projective parser, over a pruned set of arcs.

An arc from h to m is scored by itself and with three other words, any of which may be missing:
the SIBLING, h's child between h and m that is nearest m; the INNER grandchild, m's child between
them that is farthest from m; and the OUTER grandchild, m's farthest child on its other side.

Token indices count through the whole batch, and a root is its own head. Arcs are in order of
head and then dependent, so the words that can fill one of those places are a run of arcs.
"""

from typing import NamedTuple

import numpy as np

from .jit import inner, kernel, leaf, wide
from .linear import item_scores
from .passive_aggressive import Learner, push, step

SIBLING, INNER, OUTER = 0, 1, 2


class Graph(NamedTuple):
    heads: np.ndarray  # (arcs,)
    dependents: np.ndarray  # (arcs,)
    first_arc: np.ndarray  # (tokens + 1,) where each head's arcs begin
    runs: np.ndarray  # (3, arcs) the first arc that can fill each place
    # (3, arcs + 1) where the parts of each kind begin: "missing", then one per arc of the run
    first_part: np.ndarray


@kernel
def build_graph(heads: np.ndarray, dependents: np.ndarray, n_tokens: int) -> Graph:
    first_arc = np.zeros(n_tokens + 1, np.int64)
    for head in heads:
        first_arc[head + 1] += 1
    for token in range(n_tokens):
        first_arc[token + 1] += first_arc[token]
    runs = np.zeros((3, len(heads)), np.int64)
    first_part = np.zeros((3, len(heads) + 1), np.int64)
    for arc in range(len(heads)):
        h, m = wide(heads[arc]), wide(dependents[arc])
        for kind in range(3):
            parent, lo, hi = (h if kind == SIBLING else m), min(h, m), max(h, m)
            # The root counts as hanging from the far left.
            if kind == OUTER:
                lo, hi = (m, n_tokens) if h <= m else (-1, m)
            elif kind == INNER and h == m:
                lo = -1
            start = first_arc[parent]
            while start < first_arc[parent + 1] and dependents[start] <= lo:
                start += 1
            end = start
            while end < first_arc[parent + 1] and dependents[end] < hi:
                end += 1
            runs[kind, arc] = start
            first_part[kind, arc + 1] = first_part[kind, arc] + 1 + end - start
    return Graph(heads, dependents, first_arc, runs, first_part)


@kernel
def list_parts(graph: Graph, kind: int) -> tuple[np.ndarray, np.ndarray]:
    """The arc of each part of this kind, and its third word or -1."""
    first_part = graph.first_part[kind]
    arcs, others = np.empty(first_part[-1], np.int32), np.empty(first_part[-1], np.int32)
    for arc in range(len(graph.heads)):
        for k in range(first_part[arc + 1] - first_part[arc]):
            arcs[first_part[arc] + k] = arc
            others[first_part[arc] + k] = (
                graph.dependents[graph.runs[kind, arc] + k - 1] if k else -1
            )
    return arcs, others


@kernel
def decode(
    graph: Graph,
    first: int,
    last: int,
    arc_scores: np.ndarray,
    part_scores: tuple[np.ndarray, np.ndarray, np.ndarray],
    chosen: np.ndarray,
) -> None:
    """Put in `chosen` the arc of each token of [first, last) in the best tree.

    The scores are this sentence's alone. With edge(kind, a, e) the best half-tree of the place's
    parent that reaches token e, plus the score of a's part with its outermost child:

        opened[a]     = arc_scores[a] + max over r of edge(SIBLING, a, r) + edge(INNER, a, r + 1)
        closed[a, e]  = opened[a] + edge(OUTER, a, e)
    """
    n, base = last - first, graph.first_arc[first]
    n_arcs = graph.first_arc[last] - base
    heads, dependents, runs, first_part = (
        graph.heads,
        graph.dependents,
        graph.runs,
        graph.first_part,
    )
    opened = np.full(n_arcs, -np.inf, np.float32)
    splits = np.zeros(n_arcs, np.int64)
    closed = np.full((n, n_arcs), -np.inf, np.float32)

    def edge(kind: int, arc: int, parent: int, end: int) -> tuple[np.float32, int]:
        scores = part_scores[kind]
        part = first_part[kind, arc] - first_part[kind, base]
        if end == parent:
            return scores[part], -1
        top, outermost = np.float32(-np.inf), -1
        run = runs[kind, arc] - base
        for k in range(first_part[kind, arc + 1] - first_part[kind, arc] - 1):
            score = closed[np.uint64(end - first), np.uint64(run + k)]
            score += scores[np.uint64(part + 1 + k)]
            if score > top:
                top, outermost = score, base + run + k
        return top, outermost

    for width in range(1, n):
        for arc in range(base, base + n_arcs):
            h, m = wide(heads[arc]), wide(dependents[arc])
            direction = 1 if h < m else -1
            end = h + direction * width
            if h == m or abs(m - h) > width or not first <= end < last:
                continue
            if end == m:
                for r in range(h, m, direction):
                    score = edge(SIBLING, arc, h, r)[0]
                    if score > -np.inf:
                        score += edge(INNER, arc, m, r + direction)[0] + arc_scores[arc - base]
                        if score > opened[arc - base]:
                            opened[arc - base], splits[arc - base] = score, r
            if opened[arc - base] > -np.inf:
                closed[end - first, arc - base] = opened[arc - base] + edge(OUTER, arc, m, end)[0]

    root, top = -1, -np.inf
    for arc in range(base, base + n_arcs):
        m = wide(dependents[arc])
        if heads[arc] == m:
            score = arc_scores[arc - base] + edge(SIBLING, arc, m, m)[0]
            score += edge(INNER, arc, m, first)[0] + edge(OUTER, arc, m, last - 1)[0]
            if score > top:
                root, top = arc, score
    if root < 0:
        raise ValueError("The arcs hold no projective tree.")
    spans = [(root, last - 1)]
    while spans:
        arc, end = spans.pop()
        if arc >= 0:
            h, m = wide(heads[arc]), wide(dependents[arc])
            chosen[m] = arc
            split = m if h == m else splits[arc - base]
            inner_end = first if h == m else split + (1 if h < m else -1)
            spans.append((edge(SIBLING, arc, h, split)[1], split))
            spans.append((edge(INNER, arc, m, inner_end)[1], inner_end))
            spans.append((edge(OUTER, arc, m, end)[1], end))


@inner
def _score_sentence(
    weights: np.ndarray, graph: Graph, features: tuple[np.ndarray, ...], first: int, last: int
) -> tuple[np.ndarray, tuple[np.ndarray, np.ndarray, np.ndarray]]:
    lo, hi, parts = graph.first_arc[first], graph.first_arc[last], graph.first_part
    return item_scores(weights, features[3][lo:hi]), (
        item_scores(weights, features[SIBLING][parts[SIBLING, lo] : parts[SIBLING, hi]]),
        item_scores(weights, features[INNER][parts[INNER, lo] : parts[INNER, hi]]),
        item_scores(weights, features[OUTER][parts[OUTER, lo] : parts[OUTER, hi]]),
    )


@kernel
def parse_sentences(
    weights: np.ndarray,
    graph: Graph,
    features: tuple[np.ndarray, ...],
    starts: np.ndarray,
    added: np.ndarray,
) -> np.ndarray:
    """Each token's arc. `features` are those of the three kinds of parts and then of the arcs,
    and `added` is a further score for each arc."""
    chosen = np.empty(starts[-1], np.int64)
    for sentence in range(len(starts) - 1):
        first, last = starts[sentence], starts[sentence + 1]
        arc_scores, part_scores = _score_sentence(weights, graph, features, first, last)
        for i in range(len(arc_scores)):
            arc_scores[i] += added[graph.first_arc[first] + i]
        decode(graph, first, last, arc_scores, part_scores, chosen)
    return chosen


@leaf
def _part_in_tree(graph: Graph, kind: int, arc: int, chosen: np.ndarray) -> int:
    """The part of this kind that a chosen arc has in its tree."""
    part = graph.first_part[kind, arc]
    found = 0
    takes_last = (graph.heads[arc] <= graph.dependents[arc]) != (kind == INNER)
    for k in range(1, graph.first_part[kind, arc + 1] - part):
        other = graph.runs[kind, arc] + k - 1
        if chosen[graph.dependents[other]] == other and (takes_last or not found):
            found = k
    return part + found


@kernel
def train_parser(
    learner: Learner,
    graph: Graph,
    features: tuple[np.ndarray, ...],
    starts: np.ndarray,
    gold: np.ndarray,
) -> float:
    """One update per sentence, at a cost of 1 per wrong head. `gold` is each token's arc."""
    loss = 0.0
    chosen = np.empty(starts[-1], np.int64)
    for sentence in range(len(starts) - 1):
        first, last = starts[sentence], starts[sentence + 1]
        base = graph.first_arc[first]
        arc_scores, part_scores = _score_sentence(learner.weights, graph, features, first, last)
        for i in range(len(arc_scores)):
            arc_scores[i] -= gold[graph.dependents[base + i]] == base + i
        decode(graph, first, last, arc_scores, part_scores, chosen)
        cost = 0.0
        for token in range(first, last):
            if gold[token] != chosen[token]:
                cost += 1
                push(learner, features[3][gold[token]], 0, 1.0)
                push(learner, features[3][chosen[token]], 0, -1.0)
            for kind in range(3):
                right = _part_in_tree(graph, kind, gold[token], gold)
                found = _part_in_tree(graph, kind, chosen[token], chosen)
                if right != found:
                    push(learner, features[kind][right], 0, 1.0)
                    push(learner, features[kind][found], 0, -1.0)
        loss += step(learner, cost)
    return loss
