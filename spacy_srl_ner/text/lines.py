"""Lists, headings and tables, and which ends of lines end a sentence."""

import re
from collections.abc import Iterator

from . import abbreviations
from .edits import BREAK, Edit
from .english import OPENERS, UNFINISHED, word_after, word_before

BULLETS = "•‣⁃∙▪▫■□●○◦◆◇►▶▸\uf0a7\uf0b7"

_BULLET = re.compile(rf"[{BULLETS}](?:(?<!\S.)|(?!\w))")
# These match the line end before their line, since a search for one character is fast.
_MARKER = re.compile(
    r"\n[ \t]*+(?:"
    r"(?P<rule>(?:[-=*_][ \t]*){3,}+(?=\r?\n|\Z)"
    r"|(?:```|~~~)\w*(?=\s*\n|\s*\Z)|\[[^\]\n]+\]: \S+/\S+)"
    r"|(?P<row>\|[^\n]*\||[^\n|]++(?:\|[^\n|]++){2,})(?=[ \t\r]*(?:\n|\Z))"
    r"|(?P<quote>(?:>[ \t]*)++(?![\d=]))?(?:"
    r"(?P<heading>#{1,6}[ \t]+(?:\d+(?:\.\d+)*\.?[ \t]+)?)"
    r"|(?P<dash>[-*+–—·→](?:[ \t]+\[[ xX]\])?)[ \t]+(?=\S)"
    r"|(?P<count>\(?(?P<number>\d{1,3}|[a-z]|[ivx]{2,4})[.)]|\d{1,2}(?:\.\d{1,2})++\.?(?=\s+[A-Z][a-z]))"
    r"[ \t]+(?=\S)"
    r")?)"
)
_CELL_EDGE = re.compile(r"\|(?:[ \t]*:?-{2,}:?[ \t]*\|?)*")
_HEADING_END = re.compile(r"(?:[ \t]#+)?[ \t\r]*(?:\n|\Z)")
_LINE_END = re.compile(rf"[\n\r\f\v\x85\u2028{BREAK}]\s*")
_CLOSERS = "\"'”’)]"
_SHORT = 0.7  # of the longest line: a line that could have taken the next word and stay this short
_NEIGHBOURS = 3  # lines either way that show the width
_LONGEST_WRAPPED = 130  # characters
_COMMON_WORD = re.compile(r"[A-Z][a-z]{2,}(?:[^aeiosu]s|[^m]es|ing|ion|ed|ly|ment|al|ity|ence)")


def marker_edits(text: str) -> Iterator[Edit]:
    """What marks an item, a heading or a cell becomes a break."""
    if not text.isascii():
        yield from ((*found.span(), BREAK) for found in _BULLET.finditer(text))
    markers = [found for found in _MARKER.finditer("\n" + text) if found.lastgroup]
    dashes = [found["dash"] for found in markers if found["dash"]]
    repeated = {dash for dash in set(dashes) if dashes.count(dash) > 1}
    numbers = {_ordinal(found["number"]) for found in markers if found["number"]}
    for found in markers:
        kind = found.lastgroup or ""
        start, end = found.start(kind) - 1, found.end(kind) - 1
        if found["quote"]:
            yield found.start("quote") - 1, found.end("quote") - 1, ""
        if kind == "row":
            yield from ((*edge.span(), BREAK) for edge in _CELL_EDGE.finditer(text, start, end))
            if end < len(text):
                yield end, end + 1, BREAK
        elif kind in ("rule", "heading"):
            yield start, end, BREAK
            if (close := _HEADING_END.search(text, end)) and close[0]:
                yield *close.span(), BREAK
        elif kind != "quote":
            # Wrapped prose can bring a dash or a number to the start of a line by chance.
            above = text[max(found.start() - 5, 0) : found.start()].rstrip(" \t\r\n")
            is_fresh = above[-1:] in f".:;!?{BREAK}" or text.endswith("\n\n", 0, found.start())
            number = _ordinal(found["number"] or "")
            if kind == "dash":
                is_item = is_fresh or found[kind] in repeated or word_after(text, end).istitle()
            elif (found["number"] or "0").isdigit() or found[kind][-1] == ")":
                is_item = is_fresh or not numbers.isdisjoint((number - 1, number + 1))
            else:
                is_item = not numbers.isdisjoint((number - 1, number + 1))
            if is_item:
                yield start, end, BREAK


def _ordinal(number: str) -> int:
    """A number that is one more for the next item of the same list."""
    if number.isdigit():
        return int(number)
    romans = ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x"]
    return 2000 + romans.index(number) if number in romans else 3000 + ord(number[:1] or "\0")


def sentence_breaks(text: str) -> Iterator[int]:
    """Where a line opens a sentence whatever its words are, once `marker_edits` have been made."""
    ends = list(_LINE_END.finditer(text))
    starts = [0, *(end.end() for end in ends)]
    stops = [*(end.start() for end in ends), len(text)]
    lines = [text[start:stop].rstrip() for start, stop in zip(starts, stops, strict=True)]
    opens = True  # whether the line above opens a sentence
    for i, end in enumerate(ends):
        above, below = lines[i], lines[i + 1]
        if BREAK in end[0] or not above or ("\t" in above and "\t" in below):
            is_break = True
        elif len(f"{end[0]}.".splitlines()) > 2:
            is_break = above[-1] in ".!?" or not below[:1].islower()
        else:
            near = lines[max(i - _NEIGHBOURS, 0) : i + 2 + _NEIGHBOURS]
            is_break = not below[:1].islower() and _ends_sentence(above, below, near, opens)
        if is_break:
            yield end.end()
        opens = is_break or above.rstrip(_CLOSERS).endswith((".", "!", "?"))


def _ends_sentence(above: str, below: str, near: list[str], opens: bool) -> bool:
    last, first = word_before(above, len(above)), word_after(below, 0)
    if not below or last in UNFINISHED or above[-1] in ',;-–—(/&"“':
        return False
    width = max(map(len, near))
    is_short = len(above) + 1 + len(below.split(None, 1)[0]) <= _SHORT * width
    if above.rstrip(_CLOSERS).endswith((".", "!", "?")):
        stem = word_before(above, len(above) - 1)
        return is_short and len(stem) > 1 and stem not in abbreviations.ALL
    if not first[:1].isupper():
        return False
    is_wrapped = any(line[:1].islower() for line in near[1:]) and width <= _LONGEST_WRAPPED
    if first in OPENERS and len(first) > 1 and above[-1] != ":":
        return is_short or opens
    if is_wrapped or not opens:
        return is_short and opens
    # Nothing shows that these lines were wrapped, but a name may be all that opens the next.
    is_name_parted = last.istitle() and not above.istitle() and " " in above
    is_title = above.istitle() or above.isupper() or above[-1] == ":"
    if is_short:
        return is_title or not (is_name_parted or last.endswith("ed"))
    return len(near) > 3 or (not is_name_parted and bool(_COMMON_WORD.fullmatch(first)))
