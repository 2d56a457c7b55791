"""Word classes from text: k-means over an SVD of positive mutual information."""

import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np

from ...learning.lexicon import Lexicon
from ..pieces import Pieces

# The number of classes in each column. A training set has too few words for those after "fine".
OWN_GRAINS = {"coarse": 64, "fine": 400}
GRAINS = {**OWN_GRAINS, "middling": 160, "finest": 1500}
FORMAT_VERSION = 1

_CONTEXTS = ("l1", "r1", "l2", "r2")
_LEAST_COUNT = 3


def mine_word_classes(
    batches: Iterable[Pieces], grains: Mapping[str, int] = OWN_GRAINS, dimensions: int = 50
) -> np.ndarray:
    """A (1 + grains, words) array: sorted words over their classes. Empty for too little text."""
    from scipy.cluster.vq import kmeans2
    from scipy.sparse import coo_array
    from scipy.sparse.linalg import svds

    seen = np.hstack([_with_contexts(pieces) for pieces in batches])
    words, counts = np.unique(seen[0], return_counts=True)
    is_common = counts >= _LEAST_COUNT
    if is_common.sum() < 2 * max(grains.values()):
        return np.zeros((1 + len(grains), 0), dtype=np.uint32)
    word_of, *around = (words.searchsorted(row).astype(np.int32) for row in seen)
    columns = [each + i * len(words) for i, each in enumerate(around)]
    cells = np.tile(word_of, len(around)), np.concatenate(columns)
    pairs = coo_array((np.ones(len(cells[0])), cells)).tocsr()[np.flatnonzero(is_common)].tocoo()
    # The power keeps rare contexts from looking informative (Levy et al. 2015).
    contexts = pairs.sum(axis=0) ** 0.75
    expected = pairs.sum(axis=1)[pairs.row] * contexts[pairs.col] / contexts.sum()
    pairs.data = np.log(pairs.data / expected).clip(min=0)
    vectors, sizes, _ = svds(pairs.tocsr(), dimensions, v0=np.ones(min(pairs.shape)))
    vectors *= np.sqrt(sizes)
    vectors /= np.linalg.norm(vectors, axis=1, keepdims=True) + 1e-9
    rng = np.random.default_rng(0)
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # of empty classes
        classes = [
            1 + kmeans2(vectors, rng.permutation(vectors)[:size], minit="matrix")[1]
            for size in grains.values()
        ]
    return np.array([words[is_common], *classes], dtype=np.uint32)


def _with_contexts(pieces: Pieces) -> np.ndarray:
    return pieces.columns["word"][np.array([pieces.neighbours[s] for s in ("w", *_CONTEXTS)])]


def write_word_classes(path: Path, table: np.ndarray) -> None:
    with path.open("wb") as file:
        np.savez_compressed(file, format=FORMAT_VERSION, table=table)


def read_word_classes(path: Path) -> np.ndarray:
    with np.load(path, allow_pickle=False) as arrays:
        if arrays["format"] > FORMAT_VERSION:
            raise ValueError(f"{path} is in a newer format. Upgrade spacy-srl-ner.")
        return arrays["table"]


def describe_word_classes(classes: Lexicon, pieces: Pieces) -> dict[str, np.ndarray]:
    return dict(zip(GRAINS, classes.rows(pieces.columns["word"]), strict=False))
