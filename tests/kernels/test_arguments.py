from itertools import pairwise, product

import numpy as np
import pytest

from spacy_srl_ner.kernels.structures.candidates import argument_candidates, match_spans
from spacy_srl_ner.kernels.structures.cuts import choose_cuts, group_offsets
from spacy_srl_ner.kernels.structures.trees import build_forest
from spacy_srl_ner.learning.tokens import Tokens

from .trees import ancestors, random_tree


@pytest.mark.parametrize("seed", range(15))
def test_pruning_algorithms_follow_their_definitions(seed):
    n = 9
    heads, tokens = random_tree(np.random.default_rng(seed), n), Tokens(np.array([0, n]))
    forest, is_allowed = build_forest(np.array(heads)), np.arange(n) != 4

    def children(parents):
        return {c for c in range(n) if (-1 if heads[c] == c else heads[c]) in parents}

    for algorithm in range(4):
        found, offsets = argument_candidates(
            forest, tokens.starts, tokens.sentence_of, np.arange(n), algorithm, is_allowed
        )
        for predicate in range(n):
            near = children({-1, *ancestors(heads, predicate)})
            expected = [set(range(n)), near, near | children(near), children({predicate})]
            ours = found[offsets[predicate] : offsets[predicate + 1]]
            assert list(ours) == sorted(expected[algorithm] - {predicate, 4})


def test_a_span_is_matched_to_a_word_that_attaches_outside_it():
    forest = build_forest(np.array([0, 2, 0, 0, 3]))
    candidates, offsets = np.array([1, 2, 3], dtype=np.int32), np.array([0, 3])
    spans = np.array([[0, 1, 3, 1], [0, 1, 4, 3], [0, 1, 4, 1], [0, 4, 5, 4]])
    assert list(match_spans(forest, candidates, offsets, spans)) == [1, 2, 1, -1]


@pytest.mark.parametrize("seed", range(30))
def test_cuts_match_enumeration(seed):
    rng, n = np.random.default_rng(seed), 9
    predicate, *heads = rng.choice(n, 4, replace=False)
    heads, tokens = np.sort(heads).astype(np.int32), Tokens(np.array([0, n]))
    offsets, neighbours = group_offsets(
        heads, np.full(3, predicate), tokens.starts, tokens.sentence_of
    )
    counts = np.diff(offsets)
    scores = rng.normal(size=offsets[-1]).astype(np.float32)

    def score(sizes):
        spans = [(h - sizes[2 * a], h + sizes[2 * a + 1]) for a, h in enumerate(heads)]
        assert all(0 <= start <= end < n and not start <= predicate <= end for start, end in spans)
        overlaps = any(left[1] >= right[0] for left, right in pairwise(spans))
        return -np.inf if overlaps else scores[offsets[:-1] + sizes].sum()

    best = max(product(*map(range, counts)), key=score)
    assert tuple(choose_cuts(scores, offsets, neighbours)[0]) == best
