"""The whole sentences around a Doc or a Span, as characters and records.

Reading one costs as much as those sentences are long, however long the Doc is.
"""

import re
from operator import itemgetter
from typing import Any

from spacy.attrs import ENT_IOB, IDX, SENT_START
from spacy.tokens import Doc, Span

from .offsets import text_of
from .sentences import starts_sentence, whole_sentences
from .storage import records_by_extension, records_in

_MAY_START = re.compile(b"[\0\1]")  # spaCy's codes of SENT_START for "unknown" and "yes"
_PLACE = itemgetter(0)


class Excerpt:
    """`text` stands at character `start` of the Doc's. It has at least one token.

    `offsets` are where the tokens start in the Doc, and `entity_marks` has a byte for each."""

    def __init__(self, text: Doc | Span):
        self.doc, self.text = text.doc, text_of(text.doc)
        self.tokens = text if isinstance(text, Doc) else whole_sentences(text)
        columns = self.tokens.to_array([IDX, SENT_START, ENT_IOB])
        self.offsets, self.start = columns[:, 0], columns.item(0)
        marks = columns.astype("B").tobytes()
        self._marks, self.entity_marks = marks[1::3], marks[2::3]
        if isinstance(self.tokens, Span):
            last = self.tokens[-1]
            self.text = self.text[self.start : last.idx + len(last.text_with_ws)]
        self._records = records_by_extension(self.doc) if self.tokens is self.doc else None

    def records(self, extension: str) -> list[tuple[int, Any]]:
        """Those of a token extension, in text order, each after its place in the Doc."""
        if self._records is None:
            return records_in(self.tokens, extension)
        found = sorted(self._records.get(extension, ()), key=_PLACE)
        if found and (found[0][0] < 0 or found[-1][0] >= len(self.text)):
            return [each for each in found if 0 <= each[0] < len(self.text)]
        return found

    def sentence_starts(self) -> list[int]:
        """Counted in tokens of the excerpt."""
        starts = [0]
        for mark in _MAY_START.finditer(self._marks, 1):
            if mark[0] == b"\1" or starts_sentence(self.tokens[mark.start()]):
                starts.append(mark.start())
        return starts

    def sentences(self) -> list[tuple[int, int]]:
        """Their characters in `text`, without white space at their ends."""
        edges = [self.offsets.item(token) - self.start for token in self.sentence_starts()]
        found = []
        for start, end in zip(edges, [*edges[1:], len(self.text)], strict=True):
            sentence = self.text[start:end].lstrip()
            if size := len(sentence.rstrip()):
                found.append((end - len(sentence), end - len(sentence) + size))
        return found

    def before(self) -> "Excerpt | None":
        """The sentence before this excerpt."""
        first = 0 if isinstance(self.tokens, Doc) else self.tokens.start
        return Excerpt(self.doc[first - 1 : first]) if first else None
