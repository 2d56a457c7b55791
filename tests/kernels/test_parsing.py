import numba
import numpy as np
import pytest

from spacy_srl_ner.kernels.decoders import eisner, second_order
from spacy_srl_ner.kernels.decoders.pruning import all_pairs, describe_arcs, prune_arcs
from spacy_srl_ner.kernels.structures.trees import build_forest, projectivise
from spacy_srl_ner.learning.linear import sparse_linear
from spacy_srl_ner.learning.online import start_learner

from .trees import ancestors, is_projective_tree, projective_trees, random_tree

NO_GOLD = np.empty(0, dtype=np.int64)


@numba.njit
def max_marginals(scores):
    n = len(scores)
    chart, outside = eisner.new_chart(n), eisner.new_chart(n)
    chart[:] = np.inf  # what an earlier sentence left must not matter
    eisner.fill_inside(scores, 0, n, chart)
    eisner.fill_outside(n, chart, outside)
    marginals, heads = np.empty((n, n)), np.empty(n, np.int64)
    eisner.backtrack(n, chart, heads, np.empty(3 * n + 2, np.int64))
    for h, m in np.ndindex(n, n):
        marginals[h, m] = eisner.max_marginal(n, chart, outside, h, m)
    return marginals, heads


@pytest.mark.parametrize("n", [16, 17, 18, 40])
def test_a_max_marginal_is_the_best_tree_that_is_forced_to_have_the_arc(n):
    rng = np.random.default_rng(n)
    scores = rng.normal(size=(n, n)).astype(np.float32)
    marginals, best = max_marginals(scores)
    assert is_projective_tree(best.tolist())
    assert marginals.max(axis=0) == pytest.approx(scores[best, range(n)].sum(), abs=1e-3)
    for h, m in rng.integers(0, n, (30, 2)):
        forced = scores.copy()
        forced[h, m] += 100
        tree = max_marginals(forced)[1]
        assert marginals[h, m] == pytest.approx(scores[tree, range(n)].sum(), abs=1e-3)


@pytest.mark.parametrize("seed", range(25))
def test_max_marginals_match_enumeration(seed):
    n = seed % 5 + 1
    scores = np.random.default_rng(seed).normal(size=(n, n)).astype(np.float32)
    totals = {tree: scores[tree, range(n)].sum() for tree in projective_trees(n)}
    marginals, best = max_marginals(scores)
    assert tuple(best) == max(totals, key=totals.get)
    expected = [
        [max(s for t, s in totals.items() if t[m] == h) for m in range(n)] for h in range(n)
    ]
    np.testing.assert_allclose(marginals, expected, atol=1e-4)


@pytest.mark.parametrize("spread", [0.0, 1.0])
def test_pruning_keeps_a_tree_and_the_gold(spread):
    n, starts = 5, np.array([0, 5])
    scores = np.random.default_rng(0).normal(0, spread, n * n).astype(np.float32)
    kept = prune_arcs(scores, starts, 2, 100.0, NO_GOLD).reshape(n, n)
    assert (kept.sum(axis=0) == 2).all()
    assert any(kept[tree, range(n)].all() for tree in projective_trees(n))
    gold = np.array([1, 1, 4, 4, 1])
    assert prune_arcs(scores, starts, 1, 0.0, gold).reshape(n, n)[gold, range(n)].all()


def third_words(tree, m):
    """The sibling, inner and outer grandchild of the arc to m, straight from their definitions."""
    h = -1 if tree[m] == m else tree[m]
    children = [c for c in range(len(tree)) if tree[c] == m != c]
    inside = range(min(h, m) + 1, max(h, m))
    siblings = [c for c in inside if tree[c] == h]

    def distance(c):
        return abs(c - m)

    return (
        min(siblings, key=distance, default=-1),
        max((c for c in children if c in inside), key=distance, default=-1),
        max((c for c in children if c not in inside), key=distance, default=-1),
    )


def random_graph(rng, n, offset):
    """Two sentences, the second of n words with some arcs pruned, and a feature for each part."""
    starts = np.array([0, offset, offset + n])
    heads, dependents = all_pairs(starts)
    tree = projective_trees(n)[rng.integers(len(projective_trees(n)))]
    gold = np.array([0] * offset + [head + offset for head in tree])
    keep = (rng.random(len(heads)) < 0.7) | (gold[dependents] == heads)
    graph = second_order.build_graph(np.array([heads[keep], dependents[keep]]), offset + n)
    keys = [
        [(kind, m if h < 0 else h, m, other) for h, m, other in slots.T]
        for kind, (slots, _) in enumerate(second_order.list_parts(graph, k) for k in range(3))
    ] + [[(3, h, m, -1) for h, m in graph.arcs.T]]
    number = {key: i for i, key in enumerate((key for kind in keys for key in kind), 1)}
    features = tuple(np.array([[number[key]] for key in kind], dtype=np.uint32) for kind in keys)
    return graph, starts, features, number, gold


def parse(weights, graph, features, starts):
    scores = weights[np.concatenate([features[3], *features[:3]])[:, 0]]
    return second_order.parse_sentences(graph, scores, starts)


def empty_table():
    table = sparse_linear(12)
    table.initialize()
    return table.get_param("W")


@pytest.mark.parametrize("seed", range(40))
def test_second_order_decoder_matches_enumeration(seed):
    rng, n, offset = np.random.default_rng(seed), seed % 5 + 1, 2
    graph, starts, features, number, _ = random_graph(rng, n, offset)
    weights = rng.normal(size=len(empty_table())).astype(np.float32)

    def score(tree):
        if any((3, h + offset, m + offset, -1) not in number for m, h in enumerate(tree)):
            return -np.inf
        total = 0.0
        for m, h in enumerate(tree):
            for kind, other in enumerate((*third_words(tree, m), -1)):
                total += weights[
                    number[kind, h + offset, m + offset, other + offset * (other >= 0)]
                ]
        return total

    arcs = parse(weights, graph, features, starts)
    assert tuple(graph.arcs[0, arcs][offset:] - offset) == max(projective_trees(n), key=score)


@pytest.mark.parametrize("seed", range(10))
def test_training_reaches_the_gold_tree(seed):
    graph, starts, features, _, gold = random_graph(np.random.default_rng(seed), 5, 2)
    is_gold = gold[graph.arcs[1]] == graph.arcs[0]
    gold_arcs = np.flatnonzero(is_gold)[np.argsort(graph.arcs[1, is_gold])]
    learner = start_learner(empty_table(), 1.0)
    for _ in range(30):
        second_order.train_parser(learner, graph, features, starts, gold_arcs)
    assert list(parse(learner.weights, graph, features, starts)) == list(gold_arcs)


@pytest.mark.parametrize("seed", range(30))
def test_projectivising_only_lifts(seed):
    heads = random_tree(np.random.default_rng(seed), 7)
    lifted = projectivise(np.array(heads), np.array([0, 7])).tolist()
    assert is_projective_tree(lifted)
    assert all(head in ancestors(heads, token) for token, head in enumerate(lifted))
    assert (lifted == heads) == is_projective_tree(heads)


def test_forest_edges_and_cycles():
    heads = random_tree(np.random.default_rng(1), 9)
    forest = build_forest(np.array(heads))
    for token in range(9):
        below = [other for other in range(9) if token in ancestors(heads, other)]
        assert (forest.left_edge[token], forest.right_edge[token]) == (below[0], below[-1])
    with pytest.raises(ValueError, match="cycle"):
        build_forest(np.array([1, 0]))


def test_words_between_leave_out_the_ends():
    kinds = np.array([1, 5, 1, 1], dtype=np.uint32)
    arcs = np.array([[0, 3, 2, 3], [3, 0, 3, 3]], np.int32)
    slots, values = describe_arcs(arcs, kinds, np.array([0, 4]))
    assert slots.tolist() == [[0, 3, 2, -1], [3, 0, 3, 3]]
    assert values[2:].tolist() == [[1, 1, 0, 2], *[[0] * 4] * 3, [1, 1, 0, 1]]
