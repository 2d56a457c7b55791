"""Between character offsets and a Doc's present tokens."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable

from spacy.attrs import IDX, LENGTH
from spacy.tokens import Doc


def character_ranges(doc: Doc) -> tuple[list[int], list[int]]:
    """Where each token starts, and where each ends."""
    starts, lengths = doc.to_array([IDX, LENGTH]).T
    return starts.tolist(), (starts + lengths).tolist()


class Offsets:
    """Finds tokens by character. `in_bulk` reads all tokens first, which pays for many look-ups."""

    start: Callable[[int], int]
    end: Callable[[int], int]

    def __init__(self, doc: Doc, *, in_bulk: bool):
        self._tokens = range(len(doc))
        if in_bulk:
            starts, ends = character_ranges(doc)
            self.start, self.end = starts.__getitem__, ends.__getitem__
        else:
            self.start = lambda i: doc[i].idx
            self.end = lambda i: doc[i].idx + len(doc[i])
        self.length = self.end(len(doc) - 1) if len(doc) else 0

    def token_at(self, character: int) -> int:
        return bisect_right(self._tokens, character, key=self.start) - 1

    def tokens_touching(self, start: int, end: int) -> tuple[int, int]:
        """The range of tokens that have a character in [start, end)."""
        return (
            bisect_right(self._tokens, start, key=self.end),
            bisect_left(self._tokens, end, key=self.start),
        )
