"""The heads of arguments as the host's parse has them."""

from bisect import bisect_left
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from spacy.attrs import HEAD, IDX, IS_PUNCT, IS_SPACE
from spacy.tokens import Doc

from ..annotations.heads import span_head
from ..annotations.storage import PlacedFrame


class _Tree:
    def __init__(self, doc: Doc):
        starts, offsets, is_space, is_punct = doc.to_array([IDX, HEAD, IS_SPACE, IS_PUNCT]).T
        self._starts = starts.tolist()
        self._heads = (np.arange(len(doc)) + offsets.view(np.int64)).tolist()
        self._is_word = ((is_space | is_punct) == 0).tolist()

    def move_head(self, origin: int, argument: tuple[Any, ...]) -> tuple[Any, ...]:
        role, start, end, head, score = argument
        first, stop = (bisect_left(self._starts, origin + edge) for edge in (start, end))
        token = span_head(self._heads, first, stop)
        # A parser now and then hangs words on white space or a quotation mark.
        if self._is_word[token]:
            head = self._starts[token] - origin
        return role, start, end, head, score


def with_host_heads(frames: Iterable[PlacedFrame], parsed: Mapping[int, Doc]) -> list[PlacedFrame]:
    """`parsed` holds the Docs whose parse is to be followed, by their number in the frames."""
    trees = {number: _Tree(doc) for number, doc in parsed.items()}
    return [
        frame._replace(arguments=tuple(tree.move_head(frame.origin, a) for a in frame.arguments))
        if (tree := trees.get(frame.doc))
        else frame
        for frame in frames
    ]
