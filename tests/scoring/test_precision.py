import numpy as np
import pytest
from scipy.stats import binomtest

from spacy_srl_ner.scoring.precision import precision_interval


def test_independent_findings_get_wilsons_interval():
    found = precision_interval(np.arange(1000) < 900, np.ones(1000, int))
    assert found[2:] == pytest.approx(binomtest(900, 1000).proportion_ci(method="wilson"), abs=1e-4)


def test_the_interval_covers_where_a_sentences_findings_go_together():
    rng, covered = np.random.default_rng(0), 0
    for _ in range(500):
        found = rng.integers(0, 9, 60)
        own = precision_interval(rng.binomial(found, rng.beta(0.8, 0.2, 60)), found)
        covered += own.low <= 0.8 <= own.high
    assert 0.93 < covered / 500 < 0.99
