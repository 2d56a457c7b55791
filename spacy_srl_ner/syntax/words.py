"""What features know of a word, and of the tags and parse that a Doc already has."""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np
from spacy.attrs import DEP, HEAD, LEMMA, POS, TAG
from spacy.tokens import Doc

from ..kernels.trees import Forest
from ..learning.tokens import DocTokens, Tokens, TypeColumns, hash_text

_TYPOGRAPHY = str.maketrans(
    {"‘": "'", "’": "'", "“": '"', "”": '"', "–": "--", "—": "--", "‐": "-", "‑": "-"}
)
_DIGIT = re.compile(r"\d")
_REPEATS = re.compile(r"(.)\1+")


def plain(word: str) -> str:
    """The word in lower case, without the typography that training text lacks."""
    return unicodedata.normalize("NFKC", word).translate(_TYPOGRAPHY).lower()


def word_form(text: str) -> str:
    """The string behind the `word` column."""
    return _DIGIT.sub("0", plain(text))


def _describe(text: str) -> list[str]:
    word = word_form(text)
    kinds = "".join(
        "X" if c.isupper() else "x" if c.isalpha() else "d" if c.isdigit() else c
        for c in text[:40].translate(_TYPOGRAPHY)
    )
    shape = _REPEATS.sub(r"\1\1", kinds)
    return [word, shape, kinds[:1], *(word[:n] for n in (1, 2, 3, 5))] + [
        word[-n:] for n in range(1, 6)
    ]


_WORD_COLUMNS = TypeColumns(
    ["word", "shape", "initial", "prefix1", "prefix2", "prefix3", "prefix5"]
    + [f"suffix{n}" for n in range(1, 6)],
    _describe,
)
_LABEL_COLUMN = TypeColumns(["value"], lambda label: [label])
_LEMMA_COLUMN = TypeColumns(["lemma"], lambda lemma: [plain(lemma)])


class Sentences(DocTokens):
    """Docs as the syntax and role models pass them on, each adding its own layer.

    Columns: those of the word's spelling; then `tag`, `pos` and `lemma`; then `dep`, and `head`,
    the distance to the head as an int32 that is 0 for a root.
    """

    lemmas: Sequence[str] = ()  # where our own tagger made them, and the Docs lack them
    classes_checksum: int | None = None  # of the word list whose columns are present
    forest: Forest | None = None  # once the role models have read the trees

    @classmethod
    def parsed(cls, docs: Sequence[Doc]) -> "Sentences":
        """Docs with their own tags and parse."""
        return cls(docs).add_words().add_doc_tags().add_doc_parse()

    def add_words(self) -> "Sentences":
        self.columns.update(_WORD_COLUMNS(self.orth, self.strings))
        return self

    def add_doc_tags(self) -> "Sentences":
        """Take tags and lemmas from the Docs."""
        tags, pos, lemmas = self.read([TAG, POS, LEMMA])
        lemmas = np.where(lemmas == 0, self.orth, lemmas)
        self.columns["tag"] = _LABEL_COLUMN(tags, self.strings)["value"]
        self.columns["pos"] = _LABEL_COLUMN(pos, self.strings)["value"]
        self.columns.update(_LEMMA_COLUMN(lemmas, self.strings))
        self._lemma_keys = lemmas
        return self

    def add_doc_parse(self) -> "Sentences":
        """Take the parse from the Docs. A token whose head is not in its sentence is a root."""
        offsets, labels = self.read_all([HEAD, DEP])
        parents = np.arange(len(offsets)) + offsets.view(np.int64)
        position = np.full(len(parents), -1)
        position[self.source] = own = np.arange(len(self))
        heads = parents[self.source]
        # Parsers now and then hang a word on white space, which we pass over.
        for token in np.flatnonzero(position[heads] < 0):
            for _ in range(len(parents)):
                if position[heads[token]] >= 0 or parents[heads[token]] == heads[token]:
                    break
                heads[token] = parents[heads[token]]
        heads = position[heads]
        is_inside = (heads >= 0) & (self.sentence_of[heads] == self.sentence_of)
        self.columns["head"] = np.where(is_inside, heads - own, 0).astype(np.int32)
        self.columns["dep"] = _LABEL_COLUMN(labels[self.source], self.strings)["value"]
        return self

    def lemma_text(self, token: int) -> str:
        if self.lemmas:
            return plain(self.lemmas[token])
        return plain(self.strings[int(self._lemma_keys[token])])


def heads_of(tokens: Tokens) -> np.ndarray:
    """The index of each token's head. A root is its own."""
    return np.arange(len(tokens)) + tokens.columns["head"]


def is_any(column: np.ndarray, *texts: str) -> np.ndarray:
    """Which values of a hashed column are one of these strings."""
    found = column == hash_text(texts[0])
    for text in texts[1:]:
        found |= column == hash_text(text)
    return found
