import numpy as np
import pytest
from thinc.api import Adam

from spacy_srl_ner.kernels.linear.class_sums import MAX_CLASSES
from spacy_srl_ner.kernels.linear.scores import add_gradient
from spacy_srl_ner.learning.descent import AdaGrad, follow_optimizer
from spacy_srl_ner.learning.online import averaged, start_learner


def test_adagrad_equals_the_dense_rule_and_averages_late_steps_most():
    rng = np.random.default_rng(0)
    weights = np.zeros(2**8 + MAX_CLASSES, np.float32)
    learner, optimizer = start_learner(weights, 1), AdaGrad(len(weights), 0.1)
    squares, mean = optimizer.squares.copy(), weights.copy()
    for step in range(1, 4):
        features = (7 * rng.integers(0, 30, (20, 4))).astype(np.uint32)
        d_scores = rng.normal(size=(20, 5)).astype(np.float32)
        optimizer.update(learner, (features, d_scores))
        gradient = np.zeros_like(weights)
        add_gradient(gradient, features, d_scores)
        squares += gradient**2
        weights -= 0.1 * gradient / np.sqrt(squares)
        mean += weights * (2 * step + 1) / 16
    assert learner.weights == pytest.approx(weights, abs=1e-5)
    assert averaged(learner) == pytest.approx(mean, abs=1e-5)


def test_a_thinc_optimizer_finds_a_minimum():
    learner, optimizer = start_learner(np.zeros(2, np.float32), 1), Adam(0.1)
    for _ in range(300):
        follow_optimizer(learner, optimizer, (0, "W"), learner.weights - np.float32([1, -2]))
    assert averaged(learner) == pytest.approx([1, -2], abs=0.02)
