"""Quotation marks in pairs. This reads characters alone, a paragraph at a time."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

# An apostrophe between letters is none. A search is fast only for a set of first characters.
_MARK = re.compile(
    r"""[`'&"“”„«»‘’](?:(?<=`)`|(?<=')'|(?<=&)(?:quot|[lr]dquo|#34);|(?<=["“”„«»])"""
    r"""|(?<=[‘’'`])(?<!\w.)|(?<=[‘’'])(?!\w))"""
)
_DOUBLE, _SINGLE = '"', "'"
_SINGLES = frozenset("‘’'`")
_OPENERS, _CLOSERS = {"“", "„", "«", "``", "&ldquo;", "‘", "`"}, {"”", "»", "''", "&rdquo;", "’"}
_BEFORE_AN_OPENER, _AFTER_A_CLOSER = (
    frozenset("([{—–-:/*_>\"“'‘`"),
    frozenset(".,;:)]}?!—–-/*_<\"”'’"),
)
_ELISION = re.compile(
    r"(?:\d0s|\d\d\b|(?:t(?:is|was|were|will|ill?)|em|n|cause|bout|s|d|ll|re|ve|m)\b)", re.I
)
_MAYBE_AN_APOSTROPHE = re.compile(r"(?:[sS]|in|\b(?:an|o|n|ol)|\d)$")
_STOP = re.compile(r"[.?!…][)’'\"”]?\s+$")
_BLANK_LINE = re.compile(r"\n[^\S\n]*\n\s*|\u2029\s*")
_LINE_OF_A_PARAGRAPH = re.compile(r"[.?!:…\"”’'][^\S\n]*\n\s*")
_SMALL_LINE = re.compile(r"\n *[a-z]")
_OPEN_LINE = re.compile(r"[a-z,] *\r?\Z")
_MOST_PADDING = 200  # spaces at the end of a line
_LONGEST_WITHOUT_REOPENING = 4  # paragraphs


@dataclass
class Stretch:
    """The text from `start` to `end` stands between marks, which reach from `left` to `right`."""

    kind: str
    left: int
    start: int
    end: int = -1
    right: int = -1
    is_resumed: bool = False  # it opens a paragraph, and the one before left its own mark open
    inner: list["Stretch"] = field(default_factory=list)

    @property
    def is_closed(self) -> bool:
        return self.right > self.end


class _Mark(NamedTuple):
    start: int
    end: int
    kind: str
    opens: bool
    closes: bool
    is_doubtful: bool  # as the last character of "the boys'"


def has_marks(text: str) -> bool:
    """False only where `find_stretches` would find none."""
    return any(_read_mark(text, match).opens for match in _MARK.finditer(text))


def paragraph_starts(text: str) -> list[int]:
    """A line that ends a sentence also ends a paragraph, unless the text is hard-wrapped."""
    small = (line.start() for line in _SMALL_LINE.finditer(text))
    is_wrapped = any(_OPEN_LINE.search(text, max(end - _MOST_PADDING, 0), end) for end in small)
    breaks = [_BLANK_LINE] if is_wrapped else [_BLANK_LINE, _LINE_OF_A_PARAGRAPH]
    ends = {match.end() for pattern in breaks for match in pattern.finditer(text)}
    return sorted({0} | ends - {len(text)})


def find_stretches(text: str, is_prose: Callable[[int], bool]) -> list[Stretch]:
    """The outermost, in text order. `is_prose` tells a mark from one inside an HTML tag."""
    bounds = list(pairwise([*paragraph_starts(text), len(text)]))
    marks = [list(_marks(text, start, end, is_prose)) for start, end in bounds]
    found: list[Stretch] = []
    stack: list[Stretch] = []
    for number, ((start, end), own) in enumerate(zip(bounds, marks, strict=True)):
        if (
            stack
            and own
            and own[0].start == start
            and own[0].kind == stack[0].kind
            and own[0].opens
        ):
            _leave_open(text, stack, start)
            stack.append(Stretch(own[0].kind, start, own[0].end, is_resumed=True))
            found.append(stack[0])
            own = own[1:]
        elif stack and not _closes_later(
            marks[number : number + _LONGEST_WITHOUT_REOPENING], stack
        ):
            _leave_open(text, stack, start)
        for i, mark in enumerate(own):
            _take(text, mark, own[i + 1 : i + 20], stack, found)
        if end == len(text):
            _leave_open(text, stack, end)
    return _without_apostrophes(text, found)


def _marks(text: str, start: int, end: int, is_prose: Callable[[int], bool]) -> Iterator[_Mark]:
    for match in _MARK.finditer(text, start, end):
        mark = _read_mark(text, match)
        if (mark.opens or mark.closes) and is_prose(mark.start):
            yield mark


def _read_mark(text: str, match: re.Match[str]) -> _Mark:
    """Its neighbours count for more than its shape, since typesetters turn marks the wrong way."""
    (start, end), sign = match.span(), match[0]
    before, after = text[start - 1] if start else " ", text[end : end + 1] or " "
    opens = (before.isspace() or before in _BEFORE_AN_OPENER) and not after.isspace()
    opens = opens and (after not in ".,;:)?!" or text.startswith("..", end))
    closes = not before.isspace() and (after.isspace() or after in _AFTER_A_CLOSER)
    if before.isalpha() and after.islower():  # a damaged apostrophe, as in: didn"t
        return _Mark(start, end, _DOUBLE, False, False, False)
    if opens == closes:
        opens, closes = sign not in _CLOSERS, sign not in _OPENERS
    if sign not in _SINGLES:
        return _Mark(start, end, _DOUBLE, opens, closes, False)
    opens = opens and sign != "’" and not _ELISION.match(text, end)
    is_doubtful = bool(_MAYBE_AN_APOSTROPHE.search(text, max(start - 2, 0), start))
    return _Mark(start, end, _SINGLE, opens, closes and not after.isalnum(), is_doubtful)


def _closes_later(paragraphs: Sequence[Sequence[_Mark]], stack: Sequence[Stretch]) -> bool:
    """Whether the next mark of the open kind is a closing one, in a quotation without reopening."""
    kind = stack[0].kind
    mark = next(
        (m for own in paragraphs for m in own if m.kind == kind and not m.is_doubtful), None
    )
    return mark is not None and not mark.opens


def _take(
    text: str, mark: _Mark, later: Sequence[_Mark], stack: list[Stretch], found: list[Stretch]
) -> None:
    depth = next((i for i in reversed(range(len(stack))) if stack[i].kind == mark.kind), None)
    following = [other for other in later if other.kind == mark.kind]
    is_resumed = False
    if depth is not None and mark.closes:
        sure = next((other for other in following if not other.is_doubtful), None)
        if not (mark.is_doubtful and sure and not sure.opens):
            _leave_open(text, stack, mark.start, depth + 1)
            stack[-1].end, stack[-1].right = mark.start, mark.end
            stack.pop()
        return
    if not mark.opens:
        return
    if depth is not None and not _is_nested(following, is_in_another=depth < len(stack) - 1):
        # Where a text has lost its line breaks, a new paragraph shows only by its mark.
        is_resumed = bool(_STOP.search(text, max(mark.start - 6, 0), mark.start))
        _leave_open(text, stack, mark.start, depth)
    stretch = Stretch(mark.kind, mark.start, mark.end, is_resumed=is_resumed)
    (stack[-1].inner if stack else found).append(stretch)
    stack.append(stretch)


def _is_nested(following: Sequence[_Mark], *, is_in_another: bool) -> bool:
    """A mark opens inside its own kind only if two closing ones are to come."""
    depth = 2
    for mark in following:
        depth += -1 if mark.closes else 1
        if not depth:
            return True
    return is_in_another and not following


def _leave_open(text: str, stack: list[Stretch], end: int, depth: int = 0) -> None:
    while len(stack) > depth:
        stretch = stack.pop()
        while end > stretch.start and text[end - 1].isspace():
            end -= 1
        stretch.end = stretch.right = max(end, stretch.start)
        end = stretch.end


def _without_apostrophes(text: str, stretches: Sequence[Stretch]) -> list[Stretch]:
    """A single mark that never closes, before a small letter, stood for a dropped letter."""
    kept: list[Stretch] = []
    for stretch in stretches:
        stretch.inner = _without_apostrophes(text, stretch.inner)
        is_stray = not (stretch.is_closed or text[stretch.start : stretch.start + 1].isupper())
        is_empty = not text[stretch.start : stretch.end].strip()
        kept += stretch.inner if is_empty or (stretch.kind == _SINGLE and is_stray) else [stretch]
    return kept
