"""What is mined from the training data before any weight is learned.

A dictionary that holds a training Doc's own terms would always be right about that Doc, and the
weights would trust it too much. So each Doc has a fold, and training reads what the other folds
say. Only the row for all folds together is saved.
"""

import zlib
from collections.abc import Mapping

import numpy as np

from ...kernels.linear.lookup import find_keys
from ...kernels.structures.word_runs import mark_matches
from ...learning.lexicon import index_keys
from ..pieces import Pieces, Terms
from .known_runs import KnownRuns

FOLDS = 10
LONGEST_TERM = 12  # pieces
# Docs with the same string here in `user_data`, such as altered copies of one, share a fold.
SOURCE_KEY = "glossary_source"

_SUFFIX_COLUMNS = ("suffix3", "suffix4", "suffix5")
_WORD_COLUMNS = ("head", "modifier", "usual", "keyword")
_MATCH_COLUMNS = ("alone", "opening", "closing", "within")
_SALIENT_SUFFIXES = 150  # of each length
_KEYWORDS = 200  # of each class
_SHARES = (0.05, 0.35, 0.65, 0.9)


class Glossary:
    """Head and modifier nouns, keywords, salient suffixes and a dictionary of terms.

    `words` and `terms` are sorted keys. Every other array but `suffixes` is (rows, keys), its last
    row being for all the data, and holds 0 where nothing is known.
    """

    NAMES = (
        "words",
        "head",
        "modifier",
        "usual",
        "keyword",
        "suffixes",
        "terms",
        "listed",
        "trust",
    )

    def __init__(self, arrays: Mapping[str, np.ndarray]):
        self.arrays = {name: arrays[name] for name in self.NAMES}
        self.fingerprint = zlib.crc32(b"".join(a.tobytes() for a in self.arrays.values()))
        self._words, self._suffixes = (index_keys(arrays[name]) for name in ("words", "suffixes"))
        self._terms = KnownRuns(arrays["terms"], LONGEST_TERM)
        # By row and key, with a last key of zeros for all that are unknown.
        self._of_words, self._of_terms = (
            np.pad(np.stack([arrays[name] for name in names], axis=2), [(0, 0), (0, 1), (0, 0)])
            for names in (_WORD_COLUMNS, ("listed", "trust"))
        )

    @classmethod
    def mine(cls, pieces: Pieces, terms: Terms, unmarked: np.ndarray) -> "Glossary":
        """`unmarked` is as `Gold` gives it. A name does not count against itself in a Doc that
        leaves its usual class unmarked."""
        folds, n_classes = _folds(pieces), unmarked.shape[1]
        classes = np.zeros(len(pieces), dtype=np.int64)  # 0 outside terms
        for start, end, label in terms.triples():
            classes[start:end] = label + 1
        arrays = _mine_words(pieces, terms, classes, unmarked, folds)
        arrays["suffixes"] = _salient_suffixes(pieces, classes > 0)
        arrays["terms"], entry = np.unique(pieces.keys(*terms[:2]), return_inverse=True)
        shape = (len(arrays["terms"]), n_classes)
        as_class = _count(folds[terms.starts], (entry, terms.labels), shape)
        as_term = as_class.sum(axis=2)
        arrays["listed"] = _commonest(as_class)
        starts, _, entry = KnownRuns(arrays["terms"], LONGEST_TERM).matches(pieces).T
        tells = ~unmarked[pieces.doc_of[starts], arrays["listed"][-1, entry] - 1]
        as_text = _count(folds[starts[tells]], (entry[tells],), shape[:1])
        arrays["trust"] = _share(as_term, as_text) * (as_term > 0)
        return cls(arrays)

    def to_arrays(self) -> dict[str, np.ndarray]:
        return {name: a[-1:] if a.ndim == 2 else a for name, a in self.arrays.items()}

    def rows(self, pieces: Pieces) -> np.ndarray:
        """The row that each piece reads."""
        has_folds = len(self.arrays["head"]) > 1
        return _folds(pieces) if pieces.is_train and has_folds else np.full(len(pieces), -1)

    def describe_words(self, pieces: Pieces, rows: np.ndarray) -> dict[str, np.ndarray]:
        found = _take(self._of_words, rows, find_keys(self._words, pieces.columns["word"]))
        return dict(zip(_WORD_COLUMNS, found, strict=True))

    def salient_suffix(self, pieces: Pieces) -> np.ndarray:
        """Each piece's longest salient suffix, or 0."""
        found = np.zeros(len(pieces), dtype=np.uint32)
        for name in _SUFFIX_COLUMNS:
            suffixes = pieces.columns[name]
            found = np.where(find_keys(self._suffixes, suffixes) >= 0, suffixes, found)
        return found

    def look_up(self, keys: np.ndarray, rows: np.ndarray) -> np.ndarray:
        """The usual class of each run, from 1, over how often it is a term where it occurs."""
        return _take(self._of_terms, rows, find_keys(self._terms.directory, keys))

    def describe_matches(self, pieces: Pieces, rows: np.ndarray) -> dict[str, np.ndarray]:
        """The most trusted entries that equal, open, close and run through each piece."""
        matches = self._terms.matches(pieces)
        listed, trust = _take(self._of_terms, rows[matches[:, 0]], matches[:, 2])
        marks = mark_matches(matches, (trust << 16) + listed, len(pieces))
        columns = dict(zip(_MATCH_COLUMNS, marks, strict=True))
        columns.update(zip((f"{name}_trust" for name in _MATCH_COLUMNS), marks >> 16, strict=True))
        return columns


def _take(table: np.ndarray, rows: np.ndarray, places: np.ndarray) -> np.ndarray:
    """The (values, items) cells of a (rows, keys, values) table."""
    cells = table[0].take(places, axis=0) if len(table) == 1 else table[rows, places]
    return cells.T.astype(np.uint32, order="C")


def _folds(pieces: Pieces) -> np.ndarray:
    texts = np.split(pieces.columns["text"], pieces.doc_starts[1:-1])
    keys = (
        doc.user_data.get(SOURCE_KEY, "").encode() or text.tobytes()
        for doc, text in zip(pieces.docs, texts, strict=True)
    )
    return np.array([zlib.crc32(key) % FOLDS for key in keys])[pieces.doc_of]


def _count(folds: np.ndarray, cells: tuple[np.ndarray, ...], shape: tuple[int, ...]) -> np.ndarray:
    """(FOLDS + 1, *shape) counts: without each fold in turn, and then of everything."""
    counts = np.zeros((FOLDS + 1, *shape), dtype=np.int32)
    np.add.at(counts, (folds, *cells), 1)
    return counts.sum(axis=0, dtype=np.int32) - counts


def _commonest(counts: np.ndarray) -> np.ndarray:
    """The place of the largest count along the last axis, from 1, or 0 if there are none."""
    return ((counts.argmax(axis=-1) + 1) * counts.any(axis=-1)).astype(np.uint16)


def _share(part: np.ndarray, whole: np.ndarray) -> np.ndarray:
    """A ratio in five steps, each split by whether it rests on three or more cases. 0 for none."""
    steps = np.digitize(part / np.maximum(whole, 1), _SHARES)
    return ((1 + 2 * steps + (whole >= 3)) * (whole > 0)).astype(np.uint8)


def _relative_entropy(inside: np.ndarray, outside: np.ndarray) -> np.ndarray:
    """Each item's part in the divergence of one distribution from another, given their counts."""
    p, q = ((n + 0.5) / (n + 0.5).sum(axis=-1, keepdims=True) for n in (inside, outside))
    return p * np.log(p / q) * (inside > 1)


def _mine_words(
    pieces: Pieces, terms: Terms, classes: np.ndarray, unmarked: np.ndarray, folds: np.ndarray
) -> dict[str, np.ndarray]:
    words, word_of = np.unique(pieces.columns["word"], return_inverse=True)
    n_classes = unmarked.shape[1]
    by_class = _count(folds, (word_of, classes), (len(words), n_classes + 1))
    if unmarked.any():
        usual = _commonest(by_class[-1, :, 1:])[word_of]
        tells = (classes > 0) | ~np.pad(unmarked, [(0, 0), (1, 0)])[pieces.doc_of, usual]
        by_class = _count(folds[tells], (word_of[tells], classes[tells]), by_class.shape[1:])
    total = by_class.sum(axis=2)
    as_head = _count(folds[terms.ends - 1], (word_of[terms.ends - 1],), (len(words),))
    keyword = np.zeros(total.shape, dtype=np.uint16)
    for label in range(1, n_classes + 1):
        salience = _relative_entropy(by_class[:, :, label], total - by_class[:, :, label])
        least = np.sort(salience, axis=1)[:, -_KEYWORDS:][:, :1].clip(min=0)
        keyword[(salience > least) & (by_class[:, :, 1:].argmax(axis=2) == label - 1)] = label
    return {
        "words": words,
        "head": _share(as_head, total),
        "modifier": _share(total - by_class[:, :, 0] - as_head, total),
        "usual": _commonest(by_class),
        "keyword": keyword,
    }


def _salient_suffixes(pieces: Pieces, in_term: np.ndarray) -> np.ndarray:
    # Each word counts once inside terms and once outside, so that no one word makes a suffix.
    _, firsts = np.unique(pieces.columns["word"].astype(np.int64) * 2 + in_term, return_index=True)
    salient = []
    for name in _SUFFIX_COLUMNS:
        suffixes, suffix_of = np.unique(pieces.columns[name][firsts], return_inverse=True)
        inside = np.bincount(suffix_of, in_term[firsts])
        salience = _relative_entropy(inside, np.bincount(suffix_of) - inside)
        best = np.argsort(-salience, kind="stable")[:_SALIENT_SUFFIXES]
        salient.append(suffixes[best[salience[best] > 0]])
    return np.unique(np.concatenate(salient))
