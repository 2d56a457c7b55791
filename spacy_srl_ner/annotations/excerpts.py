"""The whole sentences around a Doc or a Span, as characters and records.

Reading one costs as much as those sentences are long, however long the Doc is.
"""

from typing import Any

import numpy as np
from spacy.attrs import ENT_IOB, IDX, ORTH, SENT_START, SPACY
from spacy.tokens import Doc, Span

from .offsets import spell_out
from .sentences import starts_sentence, whole_sentences
from .storage import all_records, records_in


class Excerpt:
    """`text` stands at character `start` of the Doc's. It has at least one token."""

    def __init__(self, text: Doc | Span):
        self.doc = text.doc
        self.tokens = text if isinstance(text, Doc) else whole_sentences(text)
        columns = self.tokens.to_array([ORTH, SPACY, IDX, SENT_START, ENT_IOB]).T
        self.offsets, self._marks, self.entity_marks = columns[2:]
        self.start = self.offsets.item(0)
        self.text = spell_out(self.doc.vocab.strings, *columns[:2].tolist())

    def records(self, extension: str) -> list[tuple[int, Any]]:
        """Those of a token extension, in text order, each after its place in the Doc."""
        if isinstance(self.tokens, Span):
            return records_in(self.tokens, extension)
        size = len(self.text)
        found = [
            (place, record)
            for place, record in all_records(self.doc, extension)
            if record and 0 <= place < size
        ]
        return sorted(found, key=_place)

    def sentence_starts(self) -> np.ndarray:
        """Counted in tokens of the excerpt."""
        is_start = self._marks == 1
        is_start[0] = True
        if not self._marks.all():
            for token in (self._marks == 0).nonzero()[0].tolist():
                is_start[token] |= starts_sentence(self.tokens[token])
        return is_start.nonzero()[0]

    def sentences(self) -> list[tuple[int, int]]:
        """Their characters in `text`, without white space at their ends."""
        edges = [edge - self.start for edge in self.offsets[self.sentence_starts()].tolist()]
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


def _place(record: tuple[int, Any]) -> int:
    return record[0]
