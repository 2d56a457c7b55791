"""Words that a line's end broke, also where the lines have since been joined: "ap- proved"."""

import lzma
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from .edits import Edit
from .english import PREPOSITIONS, word_after, word_before, word_set
from .hyphens import PREFIXES, is_compound, is_suspended, may_be_one_word

LOOSE_ENDS = ("-", "¬")  # scanners read a hyphen at a line's end as the second

_GAP = re.compile(r"-(?<=[^\W_]-)([ \t]*\r?\n[ \t]*| [ \t]*)(?=[^\W_])")
_LOOSE = re.compile(r"-(?<=[^\W_]-) ")
_SOFT_BREAK = re.compile(r"[\u00ad¬](?<=[^\W\d_]{2}.)[ \t]*(?:\r?\n[ \t]*)?(?<=\s)(?=[a-z]{2})")
# Before these a hyphen is left hanging on purpose: "pre- as well as postoperative".
_CONJUNCTIONS = word_set("and or nor but vs versus")
_LINKS = _CONJUNCTIONS | PREPOSITIONS | word_set("instead rather compared plus")
_SHORTEST_PART = 3  # letters of either word of a compound


@cache
def _known_words() -> frozenset[str]:
    """scripts/text/known_words.py writes them."""
    packed = (Path(__file__).parent / "known_words.txt.xz").read_bytes()
    return frozenset(lzma.decompress(packed).decode().split())


def _is_known(word: str) -> bool:
    return word.lower() in _known_words()


def has_loose_hyphen(text: str) -> bool:
    return "¬" in text or ("- " in text and bool(_LOOSE.search(text)))


def soft_break_edits(text: str) -> Iterator[Edit]:
    """A soft hyphen shows only at a line's end, so the white space after one is no space."""
    return ((*found.span(), "") for found in _SOFT_BREAK.finditer(text))


def broken_word_edits(text: str) -> Iterator[Edit]:
    """The gap goes, and the hyphen too unless the word would have it anyway."""
    for found in _GAP.finditer(text):
        start, end = found.span()
        if is_suspended(text, end):
            continue
        left, right = word_before(text, start), word_after(text, end)
        joint = (_at_line_end if "\n" in found[1] else _within_line)(left, right)
        if joint is not None:
            yield start + len(joint), end, ""


def _at_line_end(left: str, right: str) -> str | None:
    """What stands between the two parts: nothing or a hyphen. None leaves them apart."""
    if not may_be_one_word(left, right):
        return "-"
    if _is_known(left + right):
        return ""
    if right in _CONJUNCTIONS and (_is_known(left) or left in PREFIXES):
        return None
    are_words = all(len(part) >= _SHORTEST_PART and _is_known(part) for part in (left, right))
    return "-" if are_words or is_compound(left, right) else ""


def _within_line(left: str, right: str) -> str | None:
    """Here the hyphen may also be a dash, or the minus of "Cre- mice"."""
    if min(len(left), len(right)) > 1 and may_be_one_word(left, right):
        if _is_known(left + right):
            return ""
        if not (_is_known(right) or is_compound(left, right)) and right.islower():
            return "-" if left.lower() in PREFIXES else ""
    if right in _LINKS:
        return None
    is_numbered = left.isalpha() and left.isupper() and right[0].isdigit()  # "IL- 2"
    return "-" if is_numbered or left.lower() in PREFIXES or is_compound(left, right) else None
