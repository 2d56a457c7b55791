"""Which hyphens lie inside a word, and which only carry one over a line's end."""

import re
from collections.abc import Iterator
from functools import lru_cache

from .edits import Edit
from .english import word_after, word_before, word_set

# Treebanks keep most of these on their stem, and part other compounds at the hyphen.
PREFIXES = word_set(
    """anti auto bi bio co counter cross de dis down e ex extra hyper hypo immuno inter intra macro
    mal micro mid mis mono multi neo non out over peri poly post pre pro proto pseudo quasi re self
    semi sub super trans tri ultra un under uni up vice"""
)
# Verbs of two words, less their endings.
_COMPOUND_VERB = re.compile(
    r"(?:fine-tun|jump-start|kick-start|mass-produc|cherry-pick|double-(?:check|cross|click)"
    r"|fact-check|fast-(?:forward|track)|hand-(?:deliver|pick|count|paint)|spray-paint|home-school"
    r"|colou?r-cod|flip-flop|name-drop|nose-div|pin-point|hitch-hik|pepper-spray|strong-arm"
    r"|rubber-stamp|second-guess|short-(?:circuit|chang)|force-feed|freeze-dr[yi]|proof-read"
    r"|baby-sit|stress-test|test-driv|right-click|criss-cross|side-step|green-light|water-proof"
    r"|breast-feed|spoon-feed|gift-wrap|single-hand|pooh-pooh)[ptk]?(?:e|e?s|ed|ing)?"
)
_GREEK = word_set("alpha beta gamma delta epsilon kappa lambda sigma zeta")
# Without its hyphen, each would be another word: to re-sign is not to resign.
_NEEDS_HYPHEN = re.compile(
    r"re-(?:sign|cover|sen[td]|form|leas|press|serv|solv|sort|stor|treat|count|collect|pair|plac"
    r"|present|search|mark|mov|bound|fus|la[yi]d?|prov|strain|view|sid|port|cit|pos|dress|tir|act)"
    r"(?:e|e?s|ed|ing|ment|ation)?|co-ops?|un-ioni[sz]ed"
)
_LINE_END = re.compile(r"-(?<=[^\W_]-)([ \t]*\r?\n[ \t]*)(?=[^\W_])")
_SUSPENDED = re.compile(r"(?:and|or|to)\s+\w+-")
_FIRST_PARTS = word_set("well self half ill")
_LAST_PARTS = word_set(
    """based induced mediated dependent independent related associated specific derived treated
    binding driven known term year old free scale level quality risk income time owned made making
    looking up off positive negative deficient resistant sensitive controlled blind five six seven
    eight nine third thirds"""
)


def _is_symbol(part: str) -> bool:
    """Whether it is spelt like a part of "SARS-CoV-2" or "TNF-α"."""
    is_word = part.isalpha() and (part.islower() or part.istitle())
    return len(part) == 1 or part in _GREEK or not is_word


@lru_cache(maxsize=10_000)
def is_one_word(left: str, right: str) -> bool:
    """Whether a hyphen between these is inside a word."""
    if not (left[-1].isalnum() and right[0].isalnum()):
        return False
    first, last = left.rpartition("-")[2], right.partition("-")[0]
    if first.lower() in PREFIXES:
        return last.lower() not in ("to", "and", "or", "of", "the", "in", "a")
    if first in _GREEK or (len(first) == 1 and first.isalpha() and first != "a" and first == left):
        # "beta-catenin" is a name, but "TGF-beta-induced" has a verb of its own.
        return not (last in _LAST_PARTS or (first in _GREEK and last.endswith("ed")))
    if _COMPOUND_VERB.fullmatch(f"{first}-{last}".lower()):
        return True
    has_letter = (left + right).lower() != (left + right).upper()
    return has_letter and "a" not in (first, last) and _is_symbol(first) and _is_symbol(last)


def closed_up(word: str) -> str:
    """A word in lower case as dictionaries spell it, without the hyphen after a prefix."""
    prefix, _, stem = word.partition("-")
    if not stem.isalpha() or _NEEDS_HYPHEN.fullmatch(word):
        return word
    return prefix + stem if prefix in PREFIXES or _COMPOUND_VERB.fullmatch(word) else word


def is_suspended(text: str, start: int) -> bool:
    """Whether the text goes on here as "pre- and post-war" does after its first hyphen."""
    return bool(_SUSPENDED.match(text, start))


def may_be_one_word(left: str, right: str) -> bool:
    """Whether these are spelt like the two parts of a plain word."""
    word = left + right
    return word.isalpha() and (word[1:].islower() or (word.isupper() and len(word) > 7))


def is_compound(left: str, right: str) -> bool:
    """Whether these words are of the kinds that keep a hyphen between them."""
    if left.lower() in _FIRST_PARTS and len(right) > 4:
        return True
    is_word = left.lower() not in PREFIXES and len(left) > 3 and not left.endswith(("some", "any"))
    return is_word and (right in _LAST_PARTS or right in _GREEK)


def line_end_edits(text: str) -> Iterator[Edit]:
    """The line's end goes, and the hyphen too unless the word would have it anyway."""
    for found in _LINE_END.finditer(text):
        start, end = found.span()
        if not is_suspended(text, end):
            left, right = word_before(text, start), word_after(text, end)
            is_broken = may_be_one_word(left, right) and not is_compound(left, right)
            yield start if is_broken else found.start(1), end, ""
