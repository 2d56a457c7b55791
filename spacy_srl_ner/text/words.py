"""The words of some Docs: which tokens make each, and how it is spelt for the models."""

from collections.abc import Sequence
from functools import cached_property
from typing import Self

import numpy as np
from spacy.attrs import IS_SPACE, SENT_START, SPACY
from spacy.tokens import Doc

from ..kernels.networks.embedding import add_rows, spread_rows
from ..learning.tokens import NEWEST_READING, DocTokens, owners_of
from .abbreviations import takes_stop
from .clean_tokens import IS_ABBREVIATION, IS_HYPHEN, CleanTokens, cues_of
from .hyphens import is_one_word
from .readings import rules_of


class Words(DocTokens):
    """The Docs without white space and debris, and with the parts of each word joined.

    A word runs from the token `first` to the token `last`, and `source` is its stem's. `spaced` is
    whether white space follows it, and `breaks` lists the words at which the layout starts a
    sentence.
    """

    def __init__(
        self, docs: Sequence[Doc], read_too: Sequence[int] = (), *, reading: int = NEWEST_READING
    ):
        self.reading, self.rules = reading, rules_of(reading)
        super().__init__(docs, [SPACY, *read_too])

    def _find_words(self) -> None:
        is_space, spaced = self.read_all([IS_SPACE, SPACY])
        self.is_debris = np.zeros(len(spaced), dtype=bool)
        if (cleaning := self.rules.cleaning) is None:
            super()._find_words()
            self.spaced = _any_from(self.source, (is_space | spaced) != 0)
            self.cues = np.zeros(len(self.source), dtype=np.uint8)
            self.breaks = self.source[:0]
            return
        clean = CleanTokens(self.docs, cleaning, self.all_orth, spaced, self.doc_offsets.tolist())
        is_gone = clean.orth == 0
        self.first = self.last = self.source = (~is_gone & (is_space == 0)).nonzero()[0]
        self.orth, self.cues = clean.orth[self.source], clean.cues[self.source]
        self.spaced = _any_from(self.source, clean.spaced | ((is_space != 0) & ~is_gone))
        self.is_debris = is_gone & (is_space == 0)
        if clean.parts:
            self.last, self.source = self.first.copy(), self.first.copy()
            for token, parts in clean.parts.items():
                word = self.first.searchsorted(token)
                self.last[word] = parts[-1][0]
                self.source[word] = max(reversed(parts), key=lambda part: part[1])[0]
                self.is_debris[[part for part, _ in parts]] = False
        if len(places := (self.cues & (IS_HYPHEN | IS_ABBREVIATION)).nonzero()[0]):
            self._join(self._find_runs(places.tolist()))
        self.breaks = self.last.searchsorted(clean.breaks) if clean.breaks else self.last[:0]

    def text_of(self, word: int) -> str:
        return self.strings[self.orth.item(word)]

    def _find_runs(self, places: list[int]) -> list[list[int]]:
        """The first, the last and the stem of each run of words that is one word."""
        runs: list[list[int]] = []
        text_of, spaced = self.text_of, self.spaced
        edges = {*self.first.searchsorted(self.doc_offsets).tolist()}
        for i in places:
            if spaced[i] or i + 1 in edges:
                continue
            if self.cues[i] & IS_HYPHEN:
                if i in edges or spaced[i - 1] or not is_one_word(text_of(i - 1), text_of(i + 1)):
                    continue
                if not runs or runs[-1][1] < i - 1:
                    runs.append([i - 1, i + 1, i + 1])
                else:
                    runs[-1][1:] = i + 1, i + 1
            elif text_of(i + 1) == "." and (not runs or runs[-1][1] < i):
                following = "" if i + 2 in edges else text_of(i + 2)
                if takes_stop(text_of(i), following):
                    runs.append([i, i + 1, i])
        return runs

    def _join(self, runs: list[list[int]]) -> None:
        if not runs:
            return
        keep = np.ones(len(self.first), dtype=bool)
        last, source = self.last.copy(), self.source.copy()
        for start, end, stem in runs:
            text = "".join(map(self.text_of, range(start, end + 1)))
            self.orth[start], self.cues[start] = self.strings.add(text), cues_of(text)
            last[start], source[start], self.spaced[start] = (
                last[end],
                source[stem],
                self.spaced[end],
            )
            keep[start + 1 : end + 1] = False
        self.first, self.last, self.source = self.first[keep], last[keep], source[keep]
        self.orth, self.cues, self.spaced = self.orth[keep], self.cues[keep], self.spaced[keep]

    @cached_property
    def is_respelt(self) -> np.ndarray:
        """Which words are not just the text of one token."""
        return self.orth != self.all_orth[self.source]

    def word_of_tokens(self) -> np.ndarray:
        """For each of the Docs' tokens, the word that it is a part of, or -1."""
        tokens = np.arange(len(self.all_orth))
        words = self.last.searchsorted(tokens)
        is_part = (np.append(self.first, len(tokens))[words] <= tokens) & ~self.is_debris
        return np.where(is_part & (self.read_all([IS_SPACE])[0] == 0), words, -1)

    def by_token(self, vectors: np.ndarray) -> list[np.ndarray]:
        """Each Doc's rows, given the words' float32 vectors. Each part of a word gets the word's
        vector, and other tokens get zeros."""
        padded = np.zeros((len(self.all_orth), vectors.shape[1]), dtype=np.float32)
        add_rows(padded, vectors, self.word_of_tokens()[:, None])
        return np.split(padded, self.doc_offsets[1:-1])

    def by_word(self, d_docs: Sequence[np.ndarray]) -> np.ndarray:
        """The gradient of `by_token`."""
        d_tokens = np.vstack(d_docs, dtype=np.float32)
        d_vectors = np.zeros((len(self), d_tokens.shape[1]), dtype=np.float32)
        spread_rows(d_vectors, d_tokens, self.word_of_tokens()[:, None])
        return d_vectors

    def parts_of(self, word: int) -> list[int]:
        """The tokens of a word, without the white space and debris between them."""
        is_space = self.read_all([IS_SPACE])[0]
        tokens = range(self.first[word], self.last[word] + 1)
        return [token for token in tokens if not (is_space[token] or self.is_debris[token])]

    def to_docs(self) -> list[Doc]:
        """New Docs whose tokens are these words, with these sentences."""
        marks = np.full(len(self), -1, dtype=np.int64)
        marks[self.starts[:-1]] = 1
        texts, spaces = list(map(self.text_of, range(len(self)))), self.spaced.tolist()
        bounds, docs = self.doc_starts.tolist(), []
        for doc, start, end in zip(self.docs, bounds, bounds[1:], strict=False):
            docs.append(Doc(doc.vocab, texts[start:end], spaces[start:end]))
            if start < end:
                docs[-1].from_array([SENT_START], marks[start:end].view(np.uint64))
        return docs

    def openings(self, words: np.ndarray) -> np.ndarray:
        """The token at which a sentence starts if these words open it. That takes in the debris
        before the word, back to the start of its line or else to a space."""
        tokens = self.first[words]
        if not self.is_debris.any():
            return tokens
        is_space, spaced = self.read_all([IS_SPACE, SPACY])
        for i, word in enumerate(words.tolist()):
            floor = self.last[word - 1] + 1 if word else 0
            gap = range(tokens[i], max(floor, self.doc_offsets[self.doc_of[word]]) - 1, -1)
            lines = (t for t in gap if is_space[t - 1] and "\n" in self.token_text(t - 1))
            spaces = (t for t in gap if is_space[t - 1] or spaced[t - 1])
            if len(gap) > 1:
                tokens[i] = next(lines, None) or next(spaces, tokens[i])
        return tokens

    def token_text(self, token: int) -> str:
        """The text of one of the Docs' own tokens."""
        return self.strings[self.all_orth.item(token)]

    def anchors(self) -> np.ndarray:
        """For each of the Docs' tokens, its word, or else the nearest in its sentence, looking back
        first. It is -1 in a Doc without words."""
        starts = self.first.copy()
        starts[self.starts[:-1]] = self.openings(self.starts[:-1])
        doc_of = owners_of(self.doc_offsets)
        words = starts.searchsorted(np.arange(len(doc_of)), "right") - 1
        words = np.maximum(words, self.doc_starts[doc_of])
        return np.where(words < self.doc_starts[doc_of + 1], words, -1)

    def _cut(self, span: slice) -> Self:
        portion = super()._cut(span)
        for name in ("spaced", "cues", "is_respelt"):
            setattr(portion, name, getattr(self, name)[span])
        portion.breaks = self.breaks[(self.breaks >= span.start) & (self.breaks < span.stop)]
        portion.breaks -= span.start
        return portion


def _any_from(starts: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Whether any value is true from each start up to the next."""
    if len(starts) == len(values):
        return values
    return np.logical_or.reduceat(values, starts) if len(starts) else values[:0]
