"""Between character offsets and a Doc's present tokens."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from functools import partial
from operator import add
from typing import Any
from weakref import WeakKeyDictionary

from spacy.attrs import IDX, LENGTH, ORTH, SPACY
from spacy.tokens import Doc, Token

_texts: WeakKeyDictionary[Doc, str] = WeakKeyDictionary()


def character_ranges(doc: Doc) -> tuple[list[int], list[int]]:
    """Where each token starts, and where each ends."""
    starts, lengths = doc.to_array([IDX, LENGTH]).T
    return starts.tolist(), (starts + lengths).tolist()


def text_of(doc: Doc) -> str:
    """`doc.text`, without a Token for each word. It is spelt out once, as no merge changes it."""
    if (text := _texts.get(doc)) is None:
        words, spaces = doc.to_array([ORTH, SPACY]).T.tolist()
        spelt = map(doc.vocab.strings.__getitem__, words)
        text = "".join(map(add, spelt, map(("", " ").__getitem__, spaces)))
        keep_text(doc, text)
    return text


def keep_text(doc: Doc, text: str) -> None:
    if text:  # `from_bytes` may yet fill an empty Doc
        _texts[doc] = text


class _OnDemand(Sequence[int]):
    def __init__(self, doc: Doc, read: Callable[[Token], int]):
        self._doc, self._read = doc, read

    def __len__(self) -> int:
        return len(self._doc)

    def __getitem__(self, i: Any) -> Any:
        return self._read(self._doc[i])


class Offsets:
    """Finds tokens by character. `in_bulk` reads all tokens first, which pays for many look-ups."""

    start: Callable[[int], int]
    end: Callable[[int], int]

    def __init__(self, doc: Doc, *, in_bulk: bool):
        self._starts: Sequence[int]
        self._ends: Sequence[int]
        if in_bulk:
            self._starts, self._ends = character_ranges(doc)
        else:
            self._starts = _OnDemand(doc, lambda token: token.idx)
            self._ends = _OnDemand(doc, lambda token: token.idx + len(token))
        self.start, self.end = self._starts.__getitem__, self._ends.__getitem__
        self.length = self.end(len(doc) - 1) if len(doc) else 0
        # The number of tokens that end, or start, at or before a character.
        self.ended_by = partial(bisect_right, self._ends)
        self.started_by = partial(bisect_right, self._starts)

    def tokens_touching(self, start: int, end: int) -> tuple[int, int]:
        """The range of tokens that have a character in [start, end)."""
        return self.ended_by(start), self.started_by(end - 1)
