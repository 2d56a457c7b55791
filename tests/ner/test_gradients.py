import numpy as np
import pytest
import spacy

from spacy_srl_ner.ner.boundary.chain import crf_loss
from spacy_srl_ner.ner.boundary.recurrent import Network, initial_weights, run_network
from spacy_srl_ner.ner.boundary.scheme import Scheme
from spacy_srl_ner.ner.pieces import Pieces

from ..learning.gradients import assert_gradient


def slopes(loss, values, step):
    found = np.zeros(values.shape)
    for index in np.ndindex(values.shape):
        original = values[index]
        values[index] = original + step
        above = loss()
        values[index] = original - step
        found[index] = (above - loss()) / (2 * step)
        values[index] = original
    return found


@pytest.mark.parametrize("gold", [[1, 2, 3, 0, 4], [1, -1, -1, 0, -1]])
def test_crf_loss(gold):
    rng = np.random.default_rng(0)
    pieces, scheme = Pieces(list(spacy.blank("en").pipe(["a-2 b", "c"]))), Scheme("BIOES", 1)
    scores, steps = rng.normal(size=(5, 5)), rng.normal(size=(5, 5))

    def loss():
        return crf_loss(scheme, pieces, scores, steps, np.array(gold))

    _, d_scores, d_steps = loss()
    assert d_scores == pytest.approx(slopes(lambda: loss()[0], scores, 1e-2), abs=1e-4)
    assert d_steps == pytest.approx(slopes(lambda: loss()[0], steps, 1e-2), abs=1e-4)


def test_the_network():
    np.random.seed(0)
    flat, starts = initial_weights(32, 3), np.array([0, 4, 5, 7])
    network = Network.over(flat, 32, 3)
    inputs, d_scores = (np.random.normal(size=(7, n)).astype(np.float32) for n in (32, 3))

    def loss():
        return float((run_network(network, inputs, starts)[0] * d_scores).sum(dtype=np.float64))

    d_inputs, d_flat = run_network(network, inputs, starts)[1](d_scores, np.zeros((3, 3)))
    assert d_inputs == pytest.approx(slopes(loss, inputs, 0.01), abs=1e-3)
    assert_gradient(loss, flat, d_flat, tolerance=0.01)
