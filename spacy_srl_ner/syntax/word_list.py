"""Classes of words from outside the training data, kept with each model that reads them."""

import zlib
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any
from weakref import WeakValueDictionary

import numpy as np
import srsly
from spacy.language import Language
from spacy.training import Example

from ..kernels.linear.hashing import ABSENT
from ..learning.lexicon import Lexicon
from ..learning.tokens import hash_text
from ..networks.pipe import HybridPipe
from .words import Sentences, word_form

FORMAT_VERSION = 1
# The parts of speech that dictionaries list; a broad class of like words; a narrow one.
CLASS_COLUMNS = ("listed", "group", "cluster")


def read_word_list(path: Path | None) -> dict[str, Any]:
    """A JSON file in the format that docs/training.md gives."""
    word_list = srsly.read_json(path) if path else {}
    if word_list.get("format", FORMAT_VERSION) > FORMAT_VERSION:
        raise ValueError(f"{path} is in a newer format. Upgrade spacy-srl-ner.")
    return word_list


# The models of one pipeline mostly hold the same list. Then one copy and one look-up serve all.
_lexicons: WeakValueDictionary[tuple[int, int], Lexicon] = WeakValueDictionary()


class WordClasses:
    def __init__(self, table: np.ndarray):
        """`table` is the `word` values in order, over their CLASS_COLUMNS."""
        self._checksum = zlib.crc32(np.ascontiguousarray(table).data)
        key = self._checksum, table.size
        self._lexicon = _lexicons[key] = _lexicons.get(key) or Lexicon(table, ABSENT)
        self.table = self._lexicon.table

    @classmethod
    def of(cls, word_list: dict[str, Any]) -> "WordClasses":
        rows = sorted(
            [hash_text(word_form(word)), *(hash_text(c) if c else ABSENT for c in classes)]
            for word, classes in word_list.get("classes", {}).items()
        )
        return cls(np.array(rows, dtype=np.uint32).reshape(-1, 1 + len(CLASS_COLUMNS)).T.copy())

    def add_columns(self, tokens: Sentences) -> None:
        if tokens.classes_checksum != self._checksum:
            columns = self._lexicon.rows(tokens.columns["word"])
            tokens.columns.update(zip(CLASS_COLUMNS, columns, strict=True))
            tokens.classes_checksum = self._checksum


class WordClassPipe(HybridPipe):
    """A component whose templates may read CLASS_COLUMNS. Without a word list they never fire."""

    word_list: dict[str, Any]  # the whole file, during `prepare` only

    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]],
        *,
        nlp: Language | None = None,
        word_list: Path | None = None,
        sparse_from: Path | None = None,
        start_from: Path | None = None,
    ) -> None:
        self.word_list = read_word_list(None if sparse_from or start_from else word_list)
        self._word_classes = WordClasses.of(self.word_list)
        super().initialize(get_examples, nlp=nlp, sparse_from=sparse_from, start_from=start_from)
        self.word_list = {}

    def add_word_classes(self, tokens: Sentences) -> None:
        self._word_classes.add_columns(tokens)

    def get_state(self) -> dict[str, Any]:
        return {"word_classes": self._word_classes.table}

    def set_state(self, state: dict[str, Any]) -> None:
        self._word_classes = WordClasses(state["word_classes"])
