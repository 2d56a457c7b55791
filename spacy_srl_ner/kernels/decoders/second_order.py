"""Carreras's (2007) second-order projective parser, over a pruned set of arcs.

An arc from h to m is scored by itself and with three other words, any of which may be missing:
the SIBLING, h's child between h and m that is nearest m; the INNER grandchild, m's child between
them that is farthest from m; and the OUTER grandchild, m's farthest child on its other side.

Token indices count through the whole batch, and a root is its own head. Arcs are in order of
head and then dependent, so the words that can fill one of those places are a run of arcs.
"""

from typing import Any, NamedTuple

import numpy as np

from ..compiler.arrays import empty, flat, full
from ..compiler.jit import inner, kernel, leaf, wide
from ..linear.passive_aggressive import Learner, push, step
from ..linear.scores import item_score

SIBLING, INNER, OUTER = 0, 1, 2
PART_SLOTS = ("head", "dep", "other")
PART_VALUES = ("way", "gap")
_WIDEST_GAP = 6


class Graph(NamedTuple):
    """Scores are in one array: those of the arcs, and then those of the parts, kind by kind."""

    arcs: np.ndarray  # (2, arcs) heads and dependents
    first_arc: np.ndarray  # (tokens + 1,) where each head's arcs begin
    runs: np.ndarray  # (3, arcs + 1) the first arc that can fill each place
    # (3, arcs + 1) where the parts of each kind begin: "missing", then one per arc of the run
    first_part: np.ndarray


@kernel
def build_graph(arcs: np.ndarray, n_tokens: int) -> Graph:
    n_arcs, ends = arcs.shape[1], flat(arcs)
    first_arc = full(n_tokens + 1, 0, np.int64)
    for arc in range(n_arcs):
        first_arc[ends[arc] + 1] += 1
    for token in range(n_tokens):
        first_arc[token + 1] += first_arc[token]
    runs, first_part = empty((3, n_arcs + 1), np.int64), empty((3, n_arcs + 1), np.int64)
    count = n_arcs
    for kind in range(3):
        for arc in range(n_arcs):
            h, m = wide(ends[arc]), wide(ends[n_arcs + arc])
            parent, lo, hi = (h if kind == SIBLING else m), min(h, m), max(h, m)
            # The root counts as hanging from the far left.
            if kind == OUTER:
                lo, hi = (m, n_tokens) if h <= m else (-1, m)
            elif kind == INNER and h == m:
                lo = -1
            runs[kind, arc], first_part[kind, arc] = first_arc[parent], count
            count += 1
            for other in range(first_arc[parent], first_arc[parent + 1]):
                runs[kind, arc] += ends[n_arcs + other] <= lo
                count += (lo < ends[n_arcs + other]) & (ends[n_arcs + other] < hi)
        first_part[kind, n_arcs] = count
    return Graph(arcs, first_arc, runs, first_part)


@kernel
def list_parts(graph: Graph, kind: int) -> tuple[np.ndarray, np.ndarray]:
    """The PART_SLOTS and PART_VALUES of the parts of one kind. A slot without a word is -1."""
    n_arcs, ends = graph.arcs.shape[1], flat(graph.arcs)
    n_parts = graph.first_part[kind, n_arcs] - graph.first_part[kind, 0]
    slots, values = empty((3, n_parts), np.int32), empty((2, n_parts), np.uint32)
    part = np.uint64(0)
    for arc in range(n_arcs):
        h, m, run = wide(ends[arc]), wide(ends[n_arcs + arc]), graph.runs[kind, arc]
        for k in range(graph.first_part[kind, arc + 1] - graph.first_part[kind, arc]):
            other = wide(ends[n_arcs + run + k - 1]) if k else -1
            slots[0, part], slots[1, part], slots[2, part] = -1 if h == m else h, m, other
            values[0, part] = (h != m) + (h > m)
            values[1, part] = 0 if h == m else min(abs(m - (other if k else h)), _WIDEST_GAP)
            part += np.uint64(1)
    return slots, values


class _Chart(NamedTuple):
    """One sentence's items, by arc from the sentence's first. See `_fill`."""

    opened: np.ndarray  # (arcs,)
    splits: np.ndarray  # (arcs,)
    closed: np.ndarray  # (tokens * arcs,)
    stack: np.ndarray


@inner
def _new_chart(graph: Graph, starts: np.ndarray) -> _Chart:
    longest = most = 0
    for sentence in range(len(starts) - 1):
        first, last = starts[sentence], starts[sentence + 1]
        longest = max(longest, last - first)
        most = max(most, graph.first_arc[last] - graph.first_arc[first])
    return _Chart(
        empty(most, np.float32),
        empty(most, np.int64),
        empty(longest * most, np.float32),
        empty(3 * longest + 1, np.int64),
    )


@leaf
def _edge(
    runs: Any, parts: Any, scores: Any, closed: Any, place: int, row: int, is_bare: bool
) -> tuple[np.float32, int]:
    """The best half-tree of a place's parent that reaches some token, plus the score of the arc's
    part with its outermost child; and that child's arc.

    `place` indexes the graph's runs and parts. closed[row + a] is arc a's item up to the token,
    and `is_bare` says that the token is the parent itself.
    """
    part, run = parts[place], runs[place]
    if is_bare:
        return scores[part], -1
    top, outermost = np.float32(-np.inf), -1
    for k in range(parts[place + 1] - part - 1):
        score = closed[row + run + k] + scores[part + 1 + k]
        if score > top:
            top, outermost = score, run + k
    return top, outermost


@leaf
def _fill(graph: Graph, first: int, last: int, all_scores: np.ndarray, chart: _Chart) -> None:
    """With edge(kind, a, e) as in `_edge`:

    opened[a]     = scores[a] + max over r of edge(SIBLING, a, r) + edge(INNER, a, r + 1)
    closed[a, e]  = opened[a] + edge(OUTER, a, e)
    """
    ends, runs, parts = flat(graph.arcs), flat(graph.runs), flat(graph.first_part)
    scores, opened, closed = flat(all_scores), flat(chart.opened), flat(chart.closed)
    total, base = graph.arcs.shape[1], graph.first_arc[first]
    n_arcs = graph.first_arc[last] - base
    origin = -first * n_arcs - base
    for cell in range((last - first) * n_arcs):
        closed[cell] = -np.inf
    for width in range(1, last - first):
        for arc in range(base, base + n_arcs):
            h, m = wide(ends[arc]), wide(ends[total + arc])
            direction = 1 if h < m else -1
            end = h + direction * width
            if (h == m) | (abs(m - h) > width) | (end < first) | (end >= last):
                continue
            if end == m:
                top = np.float32(-np.inf)
                for k in range(width):
                    r = h + direction * k
                    row = origin + r * n_arcs
                    score = _edge(runs, parts, scores, closed, arc, row, r == h)[0]
                    if score > -np.inf:
                        row, place = row + direction * n_arcs, total + 1 + arc
                        score += _edge(runs, parts, scores, closed, place, row, k == width - 1)[0]
                        if score > top:
                            top, flat(chart.splits)[arc - base] = score, r
                opened[arc - base] = top + scores[arc]
            row, place = origin + end * n_arcs, 2 * (total + 1) + arc
            outer = _edge(runs, parts, scores, closed, place, row, end == m)[0]
            closed[row + arc] = opened[arc - base] + outer


@leaf
def _decode(
    graph: Graph, first: int, last: int, all_scores: np.ndarray, chart: _Chart, chosen: np.ndarray
) -> None:
    """Put in `chosen` the arc of each token of [first, last) in the best tree."""
    _fill(graph, first, last, all_scores, chart)
    ends, runs, parts = flat(graph.arcs), flat(graph.runs), flat(graph.first_part)
    scores, closed, stack = flat(all_scores), flat(chart.closed), flat(chart.stack)
    total, base = graph.arcs.shape[1], graph.first_arc[first]
    n_arcs = graph.first_arc[last] - base
    root, top = -1, np.float32(-np.inf)
    for arc in range(base, base + n_arcs):
        m, score = wide(ends[total + arc]), scores[arc]
        if ends[arc] == m:
            for kind in range(3):
                end = m if kind == SIBLING else first if kind == INNER else last - 1
                place, row = kind * (total + 1) + arc, (end - first) * n_arcs - base
                score += _edge(runs, parts, scores, closed, place, row, end == m)[0]
            if score > top:
                root, top = arc, score
    if root < 0:
        raise ValueError("The arcs hold no projective tree.")
    stack[0], stack[1], count = root, last - 1, 2
    while count:
        count -= 2
        arc, outer_end = stack[count], stack[count + 1]
        h, m = wide(ends[arc]), wide(ends[total + arc])
        chosen[m] = arc
        split = m if h == m else flat(chart.splits)[arc - base]
        inner_end = first if h == m else split + (1 if h < m else -1)
        for kind in range(3):
            end = split if kind == SIBLING else inner_end if kind == INNER else outer_end
            place, row = kind * (total + 1) + arc, (end - first) * n_arcs - base
            is_bare = end == (h if kind == SIBLING else m)
            child = _edge(runs, parts, scores, closed, place, row, is_bare)[1]
            if child >= 0:
                stack[count], stack[count + 1] = child, end
                count += 2


@kernel
def parse_sentences(graph: Graph, scores: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """Each token's arc."""
    chosen, chart = empty(starts[-1], np.int64), _new_chart(graph, starts)
    for sentence in range(len(starts) - 1):
        _decode(graph, starts[sentence], starts[sentence + 1], scores, chart, chosen)
    return chosen


@leaf
def _part_in_tree(graph: Graph, kind: int, arc: int, chosen: np.ndarray) -> int:
    """Which part of this kind a chosen arc has in its tree."""
    part = graph.first_part[kind, arc]
    found = 0
    takes_last = (graph.arcs[0, arc] <= graph.arcs[1, arc]) != (kind == INNER)
    for k in range(1, graph.first_part[kind, arc + 1] - part):
        other = graph.runs[kind, arc] + k - 1
        if chosen[graph.arcs[1, other]] == other and (takes_last or not found):
            found = k
    return part + found - graph.first_part[kind, 0]


@kernel
def train_parser(
    learner: Learner,
    graph: Graph,
    features: tuple[np.ndarray, ...],
    starts: np.ndarray,
    gold: np.ndarray,
) -> float:
    """One update per sentence, at a cost of 1 per wrong head. `features` are those of the three
    kinds of parts and then of the arcs. `gold` is each token's arc."""
    loss = 0.0
    chosen, chart = empty(starts[-1], np.int64), _new_chart(graph, starts)
    scores = empty(graph.first_part[OUTER, -1], np.float32)
    for sentence in range(len(starts) - 1):
        first, last = starts[sentence], starts[sentence + 1]
        lo, hi = graph.first_arc[first], graph.first_arc[last]
        count = features[3].shape[1]
        for arc in range(lo, hi):
            scores[arc] = item_score(learner.weights, features[3], arc * count, count)
            scores[arc] -= gold[graph.arcs[1, arc]] == arc
        for kind in range(3):
            count = features[kind].shape[1]
            for part in range(graph.first_part[kind, lo], graph.first_part[kind, hi]):
                at = (part - graph.first_part[kind, 0]) * count
                scores[part] = item_score(learner.weights, features[kind], at, count)
        _decode(graph, first, last, scores, chart, chosen)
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
