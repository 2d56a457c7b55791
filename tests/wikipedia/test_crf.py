import itertools

import numpy as np
import pytest
from scipy.special import logsumexp

from spacy_srl_ner.kernels.linear.bags import bag_scores
from spacy_srl_ner.wikipedia.crf import GraphCrf, Likelihood, train_crf
from spacy_srl_ner.wikipedia.graph import LinkGraph
from spacy_srl_ner.wikipedia.pages import read_pages
from spacy_srl_ner.wikipedia.targets import read_articles, read_seeds

from .samples import bullets, link, page_of, write_site

GOLD = np.array([0, -1, 2, -1, -1, 1])


def random_model(tmp_path, letters):
    a, b, c, d, e, f = map(link, "ABCDEF")
    page = page_of(tmp_path, bullets(a + b, c + d + bullets(e, f)))
    graph = LinkGraph.from_pages([page], {}).with_edges(letters)
    crf = GraphCrf(np.unique(graph.features), 3)
    crf.weights[:] = 0.5 * np.random.default_rng(0).normal(size=len(crf.weights))
    return graph, crf


def test_the_loss_sums_over_the_unknown_labels(tmp_path):
    graph, crf = random_model(tmp_path, "SR")
    features = crf.features(graph)
    nodes = bag_scores(crf.weights, features[0], graph.starts, 3)
    labelings = np.array(list(itertools.product(range(3), repeat=6)))
    scores = nodes[np.arange(6), labelings].sum(axis=1)
    for (s, t), kind in zip(graph.pairs, graph.kinds, strict=True):
        scores += crf.weights[features[1][kind] + 3 * labelings[:, s] + labelings[:, t]]
    agrees = (labelings == GOLD)[:, GOLD >= 0].all(axis=1)
    loss = Likelihood(graph, GOLD, 3)(crf.weights, features, np.zeros_like(crf.weights))
    assert loss == pytest.approx(logsumexp(scores) - logsumexp(scores[agrees]))


@pytest.mark.parametrize("letters", ["I", "C", "SCR"])
def test_gradient(tmp_path, letters):
    graph, crf = random_model(tmp_path, letters)
    likelihood, features = Likelihood(graph, GOLD, 3, tolerance=1e-10), crf.features(graph)
    gradient, scratch = np.zeros((2, len(crf.weights)), dtype=np.float32)
    likelihood(crf.weights, features, gradient)
    for slot in range(features[0].max() + 3):
        step = np.zeros_like(scratch)
        step[slot] = 0.01
        up, down = (likelihood(crf.weights + s, features, scratch) for s in (step, -step))
        assert gradient[slot] == pytest.approx((up - down) / 0.02, abs=1e-3)


def test_edges_classify_what_node_features_cannot(tmp_path):
    seeds = write_site(tmp_path / "pages")
    graph = LinkGraph.from_pages(list(read_pages(tmp_path / "pages")), {})
    labels, gold = graph.gold(seeds)
    truth = np.roll(gold, 1)[gold < 0]

    def belief_in_truth(letters):
        edged = graph.with_edges(letters)
        marginals = train_crf(edged, gold, len(labels)).marginals(edged)
        return marginals[gold < 0, truth]

    assert belief_in_truth("C").min() > 0.9
    assert belief_in_truth("I").max() < 0.6


def test_too_many_classes():
    with pytest.raises(ValueError, match="65 classes"):
        GraphCrf(np.zeros(0, np.uint64), 65)


def test_accuracy_on_held_out_pages(corpora):
    folder = corpora / "wikipedia"
    pages = list(itertools.islice(read_pages(folder / "pages"), 300))
    graph = LinkGraph.from_pages(pages, read_articles(folder / "articles.jsonl"))
    labels, gold = graph.gold(read_seeds(folder / "labels.tsv"))
    is_test = graph.page_of % 3 == 0
    graph = graph.with_edges("CR")
    crf = train_crf(graph.select(~is_test), gold[~is_test], len(labels))
    said = crf.marginals(graph.select(is_test)).argmax(axis=1)
    assert (said == gold[is_test])[gold[is_test] >= 0].mean() > 0.82
