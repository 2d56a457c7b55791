"""Whose words stand between a Doc's quotation marks, for statements and for coreference."""

from typing import Any
from weakref import WeakKeyDictionary

from spacy.tokens import Doc

from ..statements.quoted import Voice
from .finding import find_reports

# A loop over sentences asks once for each, and a quotation's speaker may be pages away.
_known: WeakKeyDictionary[Doc, tuple[tuple[Any, ...], list[Voice]]] = WeakKeyDictionary()


def voices_of(doc: Doc) -> list[Voice]:
    """One for each stretch of quoted speech, in text order, so an outer before those inside it."""
    state, voices = _known.get(doc, ((), []))
    if state != _state_of(doc):
        voices = sorted(
            Voice(
                *piece,
                each.speaker.start if each.speaker else -1,
                each.cue.start if each.cue else -1,
            )
            for each in reversed(find_reports(doc, quoted_only=True)[1])
            for piece in each.quoted
        )
        _known[doc] = _state_of(doc), voices
    return voices


def _state_of(doc: Doc) -> tuple[Any, ...]:
    """Whatever writes frames or trees anew leaves another object at the end of `user_data`."""
    return len(doc), len(doc.user_data), id(next(reversed(doc.user_data.values()), None))
