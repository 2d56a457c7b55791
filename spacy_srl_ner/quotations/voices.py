"""Whose words stand between a Doc's quotation marks, for statements and for coreference."""

from collections.abc import Sequence

from spacy.tokens import Doc

from ..annotations.keeping import kept_with_its_doc
from ..statements.quoted import Voice
from ..statements.sentence import Sentence
from .finding import find_reports
from .prose import Word


@kept_with_its_doc
def voices_of(doc: Doc, sentences: Sequence[Sentence] = ()) -> list[Voice]:
    """One for each stretch of quoted speech, in text order, so an outer before those inside it."""
    return sorted(
        Voice(*piece, _start(each.speaker), _start(each.cue))
        for each in find_reports(doc, quoted_only=True, sentences=sentences)[1]
        for piece in each.quoted
    )


def _start(word: Word | None) -> int:
    return word.start if word else -1
