import itertools

import numpy as np
import pytest
from scipy.special import logsumexp, softmax

from spacy_srl_ner.wikipedia.inference import Inference, make_schedule


def enumerate_labelings(nodes, edges, pairs, kinds):
    n_nodes, n_labels = nodes.shape
    labelings = np.array(list(itertools.product(range(n_labels), repeat=n_nodes)))
    scores = nodes[np.arange(n_nodes), labelings].sum(axis=1)
    for (s, t), kind in zip(pairs, kinds, strict=True):
        scores += edges[kind, labelings[:, s], labelings[:, t]]
    probabilities = softmax(scores)
    marginals = np.array([np.bincount(column, probabilities) for column in labelings.T])
    counts = np.zeros_like(edges)
    for (s, t), kind in zip(pairs, kinds, strict=True):
        np.add.at(counts[kind], (labelings[:, s], labelings[:, t]), probabilities)
    return logsumexp(scores), marginals, counts


def random_forest(rng, n_nodes):
    pairs = [rng.permutation([rng.integers(i), i]) for i in range(1, n_nodes) if rng.random() < 0.8]
    return rng.permutation(n_nodes)[np.array(pairs, dtype=int).reshape(-1, 2)]


def random_graph(rng, n_nodes):
    pairs = np.array(list(itertools.combinations(range(n_nodes), 2)))
    return pairs[rng.random(len(pairs)) < 0.55]


def plain_belief_propagation(nodes, edges, pairs, kinds):
    tables = {(s, t): edges[kind] for (s, t), kind in zip(pairs.tolist(), kinds, strict=True)}
    tables |= {(t, s): table.T for (s, t), table in tables.items()}
    messages = {pair: np.zeros(nodes.shape[1]) for pair in tables}

    def belief(node):
        return nodes[node] + sum(m for (_, t), m in messages.items() if t == node)

    for _ in range(40):
        for (s, t), table in tables.items():
            sent = np.log(softmax(belief(s) - messages[t, s]) @ np.exp(table))
            messages[s, t] = sent - sent.max()
    return softmax([belief(node) for node in range(len(nodes))], axis=1)


@pytest.mark.parametrize("seed", range(25))
def test_one_sweep_is_exact_on_forests(seed):
    rng = np.random.default_rng(seed)
    n_nodes, n_labels = rng.integers(1, 8), rng.integers(2, 4)
    pairs = random_forest(rng, n_nodes)
    kinds = rng.integers(3, size=len(pairs))
    inference = Inference(make_schedule(n_nodes, pairs, kinds), n_labels, max_sweeps=1)
    for _ in range(2):  # the second call starts from the first one's messages
        nodes = 3 * rng.normal(size=(n_nodes, n_labels))
        nodes[rng.random(n_nodes) < 0.3, 1:] = -np.inf
        edges = 3 * rng.normal(size=(3, n_labels, n_labels))
        found = inference(nodes, edges)
        log_z, marginals, counts = enumerate_labelings(nodes, edges, pairs, kinds)
        assert found.log_z == pytest.approx(log_z)
        np.testing.assert_allclose(found.nodes, marginals, atol=1e-10)
        np.testing.assert_allclose(found.pairs, counts, atol=1e-10)


@pytest.mark.parametrize("seed", range(8))
def test_loopy_graphs_reach_the_fixed_point_of_belief_propagation(seed):
    rng = np.random.default_rng(seed)
    pairs = random_graph(rng, 6)
    kinds = rng.integers(3, size=len(pairs))
    nodes, edges = rng.normal(size=(6, 3)), 0.4 * rng.normal(size=(3, 3, 3))
    found = Inference(make_schedule(6, pairs, kinds), 3, tolerance=1e-10)(nodes, edges)
    assert found.unsettled == 0
    expected = plain_belief_propagation(nodes, edges, pairs, kinds)
    np.testing.assert_allclose(found.nodes, expected, atol=1e-7)
    log_z, marginals, _ = enumerate_labelings(nodes, edges, pairs, kinds)
    assert found.log_z == pytest.approx(log_z, abs=0.05)
    np.testing.assert_allclose(found.nodes, marginals, atol=0.02)


def test_spanning_trees_cover_every_edge_both_ways():
    pairs = np.array([*itertools.combinations(range(6), 2), (6, 7), (8, 7)])
    schedule = make_schedule(10, pairs, np.zeros(len(pairs), int))
    assert set(schedule.order) == set(range(2 * len(pairs)))
    assert schedule.is_loopy.tolist() == [True, False, False]
    assert np.diff(schedule.starts).tolist()[1:] == [4, 0]


def test_components_that_have_not_settled_are_counted():
    rng = np.random.default_rng(0)
    schedule = make_schedule(3, np.array([(0, 1), (1, 2), (0, 2)]), np.zeros(3, int))
    found = Inference(schedule, 2, max_sweeps=1)(rng.normal(size=(3, 2)), 3 * np.eye(2)[None])
    assert found.unsettled == 1


def test_a_node_with_thousands_of_neighbours_does_not_underflow():
    rng = np.random.default_rng(0)
    nodes, edges = rng.normal(size=(3000, 4)), rng.normal(size=(1, 4, 4))
    pairs = np.array([(0, leaf) for leaf in range(1, 3000)])
    found = Inference(make_schedule(3000, pairs, np.zeros(2999, int)), 4)(nodes, edges)
    hub = nodes[0] + logsumexp(edges + nodes[1:, None, :], axis=2).sum(axis=0)
    assert found.log_z == pytest.approx(logsumexp(hub))
    np.testing.assert_allclose(found.nodes[0], softmax(hub), atol=1e-9)
