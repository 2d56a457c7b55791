from itertools import pairwise, product

import numpy as np
import pytest

from spacy_srl_ner.kernels.decoders.viterbi import viterbi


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


@pytest.mark.parametrize("n_labels", [16, 17, 37])
def test_more_labels_than_lanes(n_labels):
    rng = np.random.default_rng(n_labels)
    emissions = rng.normal(size=(3, n_labels)).astype(np.float32)
    steps = rng.normal(size=(n_labels + 1, n_labels + 1)).astype(np.float32)
    a, b, c = np.indices((n_labels,) * 3)
    totals = steps[-1, a] + steps[a, b] + steps[b, c] + steps[c, -1]
    totals += emissions[0, a] + emissions[1, b] + emissions[2, c]
    assert tuple(viterbi(emissions, steps)) == np.unravel_index(totals.argmax(), totals.shape)
