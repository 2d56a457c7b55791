"""A Doc's entities as what there is to look up, with the abbreviations that the text defines."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from spacy.tokens import Doc

from ..annotations.entities import EntityData
from ..ner.names.abbreviations import long_forms
from ..ner.pieces import Pieces

# How a mention's two readings came about.
PLAIN, SHORT_FORM, LONG_FORM, BRACKETED, BEFORE_BRACKET, EXPANDED = range(6)
N_FORMS = 6

_LOOKS_SHORT = re.compile(
    r"(?=\S*[A-Z]\S*[A-Z\d]|\S*[a-z]\d|[A-Z][a-z]{1,3}$)\S{2,12}(?: \S{1,2})?"
)
_WORD = re.compile(r"[^\W_]+")
_SHORT_GENUS = re.compile(r"([A-Z])[a-z]?\. ?([a-z]{3}.*)")


class Mention(NamedTuple):
    start: int  # in tokens
    end: int
    label: str
    text: str
    long_form: str | None = None


class Reading(NamedTuple):
    full: str
    short: str = ""
    form: int = PLAIN


def with_long_forms(
    docs: Sequence[Doc], mentions: Sequence[Sequence[Mention]]
) -> list[list[Mention]]:
    """For entities that come from another program. Ours have their long forms already."""
    pieces = Pieces(docs)
    entities = [[EntityData(m.start, m.end, m.label, 1.0) for m in own] for own in mentions]
    found = long_forms(pieces, pieces.to_terms(entities, []))
    return [
        [m._replace(long_form=m.long_form or forms.get(m.start)) for m in own]
        for own, forms in zip(mentions, found, strict=True)
    ]


def read_mentions(doc: Doc, mentions: Sequence[Mention]) -> list[Reading]:
    """How to read each of a Doc's mentions, which are in order."""
    found: dict[tuple[str, str | None], Reading] = {}  # by text and long form, which may change
    short_of: dict[str, Reading] = {}  # by the long form in lower case
    last = None
    for mention in mentions:
        text, long_form = key = mention[3:]
        if last and mention.start == last.end + 1 and _is_bracketed(doc, last, mention):
            fits = long_form is not None
            full = long_form if long_form and len(long_form) > len(last.text) else last.text
            found[key] = Reading(full, text, SHORT_FORM if fits else BRACKETED)
            short_of[full.lower()] = Reading(full, text, LONG_FORM if fits else BEFORE_BRACKET)
        elif long_form and key not in found:
            found[key] = Reading(long_form, text, SHORT_FORM)
            short_of[long_form.lower()] = Reading(long_form, text, LONG_FORM)
        last = mention
    defined = {own.short: own.full for own in found.values() if own.form == SHORT_FORM}
    keys = [mention[3:] for mention in mentions]
    for key in keys:
        if key not in found:
            text = key[0]
            if reading := short_of.get(text.lower()):
                found[key] = reading
            elif not text.islower() and (full := _expanded(text, defined, mentions)) != text:
                found[key] = Reading(full, text, EXPANDED)
            else:
                found[key] = Reading(text)
    return [found[key] for key in keys]


def is_in_brackets(doc: Doc, before: Mention, mention: Mention) -> bool:
    """Whether only an opening bracket parts the two, and the second ends its clause."""
    return (
        mention.start == before.end + 1
        and mention.end < len(doc)
        and doc[before.end].text in ("(", "[")
        and doc[mention.end].text in (")", "]", ",", ";")
    )


def _is_bracketed(doc: Doc, before: Mention, mention: Mention) -> bool:
    """As in "adriamycin (DOX)", whether or not the letters fit."""
    return (
        before.label == mention.label
        and _LOOKS_SHORT.fullmatch(mention.text) is not None
        and is_in_brackets(doc, before, mention)
    )


def _expanded(text: str, defined: dict[str, str], others: Sequence[Mention]) -> str:
    """ "familial AD" and "S. aureus" in full, where the Doc has what it takes."""
    if "." in text and (short := _SHORT_GENUS.fullmatch(text)):
        for other in others:
            genus, _, rest = other.text.partition(" ")
            if rest == short[2] and genus[:1] == short[1] and genus.isalpha():
                return other.text
    if not defined:
        return text
    if full := defined.get(text + "s") or defined.get(text.removesuffix("s")):
        return full
    if " " not in text:  # "IL-6" is no kind of what "IL" alone stands for
        return text
    return _WORD.sub(lambda word: defined.get(word[0], word[0]), text)
