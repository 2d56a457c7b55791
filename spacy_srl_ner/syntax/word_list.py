"""Classes of words from outside the training data, kept with each model that reads them."""

import zlib
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np
import srsly
from spacy.language import Language
from spacy.training import Example

from ..kernels.hashing import ABSENT
from ..learning.lexicon import find
from ..learning.pipe import SparsePipe
from ..learning.tokens import hash_text
from .words import Sentences, word_form

FORMAT_VERSION = 1
# The parts of speech that dictionaries list; a broad class of like words; a narrow one.
CLASS_COLUMNS = ("listed", "group", "cluster")


class WordClassPipe(SparsePipe):
    """A component whose templates may read CLASS_COLUMNS. Without a word list they never fire."""

    word_list: dict[str, Any]  # the whole file, during `prepare` only
    word_classes: np.ndarray  # the `word` values in order, over their CLASS_COLUMNS

    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]],
        *,
        nlp: Language | None = None,
        word_list: Path | None = None,
    ) -> None:
        """`word_list` is a JSON file in the format that docs/training.md gives."""
        self.word_list = srsly.read_json(word_list) if word_list else {}
        if self.word_list.get("format", FORMAT_VERSION) > FORMAT_VERSION:
            raise ValueError(f"{word_list} is in a newer format. Upgrade spacy-srl-ner.")
        rows = sorted(
            [hash_text(word_form(word)), *(hash_text(c) if c else ABSENT for c in classes)]
            for word, classes in self.word_list.get("classes", {}).items()
        )
        table = np.array(rows, dtype=np.uint32).reshape(len(rows), 1 + len(CLASS_COLUMNS))
        self.set_word_classes(np.ascontiguousarray(table.T))
        super().initialize(get_examples, nlp=nlp)
        self.word_list = {}

    def set_word_classes(self, table: np.ndarray) -> None:
        self.word_classes = table
        self._classes_checksum = zlib.crc32(table.tobytes())
        self._padded_classes = np.pad(table[1:], [(0, 0), (0, 1)], constant_values=ABSENT)

    def add_word_classes(self, tokens: Sentences) -> None:
        # The models of one pipeline mostly hold the same list, and then one look-up serves all.
        if tokens.classes_checksum != self._classes_checksum:
            places = find(self.word_classes[0], tokens.columns["word"])
            columns = self._padded_classes.take(places, axis=1)
            tokens.columns.update(zip(CLASS_COLUMNS, columns, strict=True))
            tokens.classes_checksum = self._classes_checksum

    def get_state(self) -> dict[str, Any]:
        return {"word_classes": self.word_classes}

    def set_state(self, state: dict[str, Any]) -> None:
        self.set_word_classes(state["word_classes"])
