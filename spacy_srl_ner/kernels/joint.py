"""Search and learning for the joint model of senses and roles (Watanabe 2010, chapter 4).

A structure is one sense and one label per candidate, label 0 being "no role". Its score is

    predicate(sense) + sum of [argument(label) + pairwise(sense, label)] + global(sense, labels)

The global factor re-ranks the N best structures of each sense under the other three.
"""

from typing import NamedTuple

import numpy as np

from .hashing import ABSENT, SILENT, Program, combine, hash_one
from .jit import inner, kernel, leaf, wide
from .linear import add_class_scores, item_score, prefetch_classes
from .passive_aggressive import Learner, push, step

N_NUMBERS = 7  # ARG0 to ARG6
DUMMY_SENSE = 1  # stands in for every sense beside "no role" (section 4.2.4)
SENSE_KEYS = ("anysense", "sense", "roleset", "verbnet")
PREDICATE_VALUES = ("voice", "lemma")
GLOBAL_VALUES = (
    *SENSE_KEYS,
    *PREDICATE_VALUES,
    *("sequence", "cores", "core_set", "repeats", "modifiers", "core_entities", "contains"),
)
_SEQUENCE = len(SENSE_KEYS) + len(PREDICATE_VALUES)


class Problem(NamedTuple):
    """A batch of predicates."""

    predicate_values: np.ndarray  # (predicates, PREDICATE_VALUES)
    first_sense: np.ndarray  # (predicates + 1,)
    sense_features: np.ndarray  # (senses, templates)
    sense_keys: np.ndarray  # (senses, SENSE_KEYS)
    sense_numbers: np.ndarray  # (senses,) a bit for each role number that the sense has
    sense_meanings: np.ndarray  # (senses, N_NUMBERS, 2) the classes that each role shares, or -1
    added_to_senses: np.ndarray  # (senses,)
    first_candidate: np.ndarray  # (predicates + 1,)
    follows: np.ndarray  # (candidates,) whether it comes after its predicate
    entities: np.ndarray  # (candidates,)
    argument_features: np.ndarray  # (candidates, templates)
    pair_features: np.ndarray  # (candidates, templates), yet to be joined to a key of the sense
    meaning_features: np.ndarray  # (candidates, templates)
    added_to_labels: np.ndarray  # (candidates, labels)


class Setup(NamedTuple):
    """What stays the same from batch to batch."""

    numbers: np.ndarray  # (labels,) the role number, that of R- and C- labels too, or -1
    is_core: np.ndarray  # (labels,)
    pair_keys: np.ndarray  # (pair templates,) which of SENSE_KEYS each one joins
    n_meanings: int
    whole: Program  # global templates
    per_role: Program  # global templates that fire for each role of the sense
    beam_size: int
    beam_margin: float


@inner
def _local_scores(
    weights: np.ndarray, problem: Problem, setup: Setup, predicate: int
) -> tuple[np.ndarray, np.ndarray]:
    """The predicate factor (senses,), and the two others together (senses, candidates, labels)."""
    first_sense, first = problem.first_sense[predicate], problem.first_candidate[predicate]
    n_senses = problem.first_sense[predicate + 1] - first_sense
    n, n_labels = problem.first_candidate[predicate + 1] - first, len(setup.numbers)
    senses = np.empty(n_senses, np.float32)
    for s in range(n_senses):
        senses[s] = item_score(weights, problem.sense_features[first_sense + s])
        senses[s] += problem.added_to_senses[first_sense + s]
    local = np.empty((n_senses, n, n_labels), np.float32)
    argument = np.empty(n_labels, np.float32)
    meanings = np.empty(setup.n_meanings, np.float32)
    joined = np.empty((n_senses + 1, len(setup.pair_keys)), np.uint32)  # the dummy sense is last
    for c in range(n):
        prefetch_classes(weights, problem.argument_features[first + c], n_labels)
        for s in range(-1, n_senses):
            _join(problem, setup, first + c, first_sense + s if s >= 0 else -1, joined[s])
            prefetch_classes(weights, joined[s], n_labels if s >= 0 else 1)
        for label in range(n_labels):
            argument[label] = problem.added_to_labels[first + c, label]
        add_class_scores(weights, problem.argument_features[first + c], argument)
        meanings[:] = 0
        add_class_scores(weights, problem.meaning_features[first + c], meanings)
        no_role = argument[0] + item_score(weights, joined[-1])
        for s in range(n_senses):
            scores = local[s, c]
            for label in range(n_labels):
                scores[label] = argument[label]
            add_class_scores(weights, joined[s], scores)
            scores[0] = no_role
            for label in range(n_labels):
                number = setup.numbers[label]
                if number < 0:
                    continue
                if not problem.sense_numbers[first_sense + s] >> number & 1:
                    scores[label] = -np.inf
                elif setup.is_core[label]:
                    for k in range(2):
                        meaning = problem.sense_meanings[first_sense + s, number, k]
                        if meaning >= 0:
                            scores[label] += meanings[meaning]
    return senses, local


@leaf
def _join(problem: Problem, setup: Setup, candidate: int, sense: int, joined: np.ndarray) -> None:
    """A candidate's pairwise features for a sense, or for the dummy sense if that is -1."""
    for k in range(len(joined)):
        feature = problem.pair_features[candidate, k]
        key = DUMMY_SENSE if sense < 0 else problem.sense_keys[sense, setup.pair_keys[k]]
        joined[k] = SILENT if feature == SILENT or key == ABSENT else combine(feature, key)


@kernel
def n_best(scores: np.ndarray, size: int, margin: float) -> tuple[np.ndarray, np.ndarray]:
    """The `size` best ways to give each row of `scores` a label, as far as they are within
    `margin` of the best. Returns their labels and scores, the best first and the rest unordered.
    """
    n, n_labels = scores.shape
    labels = np.empty((size, n), np.int16)
    totals = np.zeros(size, np.float32)
    for c in range(n):
        best = 0
        for label in range(1, n_labels):
            if scores[c, label] > scores[c, best]:
                best = label
        labels[0, c] = best
        totals[0] += scores[c, best]
    count, worst, floor = 1, 0, totals[0] - margin
    before_labels, before_totals = np.empty_like(labels), np.empty_like(totals)
    for c in range(n):
        n_before = 0
        for label in range(n_labels):
            gap = scores[c, labels[0, c]] - scores[c, label]
            if label == labels[0, c] or not totals[0] - gap > floor or size == 1:
                continue
            if not n_before:
                n_before = count
                for i in range(count):
                    before_totals[i] = totals[i]
                    for other in range(n):
                        before_labels[i, other] = labels[i, other]
            for i in range(n_before):
                if before_totals[i] - gap > floor:
                    place = count if count < size else worst
                    count = min(count + 1, size)
                    totals[place] = before_totals[i] - gap
                    for other in range(n):
                        labels[place, other] = before_labels[i, other]
                    labels[place, c] = label
                    if count == size:
                        worst = 1
                        for j in range(2, size):
                            worst = j if totals[j] < totals[worst] else worst
                        floor = totals[worst]
    return labels[:count], totals[:count]


@leaf
def _global_features(
    problem: Problem,
    setup: Setup,
    predicate: int,
    sense: int,
    labels: np.ndarray,
    values: np.ndarray,
    features: np.ndarray,
) -> int:
    """Fill `features` for one structure, using `values` as scratch. Returns how many there are."""
    first = problem.first_candidate[predicate]
    sequence = cores = entities = np.uint32(1)
    core_set = repeats = modifiers = 0
    is_placed = has_entity = False
    for c in range(len(labels)):
        label = labels[c]
        if label == 0:
            continue
        if problem.follows[first + c] and not is_placed:
            sequence, cores, is_placed = combine(sequence, 0), combine(cores, 0), True
            entities = combine(entities, 0)
        sequence = combine(sequence, label)
        if setup.is_core[label]:
            cores = combine(cores, label)
            entities = combine(combine(entities, label), problem.entities[first + c])
            has_entity = has_entity or problem.entities[first + c] != ABSENT
            repeats += core_set >> setup.numbers[label] & 1
            core_set |= 1 << setup.numbers[label]
        else:
            modifiers += wide(combine(1, label))
    for k in range(len(SENSE_KEYS)):
        values[k] = problem.sense_keys[sense, k]
    for k in range(len(PREDICATE_VALUES)):
        values[len(SENSE_KEYS) + k] = problem.predicate_values[predicate, k]
    values[_SEQUENCE], values[_SEQUENCE + 1], values[_SEQUENCE + 2] = sequence, cores, core_set
    values[_SEQUENCE + 3], values[_SEQUENCE + 4] = repeats, modifiers
    values[_SEQUENCE + 5] = entities if has_entity else ABSENT
    hash_one(setup.whole, values, features)
    count = len(setup.whole.salts)
    for number in range(N_NUMBERS):
        if problem.sense_numbers[sense] >> number & 1:
            values[_SEQUENCE + 6] = 2 * number + (core_set >> number & 1)
            hash_one(setup.per_role, values, features[count:])
            count += len(setup.per_role.salts)
    return count


@inner
def _scratch(setup: Setup) -> tuple[np.ndarray, np.ndarray]:
    most = len(setup.whole.salts) + N_NUMBERS * len(setup.per_role.salts)
    return np.empty(len(GLOBAL_VALUES), np.uint32), np.empty(most, np.uint32)


@inner
def _search(
    weights: np.ndarray,
    problem: Problem,
    setup: Setup,
    predicate: int,
    senses: np.ndarray,
    local: np.ndarray,
    with_global: bool,
) -> tuple[int, np.ndarray, np.ndarray, np.ndarray]:
    """Algorithm 4. Returns the best sense and labels, then the best score that was seen with each
    sense (senses,) and with each label (candidates, labels)."""
    n_senses, n, n_labels = local.shape
    by_sense = senses.copy()
    leader = -np.inf
    for s in range(n_senses):
        for c in range(n):
            top = local[s, c, 0]
            for label in range(1, n_labels):
                top = max(top, local[s, c, label])
            by_sense[s] += top
        leader = max(leader, by_sense[s])
    by_label = np.full((n, n_labels), -np.inf, np.float32)
    values, features = _scratch(setup)
    best_sense, best_labels, best = 0, np.zeros(n, np.int16), -np.inf
    for s in range(n_senses):
        slack = setup.beam_margin - (leader - by_sense[s])
        by_sense[s] = -np.inf
        if not slack >= 0:
            continue
        beam, totals = n_best(local[s], setup.beam_size if with_global else 1, slack)
        sense = problem.first_sense[predicate] + s
        for i in range(len(beam)):
            score = senses[s] + totals[i]
            if with_global:
                count = _global_features(
                    problem, setup, predicate, sense, beam[i], values, features
                )
                score += item_score(weights, features[:count])
            by_sense[s] = max(by_sense[s], score)
            for c in range(n):
                by_label[c, beam[i, c]] = max(by_label[c, beam[i, c]], score)
            if score > best:
                best_sense, best_labels, best = s, beam[i], score
    return best_sense, best_labels, by_sense, by_label


@kernel
def decode(
    weights: np.ndarray, problem: Problem, setup: Setup
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Each predicate's sense and its lead over the next, then each candidate's label and its two
    leads: among whole structures, and by the local factors alone."""
    n_predicates, n_candidates = len(problem.first_sense) - 1, len(problem.follows)
    chosen = np.empty(n_predicates, np.int64)
    sense_leads = np.full(n_predicates, np.inf, np.float32)
    labels = np.empty(n_candidates, np.int64)
    label_leads = np.full((n_candidates, 2), np.inf, np.float32)
    for predicate in range(n_predicates):
        senses, local = _local_scores(weights, problem, setup, predicate)
        s, best, by_sense, by_label = _search(
            weights, problem, setup, predicate, senses, local, True
        )
        chosen[predicate] = problem.first_sense[predicate] + s
        for other in range(len(senses)):
            if other != s:
                sense_leads[predicate] = min(sense_leads[predicate], by_sense[s] - by_sense[other])
        for c in range(len(best)):
            candidate = problem.first_candidate[predicate] + c
            labels[candidate] = best[c]
            leads = label_leads[candidate]
            for other in range(local.shape[2] if best[c] else 0):
                if other != best[c]:
                    leads[0] = min(leads[0], by_sense[s] - by_label[c, other])
                    leads[1] = min(leads[1], local[s, c, best[c]] - local[s, c, other])
    return chosen, sense_leads, labels, label_leads


@inner
def _push_structure(
    learner: Learner,
    problem: Problem,
    setup: Setup,
    predicate: int,
    s: int,
    labels: np.ndarray,
    rival_labels: np.ndarray,
    with_global: bool,
    sign: float,
) -> None:
    sense = problem.first_sense[predicate] + s
    push(learner, problem.sense_features[sense], 0, sign)
    joined = np.empty(len(setup.pair_keys), np.uint32)
    for c in range(len(labels)):
        candidate, label = problem.first_candidate[predicate] + c, wide(labels[c])
        if label != rival_labels[c]:
            push(learner, problem.argument_features[candidate], label, sign)
        elif label == 0:
            continue
        _join(problem, setup, candidate, sense if label else -1, joined)
        push(learner, joined, label, sign)
        if setup.is_core[label]:
            for meaning in problem.sense_meanings[sense, setup.numbers[label]]:
                if meaning >= 0:
                    push(learner, problem.meaning_features[candidate], meaning, sign)
    if with_global:
        values, features = _scratch(setup)
        count = _global_features(problem, setup, predicate, sense, labels, values, features)
        push(learner, features[:count], 0, sign)


@kernel
def train(
    learner: Learner,
    problem: Problem,
    setup: Setup,
    gold_senses: np.ndarray,
    gold_labels: np.ndarray,
) -> float:
    """Algorithm 5, at a cost of 1 per wrong sense or label. A gold sense of -1 is unknown."""
    loss = 0.0
    for predicate in range(len(gold_senses)):
        senses, local = _local_scores(learner.weights, problem, setup, predicate)
        right = gold_labels[
            problem.first_candidate[predicate] : problem.first_candidate[predicate + 1]
        ]
        right_sense = gold_senses[predicate] - problem.first_sense[predicate]
        if right_sense >= 0:
            senses[right_sense] -= 1
        for c in range(len(right)):
            for s in range(len(senses)):
                local[s, c, right[c]] -= 1
        # The local update is due only where the local+global search found the gold structure.
        for attempt in range(2):
            with_global = attempt == 0
            s, found, _, _ = _search(
                learner.weights, problem, setup, predicate, senses, local, with_global
            )
            target = right_sense if right_sense >= 0 else s
            cost = 0.0 if s == target else 1.0
            for c in range(len(right)):
                cost += found[c] != right[c]
            if cost:
                _push_structure(
                    learner, problem, setup, predicate, target, right, found, with_global, 1.0
                )
                _push_structure(
                    learner, problem, setup, predicate, s, found, right, with_global, -1.0
                )
                break
        loss += step(learner, cost)
    return loss
