"""Sentences as a pretrained transformer takes them: the ids of subwords, and their words."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

import numpy as np

from .words import Sentences

N_CASES = 4  # lower or none, an initial, capitals, mixed
_KEPT = 20  # letters at each end of a longer word, such as a URL or a DNA sequence


class Window(NamedTuple):
    """What the transformer reads at once: a sentence, or a part of one that is too long."""

    ids: np.ndarray
    types: np.ndarray  # each subword's token type
    pooling: np.ndarray  # (words, subwords) weights that give each word the mean of its own


class Subwords:
    """`tokenizer` is one of Hugging Face's `tokenizers`, and `limit` the most subwords that the
    model takes. With `marks_case`, a token type tells the case that an uncased model has lost."""

    def __init__(self, tokenizer: Any, limit: int, *, marks_case: bool):
        self.tokenizer, self.limit, self.marks_case = tokenizer, limit, marks_case
        if not hasattr(tokenizer, "encode"):
            raise ValueError(
                "This release of tokenizers does not say where a subword lies in the text. "
                'Run: python -m pip install "tokenizers<1"'
            )
        tokenizer.no_padding()
        tokenizer.enable_truncation(limit)
        tokenizer.encode_special_tokens = True  # a user's "[SEP]" is just text

    def windows(self, tokens: Sentences) -> Iterator[Window]:
        """Windows that hold each word once, in order."""
        words = [_shortened(tokens.strings[key]) for key in tokens.orth.tolist()]
        spaced = tokens.spaced.tolist()
        for start, end in pairwise(tokens.starts.tolist()):
            yield from self._cut(words[start:end], spaced[start:end])

    def _cut(self, words: Sequence[str], spaced: Sequence[bool]) -> Iterator[Window]:
        texts = [word + " " * is_spaced for word, is_spaced in zip(words, spaced, strict=True)]
        text = "".join(texts).rstrip(" ")
        found = self.tokenizer.encode(text)
        if found.overflowing and len(words) > 1:
            half = len(words) // 2
            yield from self._cut(words[:half], spaced[:half])
            yield from self._cut(words[half:], spaced[half:])
            return
        offsets = found.offsets
        starts = np.array([0, *accumulate(map(len, texts[:-1]))])[:, None]
        ends = starts + np.array([*map(len, words)])[:, None]
        first, last = np.array(offsets, dtype=np.int64).reshape(-1, 2).T
        pooling = ((first < ends) & (last > starts)).astype(np.float32)
        pooling /= np.maximum(pooling.sum(axis=1, keepdims=True), 1)
        types = [_case(text[a:b]) if self.marks_case else 0 for a, b in offsets]
        yield Window(np.array(found.ids, np.int64), np.array(types, np.int64), pooling)


def _shortened(word: str) -> str:
    return word if len(word) <= 2 * _KEPT else word[:_KEPT] + word[-_KEPT:]


def _case(text: str) -> int:
    if text == text.lower():
        return 0
    return 1 if text.istitle() else 2 if text.isupper() else 3
