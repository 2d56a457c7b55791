"""The search for runs of pieces whose keys are known."""

import numpy as np

from ...kernels.linear.lookup import find_keys
from ...kernels.structures.word_runs import sift_runs
from ...learning.lexicon import index_keys
from ...learning.tokens import Tokens

_LARGEST_SIEVE = 1 << 23  # bits. Beyond this it would miss the cache as often as the search does.


class KnownRuns:
    def __init__(self, keys: np.ndarray, longest: int):
        """`keys` are sorted, and `longest` counts pieces."""
        self.directory, self._longest = index_keys(keys), longest
        bits = np.zeros(min(32 << len(keys).bit_length(), _LARGEST_SIEVE), dtype=bool)
        bits[keys % len(bits)] = True
        self._sieve = np.packbits(bits, bitorder="little")

    def matches(self, pieces: Tokens) -> np.ndarray:
        """The (matches, 3) start, end and place among the keys of every known run."""
        keys, shifts = pieces.columns["key"], pieces.columns["shift"]
        runs = sift_runs(keys, shifts, pieces.sentence_of, self._sieve, self._longest)
        places = runs[:, 2] = find_keys(self.directory, runs[:, 2].astype(np.uint32))
        return runs.take((places >= 0).nonzero()[0], axis=0)
