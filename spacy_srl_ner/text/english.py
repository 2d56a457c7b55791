"""Closed classes of English words, which the rules use to tell what may follow what."""

import re


def word_set(words: str) -> frozenset[str]:
    return frozenset(words.split())


PREPOSITIONS = word_set(
    """about across after against among around as at before between by during for from in including
    into like of on onto over per than through to toward towards under unlike upon versus via with
    within without"""
)
# No sentence or heading ends in one of these.
UNFINISHED = PREPOSITIONS | word_set(
    """a an the my your his her its our their and or but nor that which who whom whose when where
    while because although if whether since until is are was were be been being am has have had will
    would can could shall should may might must not very both either such said says told"""
)
# With a capital, these open a sentence and are hardly ever part of a name.
OPENERS = word_set(
    """A About According After All Also Although An And Another As At Because Before Both But By
    Despite During Each Finally For From Furthermore He Hence Her Here His How However If In Indeed
    Instead It Its Many Meanwhile Moreover Most My Neither Nevertheless No None Now On Once One Only
    Our Please Several She Since So Some Such That The Their Then There Therefore These They This
    Those Thus To Together Two Unlike Using We What When Whereas While Why With Yet You Your"""
)

_LAST_WORD = re.compile(r"(?<![^\W_])[^\W_]+\Z")
_FIRST_WORD = re.compile(r"\s*([^\W_]*)")
_REACH = 40


def word_before(text: str, end: int) -> str:
    """The letters and digits that end here, or before the white space that does."""
    found = _LAST_WORD.search(text[max(end - _REACH, 0) : end].rstrip())
    return found[0] if found else ""


def word_after(text: str, start: int) -> str:
    found = _FIRST_WORD.match(text, start)
    return found[1] if found else ""
