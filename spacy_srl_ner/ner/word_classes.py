"""Word classes from the training text: k-means over an SVD of positive mutual information."""

import warnings

import numpy as np

from ..learning.lexicon import Lexicon
from .pieces import Pieces

_CLASSES = {"coarse": 64, "fine": 400}
_CONTEXTS = ("l1", "r1", "l2", "r2")
_DIMENSIONS = 50
_LEAST_COUNT = 3


def mine_word_classes(pieces: Pieces) -> np.ndarray:
    """A (3, words) array: sorted words over their classes. Empty if there is too little text."""
    from scipy.cluster.vq import kmeans2
    from scipy.sparse import coo_array
    from scipy.sparse.linalg import svds

    words, word_of, counts = np.unique(
        pieces.columns["word"], return_inverse=True, return_counts=True
    )
    is_common = counts >= _LEAST_COUNT
    if is_common.sum() < 2 * max(_CLASSES.values()):
        return np.zeros((1 + len(_CLASSES), 0), dtype=np.uint32)
    around = [word_of[pieces.neighbours[s]] + i * len(words) for i, s in enumerate(_CONTEXTS)]
    cells = np.tile(word_of, len(around)), np.concatenate(around)
    pairs = coo_array((np.ones(len(cells[0])), cells)).tocsr()[np.flatnonzero(is_common)].tocoo()
    # The power keeps rare contexts from looking informative (Levy et al. 2015).
    contexts = pairs.sum(axis=0) ** 0.75
    expected = pairs.sum(axis=1)[pairs.row] * contexts[pairs.col] / contexts.sum()
    pairs.data = np.log(pairs.data / expected).clip(min=0)
    vectors, sizes, _ = svds(pairs.tocsr(), _DIMENSIONS, v0=np.ones(min(pairs.shape)))
    vectors *= np.sqrt(sizes)
    vectors /= np.linalg.norm(vectors, axis=1, keepdims=True) + 1e-9
    rng = np.random.default_rng(0)
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # of empty classes
        classes = [
            1 + kmeans2(vectors, rng.permutation(vectors)[:size], minit="matrix")[1]
            for size in _CLASSES.values()
        ]
    return np.array([words[is_common], *classes], dtype=np.uint32)


def describe_word_classes(classes: Lexicon, pieces: Pieces) -> dict[str, np.ndarray]:
    return dict(zip(_CLASSES, classes.rows(pieces.columns["word"]), strict=True))
