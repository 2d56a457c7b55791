"""The labels of a chain over terms, and which may follow which."""

import numpy as np

from ..pieces import IN_TOKEN, NEW_SENTENCE, OPEN, Terms

# The label of a term's only, first, inner and last piece, counted within its class.
_ROLES = {"BIO": (0, 0, 1, 1), "BIOES": (3, 0, 1, 2)}
SCHEMES = tuple(_ROLES)


class Scheme:
    """Label 0 is O, and each class of terms has its own B, I and perhaps E and S.

    `parts` is (scores, labels). With several classes, a label's score is the sum of one for its
    position and one for its class, so that rare classes learn their edges from common ones.
    """

    def __init__(self, name: str, n_classes: int):
        n_positions = len(name) - 1
        self.size = 1 + n_classes * n_positions
        self.roles = 1 + np.array(_ROLES[name]) + n_positions * np.arange(n_classes)[:, None]
        only, first, inner, last = self.roles.T
        self.closing = np.zeros(self.size)
        self.closing[[0, *only, *last]] = 1
        self.opens = np.isin(np.arange(self.size), [*only, *first])
        between = np.outer(self.closing, self.opens | (np.arange(self.size) == 0))
        within = np.zeros_like(between)
        for source in (first, inner):
            within[source, inner] = within[source, last] = 1
        self.allowed = np.zeros((3, self.size, self.size))
        self.allowed[OPEN] = between + within
        self.allowed[NEW_SENTENCE] = between
        self.allowed[IN_TOKEN] = within
        self.allowed[IN_TOKEN, 0, 0] = 1
        self.parts = np.eye(self.size, dtype=np.float32)
        if n_classes > 1:
            classes, positions = np.divmod(np.arange(self.size - 1), n_positions)
            shared = [np.eye(n_positions)[:, positions], np.eye(n_classes)[:, classes]]
            self.parts = np.vstack([self.parts[0], np.pad(np.vstack(shared), ((0, 0), (1, 0)))])
            self.parts = self.parts.astype(np.float32)

    def encode(self, terms: Terms, length: int) -> np.ndarray:
        """The label of each piece, for terms that do not overlap."""
        only, first, inner, last = self.roles[terms.labels].T
        changes = np.zeros(length + 1, dtype=np.int64)
        changes[terms.starts] += inner
        changes[terms.ends] -= inner
        labels = np.cumsum(changes)[:-1]
        labels[terms.ends - 1] = last
        labels[terms.starts] = np.where(terms.ends - terms.starts == 1, only, first)
        return labels

    def decode(self, labels: np.ndarray) -> Terms:
        """The terms of an allowed sequence of labels, each with a score of 1."""
        starts = np.flatnonzero(self.opens[labels])
        edges = np.append(np.flatnonzero(self.opens[labels] | (labels == 0)), len(labels))
        ends = edges[np.searchsorted(edges, starts, "right")]
        classes = (labels[starts] - 1) * len(self.roles) // (self.size - 1)
        return Terms(starts, ends, classes, np.ones(len(starts)))
