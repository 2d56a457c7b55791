"""Averaged PA-I (Crammer et al. 2006), for any structure whose score is a sum of weights.

A trainer `push`es the gold structure's features with sign +1 and the prediction's with -1, then
calls `step` once per example.
"""

from typing import NamedTuple

import numpy as np

from ..compiler.jit import kernel, leaf
from .class_sums import slot_of
from .hashing import SILENT
from .scores import class_scores, item_scores


class Learner(NamedTuple):
    weights: np.ndarray  # the latest weights
    timed_updates: np.ndarray  # each update times its step; the average follows from it
    difference: np.ndarray  # gold minus predicted feature counts; all zero between steps
    touched: np.ndarray  # the slots of `difference` that are in use
    counters: np.ndarray  # steps taken; slots touched
    aggressiveness: float  # C, the largest step


@leaf
def push_slot(learner: Learner, slot: int, sign: float) -> None:
    if learner.difference[slot] == 0:
        if learner.counters[1] == len(learner.touched):
            raise OverflowError("One training example has too many features.")
        learner.touched[learner.counters[1]] = slot
        learner.counters[1] += 1
    learner.difference[slot] += sign


@leaf
def push(learner: Learner, features: np.ndarray, label: int, sign: float) -> None:
    """Count one item's features under a class (0 where there are no classes)."""
    for feature in features:
        if feature != SILENT:
            push_slot(learner, slot_of(learner.weights, feature) + label, sign)


@kernel
def step(learner: Learner, cost: float) -> float:
    """Make the least change that puts gold `cost` above the prediction. Returns the hinge loss."""
    touched = learner.touched[: learner.counters[1]]
    amounts = np.empty(len(touched), np.float32)
    margin = 0.0
    norm = 0.0
    for i in range(len(touched)):
        # A slot that cancelled out and came back is listed twice; its second amount is zero.
        amounts[i] = learner.difference[touched[i]]
        learner.difference[touched[i]] = 0
        margin += amounts[i] * learner.weights[touched[i]]
        norm += amounts[i] * amounts[i]
    loss = max(0.0, cost - margin)
    if loss > 0 and norm > 0:
        rate = min(learner.aggressiveness, loss / norm)
        for i in range(len(touched)):
            learner.weights[touched[i]] += rate * amounts[i]
            learner.timed_updates[touched[i]] += learner.counters[0] * rate * amounts[i]
    learner.counters[0] += 1
    learner.counters[1] = 0
    return loss


@kernel
def train_classifier(
    learner: Learner, features: np.ndarray, gold: np.ndarray, n_classes: int
) -> float:
    """One pass over items that each have a class. Items whose gold is -1 are skipped."""
    loss = 0.0
    for item in range(len(features)):
        if gold[item] >= 0:
            scores = class_scores(learner.weights, features[item : item + 1], n_classes)[0]
            scores[gold[item]] -= 1
            rival = int(np.argmax(scores))
            if rival != gold[item]:
                push(learner, features[item], gold[item], 1.0)
                push(learner, features[item], rival, -1.0)
            loss += step(learner, 1.0 if rival != gold[item] else 0.0)
    return loss


@kernel
def train_ranker(
    learner: Learner, features: np.ndarray, offsets: np.ndarray, gold: np.ndarray
) -> float:
    """One pass over groups of items. `gold` is each group's right item, or -1 to skip it."""
    loss = 0.0
    for group in range(len(gold)):
        if gold[group] >= 0:
            first = offsets[group]
            scores = item_scores(learner.weights, features[first : offsets[group + 1]])
            scores[gold[group] - first] -= 1
            rival = first + np.argmax(scores)
            if rival != gold[group]:
                push(learner, features[gold[group]], 0, 1.0)
                push(learner, features[rival], 0, -1.0)
            loss += step(learner, 1.0 if rival != gold[group] else 0.0)
    return loss
