from itertools import combinations, product

import numpy as np
import pytest

from spacy_srl_ner.kernels.decoders.k_best import best_bracketings, best_labellings
from spacy_srl_ner.learning.tokens import offsets_of


def random_tree(rng, start, end):
    """Spans in preorder, with unary chains and gaps."""
    spans = [(start, end)] * rng.choice(3, p=[0.3, 0.6, 0.1])
    if end - start > 1:
        middle = rng.integers(start + 1, end)
        spans += random_tree(rng, start, middle) + random_tree(rng, middle, end)
    return spans


def solve(search, problems, gains, k):
    starts, ends = np.array([s for spans in problems for s in spans]).reshape(-1, 2).T.copy()
    return search(offsets_of([len(spans) for spans in problems]), starts, ends, gains, k)


def assert_are_best(found, problem, k, solutions):
    """`solutions` maps every allowed tuple of items to its score."""
    expected = sorted(solutions, key=solutions.get, reverse=True)[:k]
    scores = [solutions[items] for items in expected] + [-np.inf] * (k - len(expected))
    assert found.scores[problem] == pytest.approx(scores)
    for rank, items in enumerate(expected):
        assert tuple(sorted(found.items[found.owners == problem * k + rank])) == items


@pytest.mark.parametrize("k", [1, 4, 30])
def test_bracketings_against_enumeration(k):
    rng = np.random.default_rng(k)
    every_span = list(combinations(range(7), 2))
    problems = [
        [every_span[i] for i in sorted(rng.choice(len(every_span), n, replace=False))]
        for n in [0, *rng.integers(0, 9, 40)]
    ]
    spans = [span for own in problems for span in own]
    gains = rng.normal(size=len(spans))
    found = solve(best_bracketings, problems, gains, k)
    first = 0
    for problem, own in enumerate(problems):
        solutions = {
            items: gains[list(items)].sum()
            for size in range(len(own) + 1)
            for items in combinations(range(first, first + len(own)), size)
            if not any(
                spans[a][0] < spans[b][0] < spans[a][1] < spans[b][1]
                for a, b in combinations(items, 2)
            )
        }
        assert_are_best(found, problem, k, solutions)
        first += len(own)
    for owner in np.unique(found.owners):
        chosen = [spans[item] for item in found.items[found.owners == owner]]
        assert chosen == sorted(chosen, key=lambda span: (span[0], -span[1]))


@pytest.mark.parametrize("k", [1, 5, 40])
def test_labellings_against_enumeration(k):
    rng = np.random.default_rng(k)
    problems = [[], *(random_tree(rng, 0, rng.integers(1, 5))[:6] for _ in range(40))]
    spans = [span for own in problems for span in own]
    gains = rng.normal(size=(len(spans), 2))
    found = solve(best_labellings, problems, gains, k)
    first = 0
    for problem, own in enumerate(problems):
        solutions = {}
        for labels in product([None, 0, 1], repeat=len(own)):
            chosen = [(first + i, label) for i, label in enumerate(labels) if label is not None]
            if all(spans[a][1] <= spans[b][0] for (a, _), (b, _) in combinations(chosen, 2)):
                items = tuple(2 * node + label for node, label in chosen)
                solutions[items] = sum(gains[pair] for pair in chosen)
        assert_are_best(found, problem, k, solutions)
        first += len(own)
