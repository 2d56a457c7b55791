"""The softmax and its losses, for sparse and dense scores alike. A gold of -1 is unknown."""

import numpy as np


def log_softmax(scores: np.ndarray) -> np.ndarray:
    """Log probabilities within each row."""
    shifted = scores - scores.max(axis=1, keepdims=True)
    return shifted - np.log(np.exp(shifted).sum(axis=1, keepdims=True))


def group_log_softmax(scores: np.ndarray, offsets: np.ndarray) -> np.ndarray:
    """Log probabilities within each group. No group may be empty."""
    sizes = np.diff(offsets)
    shifted = scores - np.maximum.reduceat(scores, offsets[:-1]).repeat(sizes)
    return shifted - np.log(np.add.reduceat(np.exp(shifted), offsets[:-1])).repeat(sizes)


def class_loss(scores: np.ndarray, gold: np.ndarray) -> tuple[float, np.ndarray]:
    """The cross-entropy of each row's gold class, and its gradient.

    `gold` may instead be a mask of each row's possible classes, whose probabilities are summed.
    """
    log_probabilities = log_softmax(scores)
    if gold.ndim == 2:
        probabilities = np.exp(log_probabilities)
        within = log_softmax(np.where(gold, scores, -np.inf))
        best = np.arange(len(gold)), within.argmax(axis=1)
        loss = (within[best] - log_probabilities[best]).sum(dtype=np.float64)
        return float(loss), probabilities - np.exp(within)
    known = np.flatnonzero(gold >= 0)
    d_scores = np.exp(log_probabilities)
    d_scores[gold < 0] = 0
    d_scores[known, gold[known]] -= 1
    return -float(log_probabilities[known, gold[known]].sum(dtype=np.float64)), d_scores


def ranking_loss(
    scores: np.ndarray, offsets: np.ndarray, gold: np.ndarray
) -> tuple[float, np.ndarray]:
    """The cross-entropy of each group's gold item, and its gradient. No group may be empty."""
    if not len(scores):
        return 0.0, scores
    log_probabilities, is_known = group_log_softmax(scores, offsets), gold >= 0
    d_scores = np.exp(log_probabilities) * is_known.repeat(np.diff(offsets))
    d_scores[gold[is_known]] -= 1
    return -float(log_probabilities[gold[is_known]].sum(dtype=np.float64)), d_scores
