from itertools import combinations

import numpy as np
import pytest

from spacy_srl_ner.kernels.phrases import choose_spans


@pytest.mark.parametrize("seed", range(20))
def test_chosen_spans_are_the_best_set_without_overlap(seed):
    rng = np.random.default_rng(seed)
    ends = np.sort(rng.integers(4, 12, 8))
    starts, gains = ends - rng.integers(1, 5, 8), rng.normal(0.5, 0.5, 8)
    sets = [
        list(chosen)
        for size in range(9)
        for chosen in combinations(range(8), size)
        if all(ends[a] <= starts[b] for a, b in combinations(chosen, 2))
    ]
    best = max(sets, key=lambda chosen: gains[chosen].sum())
    assert np.flatnonzero(choose_spans(starts, ends, gains)).tolist() == best
