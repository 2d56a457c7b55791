"""Which stops belong to an abbreviation, and which end a sentence."""

import re

from .english import OPENERS, UNFINISHED, word_set

# These lead on to something, so they end no sentence.
LEADING = word_set(
    """approx Approx appx cf Cf viz vs incl excl esp Fig Figs FIG Eq Eqs Eqn Suppl Supp Mr Mrs Ms Dr
    Drs Prof Messrs Mme Gov Sen Rep Gen Lt Col Sgt Capt Cmdr Adm Maj Cpl Pvt Rev Hon Pres Supt Det
    Insp Mt e.g E.g i.e I.e"""
)
# These may end one.
TRAILING = word_set(
    """al etc resp spp subsp ibid Inc Ltd Corp Co Bros Jr Sr Dept dept Univ Assn Ave Blvd Rd St govt
    Govt"""
)
# These are words or units too, and abbreviations only before a number or a word in lower case.
DOUBTFUL = word_set(
    """fig figs eq eqs ref refs Ref Refs Tab No Nos vol vols Vol Vols pp p ch Ch chap Chap sec Sec
    Sect Art para ca c est avg max min ed eds sp var cv wt mol temp conc hr hrs yr yrs mo wk ft lb
    lbs oz sq pt tel Tel ext Exp Jan Feb Mar Apr Jun Jul Aug Sep Sept Oct Nov Dec"""
)
_BEFORE_NUMBER = word_set("no nos art tab")
ALL = LEADING | TRAILING | DOUBTFUL | _BEFORE_NUMBER

_NUMBER = re.compile(r"[$£€~]?\d|[$£€]|[A-Z]\d|[IVX]{2,}\b")
# Things that are told apart by a letter.
_LETTERED = re.compile(
    r"(?i:[a-z]{3,}(?:[^a]in|ase|ogen|itis)s?|kappa|(?:sub|sero|geno)?(?:type|group|unit|class)"
    r"|factor|complex|antigen|influenza|phase|stage|grade|plan|part|panel|figure|table|appendix"
    r"|section|annex|exhibit|schedule|option|model|arm|site|point|chromosome|compound|cytochrome)"
)


def takes_stop(word: str, following: str) -> bool:
    """Whether a stop after this word is a part of it."""
    if word in LEADING:
        return bool(following)
    if word in TRAILING:
        return bool(following) and following not in OPENERS
    return word in ALL and (
        bool(_NUMBER.match(following))
        or (word in DOUBTFUL and (following.islower() or following in (",", ";", ")")))
    )


def leads_on(word: str, following: str) -> bool:
    """Whether the sentence is sure to go on after this word, which ends in a stop."""
    stem = word[:-1]
    if stem in LEADING:
        return True
    if stem in TRAILING:
        return not following[:1].isupper() and following not in ('"', "“")
    return takes_stop(stem, following)


def letter_ends_sentence(before: str, following: str) -> bool:
    """Whether a capital and a stop between these words are as in "cyclin A.", and no initial."""
    if not following or (following in OPENERS and following != "A"):
        return bool(before)
    is_noun = (before.islower() or not before.endswith("in")) and before not in UNFINISHED
    return is_noun and not following.islower() and bool(_LETTERED.fullmatch(before))
