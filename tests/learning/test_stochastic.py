import numpy as np
import pytest

from spacy_srl_ner.kernels.linear.class_sums import MAX_CLASSES
from spacy_srl_ner.kernels.linear.scores import add_gradient
from spacy_srl_ner.learning.stochastic import (
    Choices,
    Schedule,
    choice_gradients,
    fit_chooser,
    group_argmax,
    group_log_softmax,
)

CHOICES = Choices(
    offsets=np.array([0, 3, 5]),
    features=np.array([[1], [2], [3], [1], [4]], dtype=np.uint32),
    part_offsets=np.array([0, 2, 4]),
    part_features=np.array([[5, 6], [6, 7], [5, 0], [8, 9]], dtype=np.uint32),
    members=np.array([[0, 1], [0, -1], [-1, -1], [2, 3], [3, -1]]),
)
IS_BEST = np.array([False, True, True, True, False])


def test_the_gradient_numerically():
    rng = np.random.default_rng(0)
    weights = rng.normal(size=16 + MAX_CLASSES).astype(np.float32)

    def loss(table):
        shares = np.exp(group_log_softmax(CHOICES.scores(table), CHOICES.offsets)) * IS_BEST
        return -np.log(np.add.reduceat(shares, CHOICES.offsets[:-1])).sum()

    gradient = np.zeros_like(weights)
    for features, d_scores in choice_gradients(weights, CHOICES, IS_BEST):
        add_gradient(gradient, features, d_scores)
    for slot in range(10):
        step = np.float32(0.01) * (np.arange(len(weights)) == slot)
        slope = (loss(weights + step) - loss(weights - step)) / 0.02
        assert gradient[slot] == pytest.approx(slope, abs=1e-3)


def test_a_run_of_groups_scores_as_in_the_whole_and_training_finds_the_best():
    zeros = np.zeros(16 + MAX_CLASSES, np.float32)
    weights = fit_chooser(zeros, CHOICES, IS_BEST, Schedule(epochs=50, rate=0.5))
    scores = CHOICES.scores(weights)
    assert IS_BEST[group_argmax(scores, CHOICES.offsets)].all()
    assert CHOICES.between(1, 2).scores(weights).tolist() == scores[3:].tolist()
