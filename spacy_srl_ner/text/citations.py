"""The marks that point to a note or a source."""

import re
from collections.abc import Iterator

from . import abbreviations
from .edits import Edit
from .english import PREPOSITIONS, word_before, word_set

RAISED_DIGITS = "¹²³⁰⁴-⁹"

_NUMBERS = r"[1-9]\d{0,2}(?:\s?[,;–—-]\s?[1-9]\d{0,2})*+"
_NOTE = (
    rf"\[(?:\s?{_NUMBERS}\s?|\^\w+|(?:note|nb) \d+|(?:citation|clarification) needed|edit"
    r"|(?<=[.,;\]]\[)[a-z])\]"
)
_BRACKETED = re.compile(rf"{_NOTE}(?:[,–-]?\s?{_NOTE})*+(?![^\W_]|-\w)")
# A raised number that has lost its height, as in "cancer.12 Exercise".
_FLATTENED = re.compile(
    r"[.,;](?=[1-9])(?:(?<=[^\W\d]{2}.)|(?<=[)%\"”].))"
    r"([1-9]\d{0,2}(?:[,–-][1-9]\d{0,2})*+)(?=\s+(\S)|\s*\Z)"
)
_RAISED = re.compile(
    rf"[{RAISED_DIGITS}](?:(?<=[.,;:!?\"”].)|(?<=[a-z]{{4}}.))(?:[,˒⁻–-]?[{RAISED_DIGITS}])*+(?!\w)"
)
# After these the brackets are a phrase of the sentence: "as shown in [3]".
_GOVERNING = PREPOSITIONS | word_set("see ref refs reference references and or is are the")


def citation_edits(text: str) -> Iterator[Edit]:
    for found in _BRACKETED.finditer(text):
        start, end = found.span()
        before = word_before(text, start)
        is_spaced = text[start - 1 : start].isspace()
        is_index = not is_spaced and 0 < len(before) < 3
        opens_sentence = text[max(start - 3, 0) : start].rstrip()[-1:] in ".!?" and (
            (is_spaced or not start) and text[end : end + 2].strip().islower()
        )
        is_value = text.endswith("= ", 0, start)
        if not (is_index or opens_sentence or is_value or before.lower() in _GOVERNING):
            yield start - text.endswith(" ", 0, start), end, ""
    for found in _FLATTENED.finditer(text):
        before, following = word_before(text, found.start()), found[2] or "A"
        if found[0][0] == ".":
            is_label = before in abbreviations.ALL and before not in abbreviations.TRAILING
            # "PU.1" is a name.
            is_name = not before[-2:].islower() and len(found[1]) == 1 and bool(before)
            is_note = (following.isupper() or following in '"“') and not (is_label or is_name)
        else:
            is_note = following.islower() and len(before) > 3 and before.islower()
        if is_note:
            yield *found.span(1), ""
    if not text.isascii():
        yield from ((*found.span(), "") for found in _RAISED.finditer(text))
