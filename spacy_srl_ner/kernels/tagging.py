"""A chain tagger whose labels have parts, such as a fine and a universal tag.

`parts` is (labels, parts per label): the classes whose scores add up to a label's score.
`transitions` is (labels + 1, labels + 1): the feature of each pair of labels, the last row and
column standing for the edges of the sentence.
"""

import numpy as np

from .jit import inner, kernel
from .linear import class_scores, slot_of
from .passive_aggressive import Learner, push, step
from .vectors import add_row
from .viterbi import viterbi


@inner
def _emissions(weights: np.ndarray, features: np.ndarray, parts: np.ndarray) -> np.ndarray:
    scores = class_scores(weights, features, parts.max() + 1)
    emissions = np.zeros((len(features), len(parts)), np.float32)
    for token in range(len(features)):
        for label in range(len(parts)):
            for part in range(parts.shape[1]):
                emissions[token, label] += scores[token, np.uint64(parts[label, part])]
    return emissions


@inner
def _transition_scores(weights: np.ndarray, transitions: np.ndarray) -> np.ndarray:
    scores = np.empty(transitions.shape, np.float32)
    for a in range(len(transitions)):
        for b in range(len(transitions)):
            scores[a, b] = weights[slot_of(weights, transitions[a, b])]
    return scores


@kernel
def tag_sentences(
    weights: np.ndarray,
    features: np.ndarray,
    starts: np.ndarray,
    parts: np.ndarray,
    transitions: np.ndarray,
    added: np.ndarray,
) -> np.ndarray:
    """The best label of each token. `added` is further (tokens, labels) scores, or has no rows."""
    labels = np.empty(len(features), np.int32)
    transition_scores = _transition_scores(weights, transitions)
    for sentence in range(len(starts) - 1):
        first, last = starts[sentence], starts[sentence + 1]
        emissions = _emissions(weights, features[first:last], parts)
        for i in range(last - first if len(added) else 0):
            add_row(emissions[i], added[first + i], 0)
        path = viterbi(emissions, transition_scores)
        for i in range(len(path)):
            labels[first + i] = path[i]
    return labels


@kernel
def train_tagger(
    learner: Learner,
    features: np.ndarray,
    starts: np.ndarray,
    parts: np.ndarray,
    transitions: np.ndarray,
    gold: np.ndarray,
) -> float:
    """One update per sentence, at a cost of 1 per wrong label. A gold of -1 is unknown."""
    loss = 0.0
    edge = len(parts)
    for sentence in range(len(starts) - 1):
        first, last = starts[sentence], starts[sentence + 1]
        emissions = _emissions(learner.weights, features[first:last], parts)
        for i in range(last - first):
            if gold[first + i] >= 0:
                emissions[i, gold[first + i]] -= 1
        path = viterbi(emissions, _transition_scores(learner.weights, transitions))
        cost = 0.0
        was_right = was_found = edge
        for i in range(last - first + 1):
            right = found = edge
            if first + i < last:
                found = path[i]
                right = gold[first + i] if gold[first + i] >= 0 else found
            if right != found:
                cost += 1
                for part in range(parts.shape[1]):
                    push(learner, features[first + i], parts[right, part], 1.0)
                    push(learner, features[first + i], parts[found, part], -1.0)
            if right != found or was_right != was_found:
                push(learner, transitions[was_right, right : right + 1], 0, 1.0)
                push(learner, transitions[was_found, found : found + 1], 0, -1.0)
            was_right, was_found = right, found
        loss += step(learner, cost)
    return loss
