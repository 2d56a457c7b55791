"""What a document's mentions say of each other's candidates, and the network that ranks them."""

import numpy as np

from ..compiler.arrays import empty, full
from ..compiler.jit import kernel


@kernel
def best_of_others(groups: np.ndarray, owners: np.ndarray, values: np.ndarray) -> np.ndarray:
    """For each item, the greatest value in its group that has another owner, or 0.

    Groups are numbered from 0, and below the number of items.
    """
    best, second = full(len(groups), 0, np.float32), full(len(groups), 0, np.float32)
    leaders, found = full(len(groups), -1, np.int64), empty(len(groups), np.float32)
    for i in range(len(groups)):
        group = groups[i]
        if values[i] > best[group]:
            if owners[i] != leaders[group]:
                second[group] = best[group]
            best[group], leaders[group] = values[i], owners[i]
        elif owners[i] != leaders[group]:
            second[group] = max(second[group], values[i])
    for i in range(len(groups)):
        found[i] = second[groups[i]] if leaders[groups[i]] == owners[i] else best[groups[i]]
    return found


@kernel
def choose(
    features: np.ndarray,
    offsets: np.ndarray,
    inputs: np.ndarray,
    biases: np.ndarray,
    outputs: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """Each mention's best candidate, or -1 if it has none, and that candidate's probability.

    A candidate scores relu(features @ inputs + biases) @ outputs. The softmax is over a mention's
    candidates and "none of them", which scores 0.
    """
    n_mentions, width = len(offsets) - 1, len(biases)
    chosen, probabilities = full(n_mentions, -1, np.int64), full(n_mentions, 0, np.float64)
    hidden, scores = empty(width, np.float32), empty(len(features), np.float64)
    for mention in range(n_mentions):
        for candidate in range(offsets[mention], offsets[mention + 1]):
            for unit in range(width):
                hidden[unit] = biases[unit]
            for feature in range(len(inputs)):
                value = features[candidate, feature]
                if value:
                    weights = inputs[feature]
                    for unit in range(width):
                        hidden[unit] += value * weights[unit]
            score = 0.0
            for unit in range(width):
                score += max(hidden[unit], np.float32(0)) * outputs[unit]
            scores[candidate] = score
            if chosen[mention] < 0 or score > scores[chosen[mention]]:
                chosen[mention] = candidate
        if chosen[mention] >= 0:
            best = scores[chosen[mention]]
            total = np.exp(-best)
            for candidate in range(offsets[mention], offsets[mention + 1]):
                total += np.exp(scores[candidate] - best)
            probabilities[mention] = 1 / total
    return chosen, probabilities
