"""A chain tagger whose labels have two parts, such as a fine and a universal tag.

`parts` is (labels, 2): the classes whose scores add up to a label's score.
`transitions` is (labels + 1, labels + 1): the feature of each pair of labels, the last row and
column standing for the edges of the sentence.
"""

import numpy as np

from ..compiler.arrays import empty, flat, full
from ..compiler.jit import inner, kernel, leaf
from ..linear.class_sums import slot_of
from ..linear.passive_aggressive import Learner, push, step
from ..linear.scores import class_scores
from .viterbi import trace_path


@leaf
def _add_parts(
    emissions: np.ndarray, scores: np.ndarray, first: int, length: int, parts: np.ndarray
) -> None:
    """Add to the first rows of the emissions the class scores of tokens from `first` on."""
    n_labels = len(parts)
    for i in range(length):
        row = (first + i) * scores.shape[1]
        for label in range(n_labels):
            fine, coarse = flat(parts)[2 * label], flat(parts)[2 * label + 1]
            both = flat(scores)[row + fine] + flat(scores)[row + coarse]
            flat(emissions)[i * n_labels + label] += both


@inner
def _transition_scores(weights: np.ndarray, transitions: np.ndarray) -> np.ndarray:
    scores = empty(transitions.shape, np.float32)
    for a in range(len(transitions)):
        for b in range(len(transitions)):
            scores[a, b] = weights[slot_of(weights, transitions[a, b])]
    return scores


@kernel
def tag_sentences(
    emissions: np.ndarray,
    scores: np.ndarray,
    starts: np.ndarray,
    parts: np.ndarray,
    transition_scores: np.ndarray,
) -> np.ndarray:
    """The best label of each token, from its (tokens, classes) scores and further (tokens, labels)
    `emissions`, which are overwritten."""
    labels = empty(len(scores), np.int32)
    for sentence in range(len(starts) - 1):
        first, last = starts[sentence], starts[sentence + 1]
        own = emissions[first:last]
        _add_parts(own, scores, first, last - first, parts)
        trace_path(own, last - first, transition_scores, labels, first)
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
    edge, n_classes = len(parts), parts.max() + 1
    for sentence in range(len(starts) - 1):
        first, last = starts[sentence], starts[sentence + 1]
        emissions = full((last - first, edge), 0, np.float32)
        scores = class_scores(learner.weights, features[first:last], n_classes)
        _add_parts(emissions, scores, 0, last - first, parts)
        for i in range(last - first):
            if gold[first + i] >= 0:
                emissions[i, gold[first + i]] -= 1
        path = empty(last - first, np.int32)
        trace_path(emissions, len(path), _transition_scores(learner.weights, transitions), path, 0)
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
