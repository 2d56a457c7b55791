"""Authors, figures, tables and identifiers: the names by which a paper points elsewhere."""

import re
from collections.abc import Iterator

from .edits import Edit
from .english import UNFINISHED, word_before

_YEAR = r"(?:1[89]|20)\d\d[a-z]?"
_MONTH = (
    r"(?:Jan|Feb|Mar|Apr|May|June?|July?|Aug|Sept?|Oct|Nov|Dec)(?:\b|r?uary|ch|il|ust|\w*ber)\b"
)
_SURNAME = (
    rf"(?:(?:van|von|de|der|den|del|da|di|le|la)\s+)*(?!{_MONTH})"
    r"(?:[A-Z]['’])?[A-ZÀ-ÞĀ-Ž][a-zß-ž][^\W\d_]*+(?:-[^\W\d_]++)?"
)
_AUTHORS = (
    rf"{_SURNAME}(?:\s+[A-Z]{{1,2}}\b)?"
    rf"(?:,?\s+et\.?\s+al\b\.?|(?:,\s+{_SURNAME}){{0,5}},?\s+(?:and|&)\s+{_SURNAME})?"
)
_WORK = rf"{_AUTHORS},?\s+{_YEAR}(?:,\s*(?:{_YEAR}|[a-z]\b))*(?:(?:,\s*pp?\.|:)\s*[\d–-]+)?"
_KIND = r"(?:[Ff]ig(?:ure)?|FIG(?:URE)?|[Tt]able|TABLE|Eq|Equation|Scheme|Movie|Video|Appendix)"
_NUMBER = r"(?:(?:S|EV?)?\d{1,2}(?:\.\d+)?(?:[A-Za-z]|\s?\([A-Za-z]\))?|[IVX]{1,4})(?![^\W_])"
_EXHIBIT = (
    r"(?:(?:[Ss]upp(?:lementa(?:ry|l)|l?\.?)|Extended\s+Data|Online)\s+)?"
    rf"(?:{_KIND}[sS]?\.?|(?:Additional\s+[Ff]ile|Data(?:set)?(?=\sS)|File(?=\sS)))\s*{_NUMBER}"
    rf"(?:(?:\s*[,&–-]\s*|,?\s+and\s+)(?:{_NUMBER}|[A-Za-z](?![^\W_]|-\w|\s+[a-z]+s\b)))*+"
    rf"|S\d{{1,2}}\s+{_KIND}\b\.?"
)
_IDENTIFIER = (
    r"(?:NCT|ISRCTN|ACTRN|ChiCTR|UMIN|DRKS|CRD|PMC|GS[EM]|PRJ[NED][A-Z]|[SE]R[PRX])-?\d{4,}"
    r"|PMID:?\s*\d+|(?:(?i:doi):?\s*)?10\.\d{4,9}/[^\s;]*[^\s.,;)\]]"
)
_ITEM = rf"(?>{_WORK}|{_EXHIBIT}|{_IDENTIFIER})"
_ASIDE = re.compile(rf"[(\[](?:(?:e\.g\.|cf\.),?\s+)?{_ITEM}(?:(?:[;,:]|\s+and)\s+{_ITEM})*+[)\]]")
_REFERENCE = re.compile(
    rf"(?<![^\W_])(?:{_EXHIBIT}|{_IDENTIFIER}|(?:https?://|www\.)\S+|(?<=[(;]){_WORK}|(?<=;\s){_WORK}"
    rf"|{_SURNAME}(?:\s+[A-Z]{{1,2}})?,?\s+(?:et\.?\s+al\b|and\s+(?:colleagues|co-?workers))"
    rf"|{_AUTHORS}(?=\s+\({_YEAR}\)))"
)
# Each reference has a token that matches, however it is tokenised.
_HINT = re.compile(
    rf"(?<![^\W_])(?:{_YEAR}(?!\w)|{_KIND}[sS]?(?![a-z])|S\d\d?\Z|Additional|PMID|al\b|colleagues"
    rf"|(?:co)?workers|{_IDENTIFIER}|10\.\d{{4}}|https?://|www\.)"
)


def hints_at_reference(token: str) -> bool:
    return bool(_HINT.match(token) if token.isalnum() else _HINT.search(token))


def aside_edits(text: str) -> Iterator[Edit]:
    """Brackets that hold only references go: "(Smith et al., 2019; Fig. 2B)"."""
    for found in _ASIDE.finditer(text):
        start, end = found.span()
        if start and word_before(text, start) not in UNFINISHED:
            yield start - text.endswith(" ", 0, start), end, ""


def find_references(text: str) -> Iterator[tuple[int, int]]:
    """The characters of each, in brackets or in a sentence."""
    return (found.span() for found in _REFERENCE.finditer(text))
