import numpy as np
import pytest

from spacy_srl_ner.kernels.linear.class_sums import MAX_CLASSES
from spacy_srl_ner.kernels.linear.svm import ascend_dual, margins


def test_the_expansion_solves_the_kernel_problem():
    rng = np.random.default_rng(0)
    values = rng.integers(0, 2, (30, 4))
    features = rng.integers(1, 2**32, (4, 2), dtype=np.uint32)[np.arange(4), values]
    gold = np.where(rng.random(30) < 0.15, 2, values[:, 0] ^ values[:, 1])
    weights, alphas = np.zeros(2**22 + MAX_CLASSES, np.float32), np.zeros((30, 3))
    for _ in range(2000):
        ascend_dual(weights, alphas, features, gold, rng.permutation(30), 0.5)
    signs = np.where(gold[:, None] == np.arange(3), 1, -1)
    kernel = ((values[:, None] == values).sum(axis=2) + 1) ** 2
    found = margins(weights, features, 3)
    assert found == pytest.approx(kernel @ (alphas * signs), abs=0.01)
    # The optimality conditions of the dual.
    assert (found * signs)[alphas < 0.5].min() > 0.98
    assert (found * signs)[alphas > 0].max() < 1.02
