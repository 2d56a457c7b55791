from itertools import product

import numpy as np
import pytest

from spacy_srl_ner.kernels.linear.maxent import markov_paths
from spacy_srl_ner.learning.maxent import fit_classifiers
from spacy_srl_ner.learning.tokens import offsets_of

ALLOWED = np.array([[True, True, False], [True, True, True]])


def sample():
    rng = np.random.default_rng(0)
    features = (rng.integers(1, 4, (200, 3)) + [0, 10, 20]).astype(np.uint32)
    states = rng.integers(0, 2, 200)
    gold = (features[:, 0] + states + (rng.random(200) < 0.3)) % (2 + states)
    features[::7, 2] = 0
    return features, states, gold


@pytest.mark.parametrize(("optimizer", "iterations"), [("lbfgs", 200), ("gis", 1500)])
def test_both_optimizers_end_where_the_numerical_gradient_is_zero(optimizer, iterations):
    features, states, gold = sample()
    variances = np.array([0.5, 2.0])
    model = fit_classifiers(
        features, states, gold, ALLOWED, variances, optimizer=optimizer, iterations=iterations
    )

    def loss(weights):
        found = model._replace(weights=weights).log_probabilities(features).astype(np.float64)
        prior = weights**2 / (2 * variances[model.cells // 3])
        return prior.sum() - found[np.arange(200), states, gold].sum()

    assert loss(model.weights) < 0.9 * loss(0 * model.weights)
    for step in 0.01 * np.eye(len(model.weights), dtype=np.float32):
        assert abs(loss(model.weights + step) - loss(model.weights - step)) / 0.02 < 0.05
    probabilities = np.exp(model.log_probabilities(features))
    assert probabilities.sum(axis=2) == pytest.approx(1, abs=1e-5)
    assert not probabilities[:, 0, 2].any()


def test_markov_paths_against_enumeration():
    rng = np.random.default_rng(0)
    offsets = offsets_of(rng.integers(0, 6, 40))
    transitions = rng.normal(size=(offsets[-1], 3, 3)).astype(np.float32)
    transitions[:, :, 1:][rng.random((offsets[-1], 3, 2)) < 0.3] = -np.inf
    found = markov_paths(transitions, offsets, 1)
    for first, last in zip(offsets, offsets[1:], strict=False):
        scores = {
            path: sum(transitions[first + t, (1, *path)[t], path[t]] for t in range(len(path)))
            for path in product(range(3), repeat=last - first)
        }
        assert tuple(found[first:last]) == max(scores, key=scores.get)
