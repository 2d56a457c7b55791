"""A dense scorer that judges only what the sparse scores leave in doubt."""

from types import SimpleNamespace

import numpy as np
import pytest
from thinc.api import noop

from spacy_srl_ner.networks.dense import dense_scorer
from spacy_srl_ner.networks.pipe import HybridPipe


@pytest.mark.parametrize("n_classes", [1, 2, 17, 40])
@pytest.mark.parametrize("has_null", [False, True])
@pytest.mark.parametrize("margin", [None, 0, 0.7])
def test_clear_items_keep_their_sparse_scores(n_classes, has_null, margin):
    sparse, dense = np.random.default_rng(0).normal(size=(2, 200, n_classes)).astype(np.float32)
    sparse[::3, 0] += 3
    expected = sparse.copy()
    for row, added in zip(expected, dense, strict=True):
        own = 0 if has_null else row.argmax()
        if margin is None or row[own] - np.delete(row, own).max(initial=-np.inf) <= margin:
            row += added

    def added(head, slots, features):
        assert slots[0].tolist() == features[:, 0].tolist()
        return dense[slots[0]]

    pipe, items = SimpleNamespace(dense=dense_scorer(noop(), 32, 8, 1.0, margin)), np.arange(200)
    encoding = SimpleNamespace(added=added)
    HybridPipe.add_dense(pipe, sparse, encoding, "", [items], items[:, None], has_null=has_null)
    assert sparse.tolist() == expected.tolist()


def test_a_negative_margin_is_refused():
    with pytest.raises(ValueError, match="margin must be null or at least 0"):
        dense_scorer(noop(), 32, 8, 1.0, -1)
