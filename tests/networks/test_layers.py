import numpy as np
import pytest

from spacy_srl_ner.kernels.networks.embedding import N_DISTANCES, pair_loss, pair_scores
from spacy_srl_ner.kernels.networks.products import affine
from spacy_srl_ner.learning.losses import ranking_loss
from spacy_srl_ner.networks.bilstm import bilstm
from spacy_srl_ner.networks.scorer import item_scorer

from ..learning.gradients import assert_gradient

STARTS = np.array([0, 3, 4, 9])


def noise(*shape, seed=0):
    return np.random.default_rng(seed).normal(size=shape).astype(np.float32)


@pytest.mark.parametrize("rows", [0, 1, 3, 8, 37, 300])
def test_products_are_right_and_the_same_in_any_batch(rows):
    a, b, bias = noise(rows, 19), noise(19, 64), noise(64)
    product = affine(a, b, bias)
    np.testing.assert_allclose(product, a @ b + bias, atol=1e-4)
    assert all((affine(a[i : i + 1], b, bias) == product[i]).all() for i in range(rows))
    with pytest.raises(ValueError, match="do not fit"):
        affine(a, noise(19, 33))


def check_layer(layer, vectors, *rest):
    output, backprop = layer((vectors, *rest), True)
    target = noise(*output.shape, seed=1)

    def loss():
        return float((layer.predict((vectors, *rest)).astype(np.float64) * target).sum())

    assert_gradient(loss, vectors, backprop(target))
    if "features" in layer.param_names:
        rows, by_row = layer.attrs["row_gradients"].take()
        gradient = np.zeros_like(layer.get_param("features"))
        gradient[rows] = by_row
        layer.set_grad("features", gradient)
    for name in layer.param_names:
        if layer.get_param(name).size:
            assert_gradient(loss, layer.get_param(name), layer.get_grad(name), step=2e-3)


@pytest.mark.parametrize("n_slots", [1, 3])
def test_item_scorer_gradients(n_slots):
    np.random.seed(0)
    slots = np.random.randint(-1, 9, (12, n_slots))
    features = np.random.randint(0, 20, (12, 2)).astype(np.uint32)
    layer = item_scorer(6, n_slots, 4, 32, 16).initialize()
    layer.get_param("bias")[:] = 0.1  # off the rectifier's corner for items with empty slots
    check_layer(layer, noise(9, 6), slots, features)


def test_bilstm_gradients():
    np.random.seed(0)
    check_layer(bilstm(5, 32).initialize(), noise(9, 5), STARTS)


def test_bilstm_reads_each_sentence_alone():
    layer, vectors = bilstm(5, 32).initialize(), noise(9, 5)
    alone = layer.predict((vectors[4:], np.array([0, 5])))
    assert (layer.predict((vectors, STARTS))[4:] == alone).all()


def test_arc_loss_gradient():
    vectors, gold = noise(9, 8 + N_DISTANCES), np.array([1, 1, -1, 3, 8, 4, 6, 6, 6])

    def loss():
        return pair_loss(vectors, STARTS, pair_scores(vectors, STARTS), gold)

    assert_gradient(lambda: loss()[0], vectors, loss()[1])


def test_ranking_loss_gradient_skips_unknown_groups():
    scores, gold = noise(9), np.array([2, -1, 5])
    _, gradient = ranking_loss(scores, STARTS, gold)
    assert gradient[3] == 0
    assert_gradient(lambda: ranking_loss(scores, STARTS, gold)[0], scores, gradient)
