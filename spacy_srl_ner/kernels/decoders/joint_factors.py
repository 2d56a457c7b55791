"""The four factors of the joint model of senses and roles (Watanabe 2010, chapter 4).

A structure is one sense and one label per candidate, label 0 being "no role". Its score is

    predicate(sense) + sum of [argument(label) + pairwise(sense, label)] + global(sense, labels)
"""

from typing import Any, NamedTuple, Self

import numpy as np

from ..compiler.arrays import empty, flat
from ..compiler.jit import inner, leaf, wide
from ..compiler.lanes import WIDTH, load, load_first, padded_to_lanes, store
from ..compiler.vectors import run_maximum
from ..linear.class_sums import class_sums
from ..linear.hashing import ABSENT, SILENT, Program, combine, hash_one
from ..linear.scores import item_score, prefetch_classes

N_NUMBERS = 7  # ARG0 to ARG6
DUMMY_SENSE = 1  # stands in for every sense beside "no role" (section 4.2.4)
SENSE_KEYS = ("anysense", "sense", "roleset", "verbnet")
PREDICATE_VALUES = ("voice", "lemma")
GLOBAL_VALUES = (
    *SENSE_KEYS,
    *PREDICATE_VALUES,
    *("sequence", "cores", "core_set", "repeats", "modifiers", "core_entities", "contains"),
)
_N_KEYS = len(SENSE_KEYS)
_SEQUENCE = _N_KEYS + len(PREDICATE_VALUES)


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
    # (candidates, labels). Where the weights stand still, this may hold the whole argument factor.
    added_to_labels: np.ndarray


class Setup(NamedTuple):
    """What stays the same from batch to batch."""

    core_numbers: np.ndarray  # (labels,) the number of ARG0 to ARG6, or -1
    core_labels: np.ndarray  # (N_NUMBERS,) the label of each, or -1
    masks: np.ndarray  # for each value of `sense_numbers`, 0 or -inf by label, padded to lanes
    pair_keys: np.ndarray  # (pair templates,) which of SENSE_KEYS each one joins
    n_meanings: int
    whole: Program  # global templates
    per_role: Program  # global templates that fire for each role of the sense
    beam_size: int
    beam_margin: float
    # A candidate gets no role, unsearched, if the argument factor favours that by more than this.
    role_margin: float = np.inf

    @classmethod
    def of(cls, numbers: np.ndarray, is_core: np.ndarray, *rest: Any) -> Self:
        """From each label's role number, that of R- and C- labels too, or -1."""
        core_labels = np.full(N_NUMBERS, -1)
        core_labels[numbers[is_core]] = np.flatnonzero(is_core)
        has_number = np.arange(1 << N_NUMBERS)[:, None] >> numbers.clip(min=0) & 1
        masks = np.full((len(has_number), padded_to_lanes(len(numbers))), -np.inf, np.float32)
        masks[:, : len(numbers)] = np.where(has_number | (numbers < 0), 0, -np.inf)
        return cls(np.where(is_core, numbers, -1), core_labels, masks, *rest)


class Scores(NamedTuple):
    """The local factors of one predicate, over the candidates that are searched."""

    senses: np.ndarray  # (senses,) the predicate factor
    # The argument and pairwise factors: a row for each sense and candidate, by `stride`.
    labels: np.ndarray
    stride: int
    candidates: np.ndarray
    argument: np.ndarray  # the rest is for working
    meanings: np.ndarray
    joined: np.ndarray


@leaf
def _longest(offsets: np.ndarray) -> int:
    most = 0
    for i in range(len(offsets) - 1):
        most = max(most, flat(offsets)[i + 1] - flat(offsets)[i])
    return most


@inner
def new_scores(problem: Problem, setup: Setup) -> Scores:
    n_senses, n = _longest(problem.first_sense), _longest(problem.first_candidate)
    return Scores(
        empty(n_senses, np.float32),
        empty((n_senses * n, setup.masks.shape[1]), np.float32),
        n,
        empty(n, np.int64),
        empty(setup.masks.shape[1], np.float32),
        empty(setup.n_meanings + WIDTH, np.float32),
        empty((n_senses + 1, len(setup.pair_keys)), np.uint32),
    )


@leaf
def score_locally(
    weights: np.ndarray, scale: float, problem: Problem, setup: Setup, predicate: int, out: Scores
) -> int:
    """Fill in a predicate's local factors. Returns the number of candidates to search."""
    first_sense = problem.first_sense[predicate]
    n_senses = problem.first_sense[predicate + 1] - first_sense
    n_labels, width = problem.added_to_labels.shape[1], len(out.argument)
    count = problem.sense_features.shape[1]
    for s in range(n_senses):
        own = scale * item_score(weights, problem.sense_features, (first_sense + s) * count, count)
        flat(out.senses)[s] = own + flat(problem.added_to_senses)[first_sense + s]
    n, n_pairs = 0, len(setup.pair_keys)
    for c in range(problem.first_candidate[predicate], problem.first_candidate[predicate + 1]):
        features, count = problem.argument_features, problem.argument_features.shape[1]
        prefetch_classes(weights, features, c * count, 1, count, n_labels)
        for k in range(0, width, WIDTH):
            added = load_first(problem.added_to_labels, c * n_labels + k, n_labels - k, 0)
            store(
                out.argument,
                k,
                added + class_sums(weights, features, c * count, 1, count, k) * scale,
            )
        no_role = flat(out.argument)[0]
        if no_role - run_maximum(out.argument, 1, n_labels - 1) > setup.role_margin:
            continue
        for s in range(n_senses + 1):
            sense = first_sense + s if s < n_senses else -1
            join(
                problem.pair_features, problem.sense_keys, setup.pair_keys, c, sense, out.joined, s
            )
            prefetch_classes(weights, out.joined, s * n_pairs, 1, n_pairs, n_labels)
        features, count = problem.meaning_features, problem.meaning_features.shape[1]
        for k in range(0, setup.n_meanings, WIDTH):
            store(out.meanings, k, class_sums(weights, features, c * count, 1, count, k) * scale)
        no_role += np.float32(scale) * item_score(weights, out.joined, n_senses * n_pairs, n_pairs)
        for s in range(n_senses):
            row, mask = (s * out.stride + n) * width, flat(problem.sense_numbers)[first_sense + s]
            for k in range(0, width, WIDTH):
                pairwise = class_sums(weights, out.joined, s * n_pairs, 1, n_pairs, k) * scale
                allowed = load(setup.masks, mask * width + k)
                store(out.labels, row + k, load(out.argument, k) + pairwise + allowed)
            flat(out.labels)[row] = no_role
            for k in range(2 * N_NUMBERS):
                meaning = flat(problem.sense_meanings)[(first_sense + s) * 2 * N_NUMBERS + k]
                label = flat(setup.core_labels)[k >> 1]
                if meaning >= 0 and label >= 0:
                    flat(out.labels)[row + label] += flat(out.meanings)[meaning]
        flat(out.candidates)[n] = c
        n += 1
    return n


@leaf
def join(
    features: np.ndarray,
    sense_keys: np.ndarray,
    pair_keys: np.ndarray,
    candidate: int,
    sense: int,
    joined: np.ndarray,
    row: int,
) -> None:
    """A candidate's pairwise features for a sense, or for the dummy sense if that is -1."""
    count = len(pair_keys)
    for k in range(count):
        feature, key = flat(features)[candidate * count + k], np.uint32(DUMMY_SENSE)
        if sense >= 0:
            key = flat(sense_keys)[sense * sense_keys.shape[1] + flat(pair_keys)[k]]
        is_silent = (feature == SILENT) | (key == ABSENT)
        flat(joined)[row * count + k] = SILENT if is_silent else combine(feature, key)


@inner
def new_globals(setup: Setup) -> tuple[np.ndarray, np.ndarray]:
    """Room for the values and the features of `global_features`."""
    most = len(setup.whole.salts) + N_NUMBERS * len(setup.per_role.salts)
    return empty(len(GLOBAL_VALUES), np.uint32), empty(most, np.uint32)


@leaf
def global_features(
    problem: Problem,
    setup: Setup,
    predicate: int,
    sense: int,
    candidates: np.ndarray,
    labels: np.ndarray,
    at: int,
    n: int,
    room: tuple[np.ndarray, np.ndarray],
) -> int:
    """Put in room[1] the features of a structure, in which `n` candidates have the labels from
    element `at` on. Returns how many there are."""
    sequence = cores = entities = np.uint32(1)
    core_set = repeats = modifiers = 0
    is_placed = has_entity = False
    for c in range(n):
        label, candidate = wide(flat(labels)[at + c]), flat(candidates)[c]
        if label == 0:
            continue
        if flat(problem.follows)[candidate] and not is_placed:
            sequence, cores, is_placed = combine(sequence, 0), combine(cores, 0), True
            entities = combine(entities, 0)
        sequence = combine(sequence, label)
        number = flat(setup.core_numbers)[label]
        if number >= 0:
            cores = combine(cores, label)
            entities = combine(combine(entities, label), flat(problem.entities)[candidate])
            has_entity |= flat(problem.entities)[candidate] != ABSENT
            repeats += core_set >> number & 1
            core_set |= 1 << number
        else:
            modifiers += wide(combine(1, label))
    values = flat(room[0])
    for k in range(_N_KEYS):
        values[k] = flat(problem.sense_keys)[sense * _N_KEYS + k]
    for k in range(_SEQUENCE - _N_KEYS):
        values[_N_KEYS + k] = problem.predicate_values[predicate, k]
    values[_SEQUENCE], values[_SEQUENCE + 1], values[_SEQUENCE + 2] = sequence, cores, core_set
    values[_SEQUENCE + 3], values[_SEQUENCE + 4] = repeats, modifiers
    values[_SEQUENCE + 5] = entities if has_entity else ABSENT
    count = hash_one(setup.whole, room[0], room[1], 0)
    for number in range(N_NUMBERS):
        if flat(problem.sense_numbers)[sense] >> number & 1:
            values[_SEQUENCE + 6] = 2 * number + (core_set >> number & 1)
            count = hash_one(setup.per_role, room[0], room[1], count)
    return count
