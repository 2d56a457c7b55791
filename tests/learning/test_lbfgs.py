import numpy as np
import pytest

from spacy_srl_ner.kernels.linear.class_sums import MAX_CLASSES
from spacy_srl_ner.kernels.linear.scores import add_gradient, class_scores
from spacy_srl_ner.learning.lbfgs import CompactTable, fit_maxent
from spacy_srl_ner.learning.losses import class_loss

SIZE = 2**8 + MAX_CLASSES


def random_features(rng, n_items):
    vocabulary = np.append(rng.integers(1, 2**32, 40), [0, 2**8]).astype(np.uint32)
    return rng.choice(vocabulary, (n_items, 5))


def test_a_compact_table_scores_like_the_whole_one():
    rng = np.random.default_rng(0)
    groups = [(random_features(rng, 50), 4), (random_features(rng, 20), 1)]
    weights = rng.normal(size=SIZE).astype(np.float32)
    compact = CompactTable(SIZE, groups)
    small = compact.zeros()
    small[compact.active] = weights[compact.slots]
    for (features, n_classes), moved in zip(groups, compact.features, strict=True):
        expected = class_scores(weights, features, n_classes)
        assert np.array_equal(class_scores(small, moved, n_classes), expected)


def test_rare_features_are_silenced():
    features = np.array([[10, 20], [10, 30]], dtype=np.uint32)
    compact = CompactTable(SIZE, [(features, 2)], min_count=2)
    assert compact.slots.tolist() == [10, 11]
    assert compact.features[0].tolist() == [[1, 0], [1, 0]]


def test_maxent_gradient_matches_finite_differences():
    rng = np.random.default_rng(1)
    scores, gold = rng.normal(size=(4, 3)), np.array([2, -1, 0, 1])
    loss, gradient = class_loss(scores, gold)
    for index in np.ndindex(scores.shape):
        moved = scores.copy()
        moved[index] += 1e-6
        slope = (class_loss(moved, gold)[0] - loss) / 1e-6
        assert slope == pytest.approx(gradient[index], abs=1e-4)


def test_the_fit_balances_likelihood_and_prior():
    rng = np.random.default_rng(2)
    features, gold = random_features(rng, 200), rng.integers(0, 3, 200)
    weights, _ = fit_maxent(np.zeros(SIZE, np.float32), features, gold, 3, variance=0.5)
    gradient = weights / 0.5
    add_gradient(gradient, features, class_loss(class_scores(weights, features, 3), gold)[1])
    assert np.abs(weights).max() > 0.3
    assert np.abs(gradient).max() < 0.15


def test_a_prior_needs_a_positive_variance():
    features = np.ones((1, 1), np.uint32)
    with pytest.raises(ValueError, match="variance"):
        fit_maxent(np.zeros(SIZE, np.float32), features, np.zeros(1, int), 2, variance=0)
