"""Lists of names from outside the training data, as features of `term_boundary`.

A list says nothing of the labels: the weights learn what each is worth. Only hashes are kept.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

import numpy as np

from ...formats.text import numbered_lines
from ...kernels.linear.lookup import find_keys
from ...kernels.structures.word_runs import PRIME, mark_matches
from ...learning.lexicon import index_keys
from ..pieces import Pieces
from ..spelling import cut, spelt_for_key
from .known_runs import KnownRuns

MOST_LISTS = 16
COLUMNS = ("name_alone", "name_opening", "name_closing", "name_within")

_LONGEST_NAME = 8  # pieces
_HIDDEN = 0.15  # the share of names that a batch does not see, as new text has names in no list
_LEAST_NAMES = 3  # that a word must be in, to count as a word of that list
_WORD = re.compile(r"\w")


def read_name_lists(folder: Path) -> Iterator[Iterable[str]]:
    """The names in each .txt file of the folder, one a line."""
    files = sorted(Path(folder).glob("*.txt"))
    if not 0 < len(files) <= MOST_LISTS:
        raise ValueError(f"{folder} must hold 1 to {MOST_LISTS} .txt files, not {len(files)}.")
    return ((line for _, line in numbered_lines(file)) for file in files)


def _key(spelt: bytes) -> int:
    return int.from_bytes(spelt) % PRIME


class NameLists:
    """`names` are sorted run keys, and `lists` has a bit for each list that holds one. `words` are
    the keys of words in longer names, and `word_lists` says which list has each most, and where."""

    NAMES = ("names", "lists", "words", "word_lists")

    def __init__(self, arrays: Mapping[str, np.ndarray]):
        self.arrays = {name: arrays[name] for name in self.NAMES}
        self._names = KnownRuns(arrays["names"], _LONGEST_NAME)
        self._words = index_keys(arrays["words"])
        self._word_lists = np.append(arrays["word_lists"], 0).astype(np.uint32)

    @classmethod
    def of(cls, lists: Iterable[Iterable[str]]) -> "NameLists":
        bits: defaultdict[int, int] = defaultdict(int)
        uses: defaultdict[int, Counter[int]] = defaultdict(Counter)
        for number, names in enumerate(lists):
            for name in names:
                pieces = [piece for word in name.split() for piece in cut(word)]
                spelt = list(map(spelt_for_key, pieces))
                if any(spelt) and len(pieces) <= _LONGEST_NAME:
                    bits[_key(b"".join(spelt))] |= 1 << number
                words = [s for s, piece in zip(spelt, pieces, strict=True) if _WORD.match(piece)]
                for place, word in enumerate(words if len(words) > 1 else (), 1):
                    uses[_key(word)][2 * number + (place == len(words))] += 1
        kinds = {k: _kind(c) for k, c in uses.items() if c.total() >= _LEAST_NAMES}
        name_keys, word_keys = sorted(bits), sorted(kinds)
        return cls(
            {
                "names": np.array(name_keys, dtype=np.uint32),
                "lists": np.array([bits[key] for key in name_keys], dtype=np.uint16),
                "words": np.array(word_keys, dtype=np.uint32),
                "word_lists": np.array([kinds[key] for key in word_keys], dtype=np.uint8),
            }
        )

    def describe(self, pieces: Pieces) -> dict[str, np.ndarray]:
        """The lists of the longest names that equal, open, close and run through each piece; the
        same for the longest of all, as `name`; and `name_word`, for the piece as part of names."""
        matches = self._names.matches(pieces)
        if pieces.is_train:
            draws = matches[:, 2] * 0x9E3779B1 + np.random.randint(1 << 32, dtype=np.int64)
            matches = matches[draws % (1 << 32) >= _HIDDEN * (1 << 32)]
        lengths = matches[:, 1] - matches[:, 0]
        values = ((lengths << 16) + self.arrays["lists"][matches[:, 2]]).astype(np.uint32)
        marks = mark_matches(matches, values, len(pieces))
        longest = (4 * marks + np.arange(4, dtype=np.uint32)[:, None]).max(axis=0)
        return {
            **dict(zip(COLUMNS, marks & 0xFFFF, strict=True)),
            "name": (longest & 0x3FFFF) * (longest > 3),
            "name_word": self._word_lists[find_keys(self._words, pieces.columns["key"])],
        }


def _kind(uses: Counter[int]) -> int:
    """The commonest use, whether it is nearly the only one, and whether the word is common."""
    use, count = uses.most_common(1)[0]
    return 1 + 4 * use + 2 * (count >= 0.8 * uses.total()) + (uses.total() >= 10 * _LEAST_NAMES)
