"""What every task is taught from."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from spacy.tokens import Doc

from ...formats.corpora.corpus import input_doc
from ...learning.batching import chunks


class Case(NamedTuple):
    found: Doc  # the text as the starting weights annotate it, any entities under GOLD_SPANS_KEY
    gold: Doc | None  # the same characters, perhaps in other tokens. None in text to rehearse on.

    def plain(self) -> Doc:
        """The tokens and sentences that the models read."""
        return input_doc(self.found, ["sents"])


def batches_of(cases: Sequence[Case], words: int) -> Iterator[list[Case]]:
    return chunks((case for case in cases if len(case.found)), lambda c: len(c.found), words, words)
