"""What features know of a word, and of the tags and parse that a Doc already has."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache, partial
from typing import Self

import numpy as np
from spacy.attrs import DEP, HEAD, LEMMA, POS, TAG
from spacy.strings import hash_string
from spacy.tokens import Doc

from ..kernels.structures.trees import Forest
from ..learning.tokens import NEWEST_READING, Tokens, hash_text
from ..learning.type_tables import TypeColumns, hashed_alone
from ..text.characters import ASCII_KINDS
from ..text.cleaning import Cleaning
from ..text.hyphens import closed_up
from ..text.readings import rules_of
from ..text.words import Words

_TYPOGRAPHY = str.maketrans(
    {"‘": "'", "’": "'", "“": '"', "”": '"', "–": "--", "—": "--", "‐": "-", "‑": "-"}
)
_DIGIT = re.compile(r"\d")
_REPEATS = re.compile(r"(.)(?=\1\1)")  # all but the last two of a run
SYNTAX_ATTRIBUTES = (TAG, POS, LEMMA, HEAD, DEP)


def plain(word: str) -> str:
    """The word in lower case, without the typography that training text lacks."""
    if word.isascii():
        return word.lower()
    return unicodedata.normalize("NFKC", word).translate(_TYPOGRAPHY).lower()


def word_form(text: str) -> str:
    """The string behind the `word` column."""
    return _DIGIT.sub("0", plain(text))


def _describe(text: str, *, closes_up: bool) -> Iterable[int]:
    if text.isascii():
        word = text.lower() if text.isalpha() else word_form(text)
        kinds = text[:40].encode().translate(ASCII_KINDS).decode()
    else:
        word = word_form(text)
        kinds = "".join(
            "X" if c.isupper() else "x" if c.isalpha() else "d" if c.isdigit() else c
            for c in text[:40].translate(_TYPOGRAPHY)
        )
    if closes_up and "-" in word:
        word = closed_up(word)
    prefixes = word[:1], word[:2], word[:3], word[:5]
    suffixes = word[-1:], word[-2:], word[-3:], word[-4:], word[-5:]
    return map(hash_string, (word, _shape(kinds), kinds[:1], *prefixes, *suffixes))


@lru_cache(maxsize=1000)
def _shape(kinds: str) -> str:
    return _REPEATS.sub("", kinds)


_NAMES = [
    *("word", "shape", "initial", "prefix1", "prefix2", "prefix3", "prefix5"),
    *(f"suffix{n}" for n in range(1, 6)),
]
_WORD_COLUMNS = TypeColumns(_NAMES, partial(_describe, closes_up=True))
_LITERAL_COLUMNS = TypeColumns(_NAMES, partial(_describe, closes_up=False))
_LABEL_COLUMN = TypeColumns(["value"], hashed_alone)
_LEMMA_COLUMN = TypeColumns(
    ["literal", "closed_up"],
    lambda lemma: map(hash_string, (plain(lemma), closed_up(plain(lemma)))),
)


def lemma_form(lemma: str, reading: int) -> str:
    """The string behind the `lemma` column."""
    return closed_up(plain(lemma)) if rules_of(reading).closes_up_prefixes else plain(lemma)


class Sentences(Words):
    """Docs as the syntax and role models pass them on, each adding its own layer.

    Columns: those of the word's spelling; then `tag`, `pos` and `lemma`; then `dep`, and `head`,
    the distance to the head as an int32 that is 0 for a root.
    """

    # A lemma's text is seldom needed, so it is spelt on demand from its word and its source.
    lemma_sources: np.ndarray | None = None
    spell_lemma: Callable[[int, int], str]
    classes_checksum: int | None = None  # of the word list whose columns are present
    forest: Forest | None = None  # once the role models have read the trees

    @classmethod
    def parsed(
        cls, docs: Sequence[Doc], read_too: Sequence[int] = (), *, reading: int = NEWEST_READING
    ) -> "Sentences":
        """Docs with their own tags and parse."""
        tokens = cls(docs, [*SYNTAX_ATTRIBUTES, *read_too], reading=reading)
        return tokens.add_words().add_doc_tags().add_doc_parse()

    def add_words(self) -> "Sentences":
        describe = _WORD_COLUMNS if self.rules.closes_up_prefixes else _LITERAL_COLUMNS
        self.columns.update(describe(self.orth, self.strings))
        return self

    def add_doc_tags(self) -> "Sentences":
        """Take tags and lemmas from the Docs."""
        tags, pos = self.read([TAG, POS])
        lemmas = self.doc_lemmas()
        lemmas = np.where(lemmas == 0, self.orth, lemmas)
        self.columns["tag"] = _LABEL_COLUMN(tags, self.strings)["value"]
        self.columns["pos"] = _LABEL_COLUMN(pos, self.strings)["value"]
        hashed = _LEMMA_COLUMN(lemmas, self.strings)
        self.columns["lemma"] = hashed["closed_up" if self.rules.closes_up_prefixes else "literal"]
        strings = self.strings
        self.lemma_sources, self.spell_lemma = lemmas, lambda _, lemma: strings[lemma]
        return self

    def doc_lemmas(self) -> np.ndarray:
        """The key of each word's lemma in the Docs, or 0."""
        lemmas = self.read([LEMMA])[0]
        if (clean := self.rules.cleaning) is None:
            return lemmas
        for i in (self.is_respelt & (lemmas != 0)).nonzero()[0].tolist():
            stem, lemma = self.token_text(self.source[i]), self.strings[lemmas.item(i)]
            lemmas[i] = self.strings.add(_whole_lemma(self.text_of(i), stem, lemma, clean))
        return lemmas

    def add_doc_parse(self) -> "Sentences":
        """Take the parse from the Docs. A token whose head is not in its sentence is a root."""
        offsets, labels = self.read_all([HEAD, DEP])
        parents = np.arange(len(offsets)) + offsets.view(np.int64)
        position, own = np.full(len(parents), -1), np.arange(len(self))
        position[self.source], tops = own, self.source.copy()
        # A word of several tokens hangs where its highest does, which can make no cycle.
        for word in (self.first != self.last).nonzero()[0].tolist():
            parts = self.parts_of(word)
            position[parts] = word
            tops[word] = min([tops[word], *parts], key=lambda part: len(_path_up(parents, part)))
        heads = parents[tops]
        # Parsers now and then hang a word on white space or debris, which we pass over.
        for word in (position[heads] < 0).nonzero()[0]:
            above = _path_up(parents, tops[word])
            heads[word] = next((token for token in above if position[token] >= 0), tops[word])
        heads = position[heads]
        is_inside = self.sentence_of[heads] == self.sentence_of
        self.columns["head"] = np.where(is_inside, heads - own, 0).astype(np.int32)
        self.columns["dep"] = _LABEL_COLUMN(labels[tops], self.strings)["value"]
        return self

    def lemma_text(self, token: int) -> str:
        assert self.lemma_sources is not None
        return plain(self.spell_lemma(int(self.orth[token]), int(self.lemma_sources[token])))

    def _cut(self, span: slice) -> Self:
        portion = super()._cut(span)
        portion.forest = None
        if self.lemma_sources is not None:
            portion.lemma_sources = self.lemma_sources[span]
        return portion


def _path_up(parents: np.ndarray, token: int) -> list[int]:
    """A token's ancestors, nearest first. A corpus may hold a cycle."""
    path = [token]
    while parents[path[-1]] not in path:
        path.append(parents[path[-1]])
    return path[1:]


def _whole_lemma(word: str, stem: str, lemma: str, clean: Cleaning) -> str:
    """A word's lemma, given that of its stem's token, which may be the whole word's already."""
    stem, lemma = clean(stem).text, clean(lemma).text
    if not stem or not word.endswith(stem):
        return word if lemma.lower() == stem.lower() else lemma
    prefix = word.removesuffix(stem)
    is_whole = lemma.lower().startswith(word[: len(prefix) + 1].lower())
    return lemma if is_whole else prefix + lemma


def heads_of(tokens: Tokens) -> np.ndarray:
    """The index of each token's head. A root is its own."""
    return np.arange(len(tokens)) + tokens.columns["head"]


def is_any(column: np.ndarray, *texts: str) -> np.ndarray:
    """Which values of a hashed column are one of these strings."""
    found = column == hash_text(texts[0])
    for text in texts[1:]:
        found |= column == hash_text(text)
    return found
