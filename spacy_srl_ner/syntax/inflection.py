"""How English spells the forms of a verb."""

import re
from collections.abc import Collection, Iterator

INFLECTED_TAGS = ("VBD", "VBG", "VBN", "VBZ")

# Each verb with those of its past forms that are irregular.
_IRREGULAR = """
    arise arose arisen, awake awoke awoken, bear bore borne born, beat beat beaten,
    begin began begun, bend bent, bet bet, bid bid bade bidden, bind bound, bite bit bitten,
    bleed bled, blow blew blown, break broke broken, breed bred, bring brought, build built,
    burn burnt, burst burst, buy bought, cast cast, catch caught, choose chose chosen, cling clung,
    come came come, cost cost, creep crept, cut cut, deal dealt, dig dug, dive dove, do did done,
    draw drew drawn, dream dreamt, drink drank drunk, drive drove driven, dwell dwelt,
    eat ate eaten, fall fell fallen, feed fed, feel felt, fight fought, find found, flee fled,
    fling flung, fly flew flown, forsake forsook forsaken, freeze froze frozen, get got gotten,
    give gave given, go went gone, grind ground, grow grew grown, hang hung, hear heard, hew hewn,
    hide hid hidden, hit hit, hold held, hurt hurt, keep kept, kneel knelt, know knew known,
    lay laid, lead led, lean leant, leap leapt, learn learnt, leave left, lend lent, let let,
    lie lay lain, light lit, lose lost, make made, mean meant, meet met, mow mown, pay paid,
    plead pled, prove proven, put put, quit quit, read read, rid rid, ride rode ridden,
    ring rang rung, rise rose risen, run ran run, say said, see saw seen, seek sought, sell sold,
    send sent, set set, sew sewn, shake shook shaken, shear shorn, shed shed, shine shone,
    shoot shot, show shown, shrink shrank shrunk, shut shut, sing sang sung, sink sank sunk,
    sit sat, slay slew slain, sleep slept, slide slid, sling slung, slink slunk, slit slit,
    smell smelt, smite smote smitten, sneak snuck, sow sown, speak spoke spoken, speed sped,
    spell spelt, spend spent, spill spilt, spin spun, spit spat, split split, spoil spoilt,
    spread spread, spring sprang sprung, stand stood, steal stole stolen, stick stuck, sting stung,
    stink stank stunk, strew strewn, stride strode, strike struck stricken, string strung,
    strive strove striven, swear swore sworn, sweep swept, swell swollen, swim swam swum,
    swing swung, take took taken, teach taught, tear tore torn, tell told, think thought,
    throw threw thrown, thrust thrust, tread trod trodden, wake woke woken, wear wore worn,
    weave wove woven, weep wept, win won, wind wound, wring wrung, write wrote written
"""
_PAST = {form: verb for verb, *forms in map(str.split, _IRREGULAR.split(",")) for form in forms}
_PREFIX = re.compile(r"(?:be|co|de|dis|down|fore?|inter|mis|out|over|pre|re|under|un|up|with)")
# One short syllable would have doubled its consonant: "fined" is not from "fin".
_WOULD_DOUBLE = re.compile(r"(?:[^aeiouy]*|s?qu)[aeiouy][^aeiouwxy]")
_TAKES_ES = ("s", "x", "z", "ch", "sh", "o")


def regular_stems(word: str) -> Iterator[str]:
    """The spellings from which the regular endings make this word, likeliest first."""
    if word.endswith("s"):
        if word.endswith("ies"):
            yield word[:-3] + "y"
        if not word.endswith("ss"):
            yield word[:-1]
        if word.endswith("es") and word[:-2].endswith(_TAKES_ES):
            yield from (word[:-2], *_undoubled(word[:-2]))
    elif word.endswith(("ed", "ing")) and len(word) > 3:
        stem = word.removesuffix("ed") if word[-1] == "d" else word[:-3]
        if word.endswith("ied"):
            yield stem[:-1] + "y"
        if word.endswith("ying") and len(stem) == 2:
            yield stem[0] + "ie"
        # "singing" and "dyeing" keep apart from "singeing" and "dying".
        is_as_it_stands = word[-1] == "g" and (stem.endswith(("ing", "e", "o")))
        if is_as_it_stands:
            yield stem
        yield stem + "e"
        if not _WOULD_DOUBLE.fullmatch(stem):
            yield stem
        yield from _undoubled(stem)


def _undoubled(stem: str) -> Iterator[str]:
    if len(stem) > 2 and (stem[-1] == stem[-2] or stem.endswith(("ick", "ack"))):
        yield stem[:-1]


def verb_lemma(word: str, tag: str, verbs: Collection[str]) -> str | None:
    """The verb of which this word is a form, if it is irregular or in `verbs`, prefix aside."""
    prefix = found[0] if (found := _PREFIX.match(word)) else ""
    for start in dict.fromkeys(("", prefix)):
        rest = word.removeprefix(start)
        if tag in ("VBD", "VBN") and rest in _PAST:
            return start + _PAST[rest]
        for stem in regular_stems(rest):
            if stem in verbs and (not start or len(stem) > 2):
                return start + stem
    for cut in range(2, len(word) - 2) if tag in ("VBD", "VBN") else ():
        if word[cut:] in _PAST and (verb := word[:cut] + _PAST[word[cut:]]) in verbs:
            return verb
    return None
