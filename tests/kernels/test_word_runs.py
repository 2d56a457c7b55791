from itertools import combinations

import numpy as np
import pytest

from spacy_srl_ner.kernels.linear.lookup import group_keys
from spacy_srl_ner.kernels.structures.word_runs import choose_spans, keys_of_runs
from spacy_srl_ner.learning.tokens import Tokens
from spacy_srl_ner.ner.names.known_runs import KnownRuns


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


@pytest.mark.parametrize("seed", range(10))
def test_found_phrases_are_all_the_known_runs_of_a_sentence(seed):
    rng, n, longest = np.random.default_rng(seed), 60, 4
    keys = rng.integers(0, 4, n, dtype=np.uint32)
    shifts = np.where(keys, 256, 1).astype(np.uint32)  # 0 stands for a hyphen
    sentence_of = np.arange(n, dtype=np.int32) // 13
    runs = [
        (start, end)
        for start, end in combinations(range(n + 1), 2)
        if end - start <= longest and sentence_of[start] == sentence_of[end - 1]
        if keys[start] and keys[end - 1]
    ]
    run_keys = keys_of_runs(keys, shifts, *np.array(runs).T.copy()).tolist()
    known = sorted(set(run_keys[::7]))
    pieces = Tokens(np.array([*range(0, n, 13), n]), {"key": keys, "shift": shifts})
    found = KnownRuns(np.array(known, dtype=np.uint32), longest).matches(pieces)
    expected = [
        [*r, known.index(key)] for r, key in zip(runs, run_keys, strict=True) if key in known
    ]
    assert sorted(found.tolist()) == expected


def test_equal_keys_are_grouped_within_a_context():
    rng = np.random.default_rng(0)
    contexts = np.sort(rng.integers(0, 30, 500))
    keys = rng.choice(rng.integers(0, 2**32, 20, dtype=np.uint32), 500)
    pairs = list(zip(contexts.tolist(), keys.tolist(), strict=True))
    assert group_keys(contexts, keys).tolist() == list(map(pairs.index, pairs))
