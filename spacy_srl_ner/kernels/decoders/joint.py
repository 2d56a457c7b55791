"""Search and learning for the joint model of senses and roles (Watanabe 2010, chapter 4).

The global factor re-ranks the N best structures of each sense under the three local ones.
"""

from typing import NamedTuple

import numpy as np

from ..compiler.arrays import empty, flat
from ..compiler.jit import inner, kernel, leaf, wide
from ..compiler.vectors import best_other, run_maximum
from ..linear.passive_aggressive import Learner, push, step
from ..linear.scores import item_score
from .beam import n_best
from .joint_factors import (
    Problem,
    Scores,
    Setup,
    global_features,
    join,
    new_globals,
    new_scores,
    score_locally,
)


class _Found(NamedTuple):
    """What a search leaves behind."""

    labels: np.ndarray  # (candidates,) of the best structure
    by_sense: np.ndarray  # the best score that was seen with each sense
    by_label: np.ndarray  # (candidates, labels) and with each label
    beam: np.ndarray  # the rest is for working
    totals: np.ndarray
    room: tuple[np.ndarray, np.ndarray]


@inner
def _new_found(scores: Scores, setup: Setup) -> _Found:
    return _Found(
        empty(scores.stride, np.int16),
        empty(len(scores.senses), np.float32),
        empty((scores.stride, scores.labels.shape[1]), np.float32),
        empty((2 * setup.beam_size, scores.stride), np.int16),
        empty(2 * setup.beam_size, np.float32),
        new_globals(setup),
    )


@leaf
def _search(
    weights: np.ndarray,
    scale: float,
    problem: Problem,
    setup: Setup,
    predicate: int,
    scores: Scores,
    n: int,
    with_global: bool,
    found: _Found,
) -> int:
    """Algorithm 4, over `n` candidates. Returns the best sense."""
    first_sense, width = problem.first_sense[predicate], scores.labels.shape[1]
    n_senses = problem.first_sense[predicate + 1] - first_sense
    by_sense, by_label, beam = flat(found.by_sense), flat(found.by_label), flat(found.beam)
    leader = best = np.float32(-np.inf)
    for s in range(n_senses):
        by_sense[s] = flat(scores.senses)[s]
        for c in range(n):
            by_sense[s] += run_maximum(scores.labels, (s * scores.stride + c) * width, width)
        leader = max(leader, by_sense[s])
    for cell in range(n * width):
        by_label[cell] = -np.inf
    best_sense, size = 0, setup.beam_size if with_global else 1
    for s in range(n_senses):
        slack = setup.beam_margin - (leader - by_sense[s])
        by_sense[s] = -np.inf
        if not slack >= 0:
            continue
        count = n_best(scores.labels, s * scores.stride, n, size, slack, found.beam, found.totals)
        for i in range(count):
            score, at = flat(scores.senses)[s] + flat(found.totals)[i], i * scores.stride
            if with_global:
                sense, room = first_sense + s, found.room
                n_features = global_features(
                    problem, setup, predicate, sense, scores.candidates, found.beam, at, n, room
                )
                score += np.float32(scale) * item_score(weights, room[1], 0, n_features)
            by_sense[s] = max(by_sense[s], score)
            for c in range(n):
                cell = c * width + beam[at + c]
                by_label[cell] = max(by_label[cell], score)
            if score > best:
                best_sense, best = s, score
                for c in range(n):
                    flat(found.labels)[c] = beam[at + c]
    return best_sense


@kernel
def decode(
    weights: np.ndarray, scale: float, problem: Problem, setup: Setup
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Each predicate's sense and its lead over the next. Then (arguments, 3): the predicate,
    candidate and label of each; and its two leads, among whole structures and by the local
    factors alone."""
    n_predicates, n_candidates = len(problem.first_sense) - 1, len(problem.follows)
    chosen, sense_leads = empty(n_predicates, np.int64), empty(n_predicates, np.float32)
    arguments, leads = empty((n_candidates, 3), np.int64), empty((n_candidates, 2), np.float32)
    scores = new_scores(problem, setup)
    found, width, count = _new_found(scores, setup), scores.labels.shape[1], 0
    for predicate in range(n_predicates):
        n = score_locally(weights, scale, problem, setup, predicate, scores)
        s = _search(weights, scale, problem, setup, predicate, scores, n, True, found)
        first_sense, top = problem.first_sense[predicate], found.by_sense[s]
        n_senses = problem.first_sense[predicate + 1] - first_sense
        chosen[predicate] = first_sense + s
        sense_leads[predicate] = top - best_other(found.by_sense, 0, n_senses, s)
        for c in range(n):
            label = wide(found.labels[c])
            if label:
                arguments[count, 0], arguments[count, 1] = predicate, scores.candidates[c]
                arguments[count, 2], row = label, s * scores.stride + c
                leads[count, 0] = top - best_other(found.by_label, c * width, width, label)
                rival = best_other(scores.labels, row * width, width, label)
                leads[count, 1] = scores.labels[row, label] - rival
                count += 1
    return chosen, sense_leads, arguments[:count], leads[:count]


@leaf
def _push_structure(
    learner: Learner,
    problem: Problem,
    setup: Setup,
    predicate: int,
    scores: Scores,
    s: int,
    labels: np.ndarray,
    rival_labels: np.ndarray,
    with_global: bool,
    room: tuple[np.ndarray, np.ndarray],
    sign: float,
) -> None:
    sense, first = problem.first_sense[predicate] + s, problem.first_candidate[predicate]
    n = problem.first_candidate[predicate + 1] - first
    push(learner, problem.sense_features[sense], 0, sign)
    for c in range(n):
        label = wide(labels[c])
        if label != rival_labels[c]:
            push(learner, problem.argument_features[first + c], label, sign)
        elif label == 0:
            continue
        key, keys = sense if label else -1, problem.sense_keys
        join(problem.pair_features, keys, setup.pair_keys, first + c, key, scores.joined, 0)
        push(learner, scores.joined[0], label, sign)
        if setup.core_numbers[label] >= 0:
            for meaning in problem.sense_meanings[sense, setup.core_numbers[label]]:
                if meaning >= 0:
                    push(learner, problem.meaning_features[first + c], meaning, sign)
    if with_global:
        count = global_features(
            problem, setup, predicate, sense, scores.candidates, labels, 0, n, room
        )
        push(learner, room[1][:count], 0, sign)


@kernel
def train(
    learner: Learner,
    problem: Problem,
    setup: Setup,
    gold_senses: np.ndarray,
    gold_labels: np.ndarray,
) -> float:
    """Algorithm 5, at a cost of 1 per wrong sense or label. A gold sense of -1 is unknown.

    The setup's `role_margin` must be infinite, so that every candidate is searched.
    """
    loss, weights = 0.0, learner.weights
    scores = new_scores(problem, setup)
    found = _new_found(scores, setup)
    for predicate in range(len(gold_senses)):
        n = score_locally(weights, 1.0, problem, setup, predicate, scores)
        first_sense, first = problem.first_sense[predicate], problem.first_candidate[predicate]
        right, right_sense = gold_labels[first : first + n], gold_senses[predicate] - first_sense
        if right_sense >= 0:
            scores.senses[right_sense] -= 1
        for s in range(problem.first_sense[predicate + 1] - first_sense):
            for c in range(n):
                scores.labels[s * scores.stride + c, right[c]] -= 1
        # The local update is due only where the local+global search found the gold structure.
        for attempt in range(2):
            with_global = attempt == 0
            s = _search(weights, 1.0, problem, setup, predicate, scores, n, with_global, found)
            target = right_sense if right_sense >= 0 else s
            cost = 0.0 if s == target else 1.0
            for c in range(n):
                cost += found.labels[c] != right[c]
            if cost:
                both = (target, right, found.labels, 1.0), (s, found.labels, right, -1.0)
                for sense, labels, rivals, sign in both:
                    _push_structure(
                        learner,
                        problem,
                        setup,
                        predicate,
                        scores,
                        sense,
                        labels,
                        rivals,
                        with_global,
                        found.room,
                        sign,
                    )
                break
        loss += step(learner, cost)
    return loss
