from itertools import product

import numba
import numpy as np
import pytest

from spacy_srl_ner.kernels.decoders import beam, joint
from spacy_srl_ner.kernels.decoders import joint_factors as factors
from spacy_srl_ner.kernels.linear.class_sums import MAX_CLASSES
from spacy_srl_ner.kernels.linear.hashing import ABSENT, combine
from spacy_srl_ner.learning.online import start_learner
from spacy_srl_ner.learning.templates import Templates

SIZE = 2**16
NUMBERS = [-1, 0, 1, -1]  # no role, ARG0, ARG1, a modifier
WHOLE = Templates(["sequence", "core_set sense"], factors.GLOBAL_VALUES)
PER_ROLE = Templates(["contains sense"], factors.GLOBAL_VALUES)
N_SENSES, N_CANDIDATES = 2, 3


def make_setup(beam_size=100, whole=WHOLE, per_role=PER_ROLE):
    numbers = np.array(NUMBERS)
    return factors.Setup.of(
        numbers, numbers >= 0, np.array([1]), 3, whole.program, per_role.program, beam_size, np.inf
    )


def make_problem(rng):
    def features(*shape):
        return rng.integers(1, 2**31, shape).astype(np.uint32)

    return factors.Problem(
        predicate_values=features(1, 2),
        first_sense=np.array([0, N_SENSES]),
        sense_features=features(N_SENSES, 2),
        sense_keys=features(N_SENSES, 4),
        sense_numbers=np.array([0b11, 0b10]),
        sense_meanings=rng.integers(-1, 3, (N_SENSES, factors.N_NUMBERS, 2)).astype(np.int16),
        added_to_senses=np.zeros(N_SENSES, dtype=np.float32),
        first_candidate=np.array([0, N_CANDIDATES]),
        follows=np.array([0, 1, 1], dtype=np.uint32),
        entities=np.full(N_CANDIDATES, ABSENT, dtype=np.uint32),
        argument_features=features(N_CANDIDATES, 2),
        pair_features=features(N_CANDIDATES, 1),
        meaning_features=features(N_CANDIDATES, 1),
        added_to_labels=np.zeros((N_CANDIDATES, len(NUMBERS)), dtype=np.float32),
    )


@numba.njit
def combined(state, value):
    return combine(state, value)


def fold(state, *values):
    for value in values:
        state = combined(state, int(value))
    return int(state)


def score(weights, problem, sense, labels, with_global=True):
    """Equation 4.3 of the thesis, term by term."""

    def weight(feature, label=0):
        return weights[int(feature) % SIZE + int(label)]

    key = problem.sense_keys[sense, 1]
    total = sum(map(weight, problem.sense_features[sense]))
    for c, label in enumerate(labels):
        total += sum(weight(feature, label) for feature in problem.argument_features[c])
        joined = fold(int(problem.pair_features[c, 0]), key if label else factors.DUMMY_SENSE)
        total += weight(joined, label)
        if NUMBERS[label] >= 0:
            if not problem.sense_numbers[sense] >> NUMBERS[label] & 1:
                return -np.inf
            meanings = problem.sense_meanings[sense, NUMBERS[label]]
            total += sum(weight(problem.meaning_features[c, 0], m) for m in meanings if m >= 0)
    if with_global:
        before, after = [x for x in labels[:1] if x], [x for x in labels[1:] if x]
        sequence = fold(1, *before, *([0, *after] if after else []))
        core_set = sum({1 << NUMBERS[label] for label in labels if NUMBERS[label] >= 0})
        salts = WHOLE.program.salts.tolist() + PER_ROLE.program.salts.tolist()
        total += weight(fold(salts[0], sequence)) + weight(fold(salts[1], core_set, key))
        for number in range(2):
            if problem.sense_numbers[sense] >> number & 1:
                total += weight(fold(salts[2], 2 * number + (core_set >> number & 1), key))
    return total


STRUCTURES = list(product(range(N_SENSES), product(range(len(NUMBERS)), repeat=N_CANDIDATES)))


def decoded(weights, problem, setup):
    senses, _, arguments, _ = joint.decode(weights, 1.0, problem, setup)
    labels = np.zeros(N_CANDIDATES, dtype=int)
    labels[arguments[:, 1]] = arguments[:, 2]
    return senses[0], tuple(labels)


@pytest.mark.parametrize("seed", range(20))
def test_search_matches_enumeration(seed):
    rng = np.random.default_rng(seed)
    problem, weights = make_problem(rng), rng.normal(size=SIZE + MAX_CLASSES).astype(np.float32)
    best = max(STRUCTURES, key=lambda structure: score(weights, problem, *structure))
    assert decoded(weights, problem, make_setup()) == best
    local = max(STRUCTURES, key=lambda structure: score(weights, problem, *structure, False))
    assert decoded(weights, problem, make_setup(1, Templates([]), Templates([]))) == local


@pytest.mark.parametrize("seed", range(20))
def test_the_role_margin_settles_candidates_and_searches_the_rest(seed):
    rng = np.random.default_rng(seed)
    problem, weights = make_problem(rng), rng.normal(size=SIZE + MAX_CLASSES).astype(np.float32)
    own = weights[problem.argument_features[:, :, None] % SIZE + np.arange(4)].sum(axis=1)
    is_settled = own[:, 0] - own[:, 1:].max(axis=1) > 0.1
    allowed = [(s, labels) for s, labels in STRUCTURES if not np.array(labels)[is_settled].any()]
    best = max(allowed, key=lambda structure: score(weights, problem, *structure))
    assert decoded(weights, problem, make_setup()._replace(role_margin=0.1)) == best


@numba.njit
def n_best(scores, size, margin):
    labels, totals = np.empty((2 * size, len(scores)), np.int16), np.empty(2 * size, np.float32)
    count = beam.n_best(scores, 0, len(scores), size, margin, labels, totals)
    return labels[:count], totals[:count]


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize(("size", "margin"), [(1, np.inf), (7, np.inf), (100, np.inf), (20, 1.0)])
def test_n_best_matches_enumeration(seed, size, margin):
    scores, possible = np.full((4, 32), -np.inf, np.float32), [0, 15, 20]
    scores[:, possible] = np.random.default_rng(seed).normal(size=(4, 3))
    scores[1, 20] = -np.inf
    totals = {labels: scores[range(4), labels].sum() for labels in product(possible, repeat=4)}
    ranked = sorted(totals, key=totals.get, reverse=True)
    expected = [labels for labels in ranked[:size] if totals[labels] > totals[ranked[0]] - margin]
    kept, found = n_best(scores, size, margin)
    assert tuple(kept[0]) == expected[0]
    assert sorted(map(tuple, kept)) == sorted(expected)
    np.testing.assert_allclose(found, [totals[tuple(labels)] for labels in kept], atol=1e-5)


def test_the_local_update_follows_once_the_global_search_is_right():
    problem, sense, labels = make_problem(np.random.default_rng(0)), 0, (1, 2, 0)
    learner = start_learner(np.zeros(SIZE + MAX_CLASSES, dtype=np.float32), 1.0)

    def train():
        for _ in range(200):
            gold = np.array([sense]), np.array(labels, np.int16)
            joint.train(learner, problem, make_setup(), *gold)

    def has_margin(with_global):
        scores = {s: score(learner.weights, problem, *s, with_global) for s in STRUCTURES}
        return all(
            scores[sense, labels] - theirs
            >= (s != sense) + np.not_equal(rival, labels).sum() - 0.05
            for (s, rival), theirs in scores.items()
        )

    train()
    assert has_margin(with_global=True)
    # Now the global factor alone makes the gold win.
    learner.weights[:] = 0
    salts, key = WHOLE.program.salts.tolist(), problem.sense_keys[sense, 1]
    gold_slots = [fold(salts[0], fold(1, 1, 0, 2)) % SIZE, fold(salts[1], 0b11, key) % SIZE]
    learner.weights[gold_slots] = 50
    learner.weights[int(problem.argument_features[1, 0]) % SIZE + 2] = 5
    assert has_margin(with_global=True) and not has_margin(with_global=False)
    train()
    assert has_margin(with_global=False) and (learner.weights[gold_slots] == 50).all()
