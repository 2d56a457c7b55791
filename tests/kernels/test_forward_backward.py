from collections import Counter
from itertools import product

import numpy as np
import pytest

from spacy_srl_ner.kernels.decoders.forward_backward import (
    Lattice,
    best_path,
    expected_steps,
    forward_backward,
    likely_spans,
    potentials,
)
from spacy_srl_ner.ner.boundary.scheme import Scheme

SCHEMES = [("BIO", 1), ("BIO", 2), ("BIOES", 1), ("BIOES", 2)]


def random_lattice(scheme, seed):
    rng = np.random.default_rng(seed)
    transitions = rng.lognormal(size=scheme.allowed.shape) * scheme.allowed
    kinds = rng.choice(3, 7, p=[0.6, 0.2, 0.2])
    kinds[[0, 4, 5]] = 0
    emissions = rng.lognormal(size=(7, scheme.size))
    return Lattice(emissions, transitions, kinds, scheme.closing, np.array([0, 4, 5, 7]))


def enumerate_paths(lattice):
    """For each sequence, its first position and the weight of every allowed path."""
    for first, stop in zip(lattice.starts, lattice.starts[1:], strict=False):
        weights = {}
        for path in product(range(len(lattice.closing)), repeat=stop - first):
            weight = lattice.closing[path[-1]]
            for t, (a, b) in enumerate(zip((0, *path), path, strict=False), first):
                weight *= lattice.transitions[lattice.kinds[t], a, b] * lattice.emissions[t, b]
            if weight:
                weights[path] = weight
        yield first, weights


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("settings", SCHEMES)
def test_everything_agrees_with_enumeration(settings, seed):
    scheme = Scheme(*settings)
    lattice = random_lattice(scheme, seed)
    marginals, steps = np.zeros_like(lattice.emissions), np.zeros_like(lattice.transitions)
    spans, best, log_partition = Counter(), [], 0
    for first, weights in enumerate_paths(lattice):
        total = sum(weights.values())
        log_partition += np.log(total)
        best += max(weights, key=weights.get)
        for path, weight in weights.items():
            for t, (a, b) in enumerate(zip((0, *path), path, strict=False), first):
                marginals[t, b] += weight / total
                steps[lattice.kinds[t], a, b] += weight / total
            terms = scheme.decode(np.array(path))
            assert tuple(scheme.encode(terms, len(path))) == path
            for start, end, label in terms.triples():
                spans[first + start, first + end, label] += weight / total

    alpha, beta, entering, found = forward_backward(lattice)
    assert found == pytest.approx(log_partition)
    assert alpha * beta == pytest.approx(marginals)
    assert expected_steps(lattice, alpha, entering) == pytest.approx(steps)
    assert best_path(lattice).tolist() == best
    likely = likely_spans(lattice, alpha, beta, entering, scheme.roles, 0.03)
    expected = {span: share for span, share in spans.items() if share >= 0.03}
    assert {tuple(row[:3]): row[3] for row in likely} == pytest.approx(expected)


def test_a_long_sequence_does_not_underflow():
    scheme = Scheme("BIO", 1)
    emissions = np.tile([1e-20, 1e-22, 1e-22], (5000, 1))
    kinds = np.zeros(5000, dtype=np.int64)
    lattice = Lattice(emissions, scheme.allowed, kinds, scheme.closing, np.array([0, 5000]))
    alpha, beta, _, _ = forward_backward(lattice)
    assert (alpha * beta).sum(axis=1) == pytest.approx(1)
    assert not best_path(lattice).any()


def test_more_likely_spans_than_positions_are_all_listed():
    scheme = Scheme("BIOES", 6)  # more labels than lanes
    lattice = random_lattice(scheme, 0)
    alpha, beta, entering, _ = forward_backward(lattice)
    spans = likely_spans(lattice, alpha, beta, entering, scheme.roles, 1e-12)
    assert len(spans) > len(alpha)
    covered = [sum(p for start, end, _, p in spans if start <= t < end) for t in range(len(alpha))]
    assert covered == pytest.approx(1 - (alpha * beta)[:, 0])


def test_potentials_are_exponentials_with_a_floor():
    scores = np.random.default_rng(0).normal(0, 20, (50, 21)).astype(np.float32)
    shifted = (scores - scores.max(axis=1, keepdims=True)).clip(min=-60)
    np.testing.assert_allclose(potentials(scores), np.exp(shifted), rtol=1e-5)
