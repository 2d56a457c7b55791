"""Whether a sentence cites other work, so that what it says may be no finding of this text's."""

import re
from bisect import bisect_left
from collections.abc import Callable

from spacy.tokens import Doc

from ..formats.articles.docs import PASSAGES_KEY, citation_places
from .found import Phrase

_YEAR = r"(?:19|20)\d\d[a-z]?"
_SURNAME = r"[A-ZÀ-Þ][^\W\d]+"
_NUMBERS = r"[1-9]\d{0,2}(?:[ ]?[,;–−-][ ]?[1-9]\d{0,2})*"
_CITATION = re.compile(
    rf"""\bet\ al\b
    | [(;\[]\ ?(?:[\w.,]+\ ){{0,4}}(?P<author>{_SURNAME}),?\ {_YEAR}[,;)\]]
    | {_SURNAME}\ (?:and|&)\ {_SURNAME}\ \({_YEAR}\)
    | (?<![\d=])\[{_NUMBERS}\](?![\w-])
    | \ \({_NUMBERS}\)[.;]?$ | \(refs?\.\ \d
    | [a-z)][.,]{_NUMBERS}$""",
    re.VERBOSE,
)
_HINT = re.compile(r"19\d\d|20\d\d|\[\d|et al|\(ref")  # of any that does not end the sentence
_MONTH = re.compile(
    "January|February|March|April|May|June|July|August|September|October|November|December"
)


def cites_in(doc: Doc) -> Callable[[Phrase], bool]:
    """By the sentence's own text, or by the marks that an article's reader took out of it."""
    places = citation_places(doc) if PASSAGES_KEY in doc.user_data else ()

    def cites(sentence: Phrase) -> bool:
        text, start, end = sentence.text, sentence.start, sentence.end
        if places and bisect_left(places, start + 1) < bisect_left(places, end + 1):
            return True
        if not (text[-1].isdigit() or ")" in text[-2:] or _HINT.search(text)):
            return False
        return any(
            not _MONTH.fullmatch(found["author"] or "") for found in _CITATION.finditer(text)
        )

    return cites
