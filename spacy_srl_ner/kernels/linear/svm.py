"""One-against-rest SVMs with the kernel (x . y + 1) ** 2, by its explicit, hashed expansion.

For binary features that kernel is 1 + 3 * shared features + 2 * shared pairs of features. A
table holds each term's weight times its coefficient, so that a margin is a plain sum.
"""

import numpy as np

from ..compiler.jit import kernel, leaf
from .class_sums import slot_of
from .hashing import combine
from .scores import add_class_scores

_CONSTANT = 1


@kernel
def margins(weights: np.ndarray, features: np.ndarray, n_classes: int) -> np.ndarray:
    """(items, templates) features, all of which fire, to (items, classes) margins."""
    scores = np.zeros((len(features), n_classes), np.float32)
    terms = np.empty(1 + features.shape[1] * (features.shape[1] + 1) // 2, np.uint32)
    for item in range(len(features)):
        _expand(features[item], terms)
        add_class_scores(weights, terms, scores[item])
    return scores


@kernel
def ascend_dual(
    weights: np.ndarray,
    alphas: np.ndarray,
    features: np.ndarray,
    gold: np.ndarray,
    order: np.ndarray,
    cost: float,
) -> None:
    """One pass of dual coordinate descent (Hsieh et al. 2008). alphas: (items, classes)."""
    n_templates = features.shape[1]
    terms = np.empty(1 + n_templates * (n_templates + 1) // 2, np.uint32)
    scores = np.empty(alphas.shape[1], np.float32)
    for item in order:
        _expand(features[item], terms)
        scores[:] = 0
        add_class_scores(weights, terms, scores)
        for label in range(len(scores)):
            sign = 1.0 if label == gold[item] else -1.0
            alpha = alphas[item, label] + (1 - sign * scores[label]) / (n_templates + 1) ** 2
            alpha = min(max(alpha, 0.0), cost)
            change = sign * (alpha - alphas[item, label])
            if change != 0:
                alphas[item, label] = alpha
                for k in range(len(terms)):
                    coefficient = 1 if k == 0 else 3 if k <= n_templates else 2
                    weights[np.uint64(slot_of(weights, terms[k]) + label)] += change * coefficient


@leaf
def _expand(features: np.ndarray, terms: np.ndarray) -> None:
    terms[0] = _CONSTANT
    count = 1 + len(features)
    for i in range(len(features)):
        terms[1 + i] = features[i]
        salt = combine(features[i], features[i] >> np.uint32(7))
        for j in range(i):
            terms[np.uint64(count + j)] = combine(salt, features[j])
        count += i
