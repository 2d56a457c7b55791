"""Raised text on one line: a power, a charge, an allele or the number of a note."""

import re
from enum import Enum, auto

# XML cannot hold these characters. The second opener is for formulas, which cite nothing.
RAISED, RAISED_IN_FORMULA, END_OF_RAISED = "\x03", "\x04", "\x05"

_INNERMOST = re.compile("([\x03\x04])([^\x03-\x05]*)\x05")
_STRAY = re.compile("[\x03-\x05]")
_BASE = re.compile(r"[^\W_]*\Z")
_REACH = 40  # characters before the raised text that may tell what it is
_SIMPLE = re.compile(r"[-−–+]?(?:[^\W_]|\.(?=\d))+|.")
_EXPONENT = re.compile(r"[-−–+]?(?:\d+(?:\.\d+)?|1/[2-4])")
_NOTES = re.compile(r"\d{1,3}(?: ?[,;–—-] ?\d{1,3})*")
# Charges, knock-outs, trade marks and the signs of footnotes belong on their word.
_ATTACHED = re.compile(r"\d?[•·.]?[-−–+]+[•·.]?|[\W_]+|\[.*\]")
_ORDINAL = re.compile(r"st|nd|rd|th")
_SUM = re.compile(r"(?:[+−=/×*^]| [-–] )[^()]*\)\Z|[(\[](?:\w|[\d.]+|\w-\w)[)\]]\Z")
_RESIDUE = re.compile(
    r"(?:p|[A-Z])?(?:Ala|Arg|As[np]|Cys|Gl[nuy]|His|Ile|Leu|Lys|Met|Phe|Pro|Ser|Thr|Trp|Tyr|Val)"
)
_UNIT = re.compile(r"[cdkmnµμ]?[ms]|[a-z][xyz]|ft|mi|yd|sec|sin|cos|[Cc]hi")


class _Kind(Enum):
    ATTACHED = auto()  # "Ca2+", as it has always been typed
    POWER = auto()  # "10^5"
    NOTE = auto()  # "MYC [4]", which the reading takes for a citation
    NAME = auto()  # "Kras G12D"


def grouped(text: str) -> str:
    """In brackets, unless it is one number or name, or has them already."""
    is_closed = re.fullmatch(r"\([^()]*\)|\[[^\[\]]*\]", text)
    return text if not text or is_closed or _SIMPLE.fullmatch(text) else f"({text})"


def lowered(text: str) -> str:
    """The text with whatever stands between RAISED and END_OF_RAISED brought down to its line."""
    text = text.replace(END_OF_RAISED + RAISED, "")
    while True:
        text, count = _INNERMOST.subn(_lower, text)
        if not count:
            return _STRAY.sub("", text)


def _lower(found: re.Match[str]) -> str:
    raised, before = found[2].strip(), found.string[max(found.start() - _REACH, 0) : found.start()]
    after = found.string[found.end() : found.end() + 2]
    if not raised:
        return found[2]
    base = _BASE.findall(before)[0]
    if raised in ("∘", "o", "°") and base.isdecimal():
        return "°"
    kind = _kind(raised, base, before, after, in_formula=found[1] == RAISED_IN_FORMULA)
    if kind is _Kind.ATTACHED:
        return found[2]
    opening = " " * (bool(before) and before[-1] not in " ([")
    text = {
        _Kind.POWER: f"^{grouped(raised)}",
        _Kind.NOTE: f"{opening}[{raised}]",
        _Kind.NAME: opening + raised,
    }[kind]
    return text + " " * (after[:1].isalnum() or found[2].endswith(" "))


def _kind(raised: str, base: str, before: str, after: str, *, in_formula: bool) -> _Kind:
    """`base` is the letters and digits with which `before` ends."""
    is_charge = after[:1] in ("+", "−") and base.isalpha() and len(base) < 3  # "Mg<sup>2</sup>+"
    if is_charge or _ATTACHED.fullmatch(raised):
        return _Kind.ATTACHED
    if base.isdecimal():
        return _Kind.ATTACHED if _ORDINAL.fullmatch(raised) else _Kind.POWER
    may_be_note = not in_formula and bool(_NOTES.fullmatch(raised)) and not after[:1].isdigit()
    if not base:
        if before.endswith((")", "]")) and (not may_be_note or _SUM.search(before)):
            return _Kind.POWER
        if after[:1].isupper() or not before.strip() or before[-1] in "([":  # an isotope
            return _Kind.ATTACHED
        return _Kind.NOTE if may_be_note else _Kind.NAME
    if _RESIDUE.fullmatch(base) and raised.isdecimal():
        return _Kind.ATTACHED
    if len(base) == 1:
        is_locant = not in_formula and re.match(r"[A-Z]|-[^\W\d]", after)  # "m6A", "N6-methyl"
        return _Kind.ATTACHED if is_locant else _Kind.POWER
    if may_be_note:
        return _Kind.POWER if raised in ("2", "3") and _UNIT.fullmatch(base) else _Kind.NOTE
    is_variable = in_formula and (base.islower() or base[0].isdigit() or len(raised) == 1)
    return _Kind.POWER if is_variable or _EXPONENT.fullmatch(raised) else _Kind.NAME
