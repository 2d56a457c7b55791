from itertools import pairwise, product

import numpy as np
import pytest

from spacy_srl_ner.kernels.viterbi import viterbi


@pytest.mark.parametrize("seed", range(20))
def test_best_path_matches_enumeration(seed):
    rng, length, n_labels = np.random.default_rng(seed), seed % 5, 3
    emissions = rng.normal(size=(length, n_labels)).astype(np.float32)
    transitions = rng.normal(size=(n_labels + 1, n_labels + 1)).astype(np.float32)
    transitions[0, 1] = -np.inf

    def score(path):
        steps = pairwise((n_labels, *path, n_labels))
        return sum(transitions[step] for step in steps) + emissions[range(length), path].sum()

    paths = [list(path) for path in product(range(n_labels), repeat=length)]
    assert list(viterbi(emissions, transitions)) == (max(paths, key=score) if length else [])
