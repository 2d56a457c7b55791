import numpy as np
import pytest

from spacy_srl_ner.building.coreference import new_ranker
from spacy_srl_ner.coreference import network
from spacy_srl_ner.kernels.coreference import pairs
from spacy_srl_ner.kernels.coreference import table as t
from spacy_srl_ner.learning.tokens import owners_of

TEXT = (
    "After her talk, Maria Lopez met the board of Acme and its lawyers. They thanked her, and the "
    "board said that it would pay Lopez. “I trust you,” she told them. The lawyers left."
)


@pytest.fixture(scope="module")
def decoded(nlp):
    """With random weights, so that the clusters are many and arbitrary."""
    ranker, doc = new_ranker(), nlp(TEXT)
    batch = ranker.lesson(nlp.get_pipe("coreference").encoded([doc]), [doc]).batch
    inputs = batch.vectors, batch.described.rows, np.zeros(len(batch.vectors), np.int32)
    vectors = ranker.network(inputs, False)[0]
    kept = np.empty((batch.described.depths.sum(), 1 + pairs.N_FEATURES), np.int32)
    clusters, chances, ends = ranker.link(batch, vectors, 0.2, kept)
    kept = kept[: ends[-1]]
    found = network.Pairs(owners_of(np.append(0, ends)), kept[:, 0], kept[:, 1:].copy())
    return ranker, batch, inputs, found, clusters, chances


def test_each_feature_keeps_to_its_own_rows(decoded):
    bounds = np.cumsum([0, *pairs.FEATURE_SIZES.values()])
    assert ((bounds[:-1] <= decoded[3].rows) & (decoded[3].rows < bounds[1:])).all()


def test_the_decoder_takes_the_cluster_with_most_chance(decoded):
    ranker, batch, inputs, found, clusters, chances = decoded
    vectors, table = ranker.network(inputs, False)[0], batch.described.table
    odds = np.exp(network.score_pairs(ranker.network, vectors, found)[0])
    # Only these have no cluster barred to them.
    is_free = ~np.isin(table[:, t.KIND], [t.HE, t.SHE]) & (table[:, t.NAME_CLASS] != t.OF_PERSON)
    checked = [m for m in is_free.nonzero()[0] if m in found.mentions]
    assert len(checked) > 5
    for m in checked:
        own = found.mentions == m
        shares = np.bincount(clusters[found.candidates[own]], odds[own])
        assert (found.candidates[own] < m).all()
        assert chances[m] == pytest.approx(
            shares.max() / (shares.sum() + np.exp(vectors[m, -1])), 1e-4
        )
        assert clusters[m] == (
            shares.argmax() if chances[m] >= (0.2 if table[m, t.KIND] <= t.THIS else 0.3) else m
        )


def test_gradients(decoded):
    ranker, _, inputs, found, _, _ = decoded
    model, rng = ranker.network, np.random.default_rng(0)
    is_right = rng.random(len(found.mentions)) < 0.1

    def loss(learn=False):
        vectors, backward = model(inputs, learn)
        scores, score_backward = network.score_pairs(model, vectors, found)
        value, d_scores, d_new = network.ranking_loss(
            scores, vectors[:, -1], found.mentions, is_right
        )
        if learn:
            d_vectors = score_backward(d_scores)
            d_vectors[:, -1] = d_new
            backward(d_vectors)
        return value

    loss(learn=True)
    for name in model.param_names:
        start, gradient = model.get_param(name), model.get_grad(name)
        step = 1e-3 * gradient / np.linalg.norm(gradient)
        sides = []
        for sign in (1, -1):
            model.set_param(name, start + sign * step)
            sides.append(loss())
        model.set_param(name, start)
        assert sides[0] - sides[1] == pytest.approx(2 * (gradient * step).sum(), rel=0.05), name
