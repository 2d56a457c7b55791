"""What a Doc says of the organism that each of its genes belongs to."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..learning.lexicon import find

FEATURES = (
    "share of the Doc's species",
    "times named in the Doc",
    "share of the species nearby",
    "the Doc's first species",
    "the last species before",
    "the first species after",
    "named just before",
    "another named just before",
    "by the words around",
    "log of that",
    "the Doc names no species",
    "share of species without genes",
    "human",
    "mouse",
    "rat",
)
HUMAN, MOUSE, RAT = MAMMALS = "ncbitaxon:9606", "ncbitaxon:10090", "ncbitaxon:10116"
BY_PREFIX = {"h": HUMAN, "rh": HUMAN, "m": MOUSE}

_NEARBY = 15  # tokens
_STRETCH = 400  # tokens. A longer Doc is cut into equal stretches, since cues come from abstracts.


class Cues(NamedTuple):
    """A logistic regression from log(1 + each word's count) to an organism."""

    words: np.ndarray  # spaCy's hashes of their lower case, sorted
    weights: np.ndarray  # (words, classes)
    biases: np.ndarray  # (classes): HUMAN, MOUSE, RAT, and any other


class Places(NamedTuple):
    """Mentions by their first token in the batch, in order."""

    tokens: np.ndarray
    docs: np.ndarray


def cue_class(organism: str) -> int:
    return (*MAMMALS, organism).index(organism)


def organism_features(
    organisms: Sequence[str],
    cues: Cues,
    words: np.ndarray,
    doc_offsets: np.ndarray,
    species: np.ndarray,
    named: np.ndarray,
    genes: Places,
    adjacent: np.ndarray,
) -> np.ndarray:
    """(genes, organisms, FEATURES).

    words: The hash of each token of the batch in lower case.
    species, named: The token of each linked species, in order, and its number among `organisms`.
    adjacent: The number of the organism that is named just before each gene, or -1.
    A species that has no genes here has the number after the last.
    """
    n, starts, ends = len(organisms), doc_offsets[genes.docs], doc_offsets[genes.docs + 1]
    one_hot = np.eye(n + 2, dtype=np.float32)[:, :-1]  # -1 gives a row of 0
    running = np.zeros((len(named) + 1, n + 1), np.float32)
    one_hot[named].cumsum(0, out=running[1:])
    near = np.maximum(genes.tokens - _NEARBY, starts), np.minimum(genes.tokens + _NEARBY, ends)
    first, last, near_first, near_last, at = species.searchsorted(
        [starts, ends, *near, genes.tokens]
    )
    in_doc, nearby = running[last] - running[first], running[near_last] - running[near_first]
    shares = in_doc / np.maximum(last - first, 1)[:, None]
    padded = np.append(named, -1)
    classes = [cue_class(organism) for organism in organisms]
    by_words = _by_words(cues, words, doc_offsets, genes.tokens)[:, classes]

    found = np.empty((len(FEATURES), len(adjacent), n), np.float32)
    found[0], found[1] = shares[:, :n], np.log1p(in_doc[:, :n].clip(max=10)) / 2
    found[2] = nearby[:, :n] / np.maximum(near_last - near_first, 1)[:, None]
    found[3] = one_hot[np.where(first < last, padded[first], -1), :n]
    found[4] = one_hot[np.where(first < at, padded[at - 1], -1), :n]
    found[5] = one_hot[np.where(at < last, padded[at], -1), :n]
    found[6] = one_hot[adjacent, :n]
    found[7] = (adjacent >= 0)[:, None] - found[6]
    found[8], found[9] = by_words, np.log(by_words + 0.01) / 4
    found[10], found[11] = (first == last)[:, None], shares[:, n:]
    found[12:] = np.eye(4)[:3, None, classes]
    return found.transpose(1, 2, 0)


def _by_words(
    cues: Cues, words: np.ndarray, doc_offsets: np.ndarray, tokens: np.ndarray
) -> np.ndarray:
    firsts = [
        first
        for start, end in pairwise(doc_offsets.tolist())
        for first in range(start, end, (end - start) // max((end - start) // _STRETCH, 1) + 1)
    ]
    numbers = find(cues.words, words)
    places = np.flatnonzero(numbers >= 0)
    stretches = np.searchsorted(firsts, places, "right") - 1
    pairs, counts = np.unique(stretches << 32 | numbers[places], return_counts=True)
    scores = np.tile(cues.biases, (len(firsts), 1))
    np.add.at(scores, pairs >> 32, np.log1p(counts)[:, None] * cues.weights[pairs & 0xFFFFFFFF])
    scores = scores[np.searchsorted(firsts, tokens, "right") - 1]
    odds = np.exp(scores - scores.max(1, keepdims=True))
    return odds / odds.sum(1, keepdims=True)
