"""The text of marked-up elements, as a reader would see it."""

import re
from itertools import accumulate
from typing import Any, NamedTuple

from .article import Part
from .formulas import local_name, mathml_text
from .sections import Selection
from .superscripts import END_OF_RAISED, RAISED, lowered

# XML cannot hold these characters, so they can stand for what the markup meant.
CITATION, _LINE_BREAK = "\x01", "\x02"
_CITATIONS = rf"{CITATION}(?:[\s,;–—−-]*{CITATION})*+"
_CITED = re.compile(rf" ?(?:\[ ?{_CITATIONS} ?\]|\( ?{_CITATIONS} ?\)|{_CITATIONS})")
_RAISED_CITED = re.compile(rf"{RAISED}[\s,;\[\]()–—−-]*({_CITATIONS})[\s,;\[\]()]*{END_OF_RAISED}")
_BREAKS = re.compile(rf" ?{_LINE_BREAK}[ {_LINE_BREAK}]*")
_BLANKS = re.compile(r"[ \t\r\n]{2,}|[\t\r\n]")
_LETTER = re.compile("[A-Za-z]")
_MARKS = re.compile("[\x01-\x05]")


class Block(NamedTuple):
    """An element that starts passages. Where a field is empty, they keep what they had outside."""

    kind: str = ""
    section: str = ""
    floats: bool = False  # whether it follows the paragraph that it interrupts


# What stands for an element: some text, a block, or with None its own content in place.
Role = str | Block | None


class Markup:
    """A vocabulary's `role` says what its elements mean."""

    def __init__(self, selection: Selection):
        self.selection = selection

    def role(self, element: Any, name: str, outer: Block) -> Role:
        if name in ("br", "break"):
            return _LINE_BREAK
        return mathml_text(element) if name == "math" else None

    def text(self, element: Any) -> str:
        if not len(element):
            return _finished(element.text or "", self.selection)
        return " ".join(part.text for part in self.parts(element, Block()))

    def first(self, element: Any, *paths: str) -> str:
        """The text at the first of these paths that has any."""
        found = (inner for path in paths for inner in element.iterfind(path))
        return next(filter(None, map(self.text, found)), "")

    def parts(self, element: Any, block: Block) -> list[Part]:
        """The passages of an element's content."""
        found: list[Part] = []
        self._add_block(element, block, found)
        return found

    def _add_block(self, element: Any, block: Block, found: list[Part]) -> None:
        pieces: list[str] = []
        floats: list[tuple[Any, Block]] = []
        self._walk(element, block, found, pieces, floats)
        self._finish(block, found, pieces)
        for floating, own in floats:
            self._add_block(floating, own, found)

    def _walk(
        self,
        element: Any,
        block: Block,
        found: list[Part],
        pieces: list[str],
        floats: list[tuple[Any, Block]],
    ) -> None:
        pieces.append(element.text or "")
        for child in element:
            name = local_name(child)
            role = self.role(child, name, block) if name else ""
            if isinstance(role, str):
                pieces.append(role)
            elif role is not None:
                own = Block(role.kind or block.kind, role.section or block.section)
                if role.floats and "".join(pieces).strip():
                    floats.append((child, own))
                else:
                    self._finish(block, found, pieces)
                    self._add_block(child, own, found)
            else:
                opening, closing = self.round(child, name, pieces)
                pieces.append(opening)
                self._walk(child, block, found, pieces, floats)
                pieces.append(closing)
            pieces.append(child.tail or "")

    def round(self, element: Any, name: str, pieces: list[str]) -> tuple[str, str]:
        """What goes before and after the content of an inline element that follows the pieces."""
        if name == "sup":
            return RAISED, END_OF_RAISED
        is_number = name == "sub" and "".join(element.itertext())[:1].isdigit()
        return "_" * (is_number and last_character(pieces).isdigit()), ""

    def _finish(self, block: Block, found: list[Part], pieces: list[str]) -> None:
        marked = "".join(pieces)
        if text := _finished(marked, self.selection):
            found.append(Part(block.kind, text, block.section, _cited_places(marked, text)))
        pieces.clear()


def last_character(pieces: list[str]) -> str:
    return next((piece[-1] for piece in reversed(pieces) if piece), "")


def _finished(text: str, selection: Selection) -> str:
    text = _BLANKS.sub(" ", text)
    if _MARKS.search(text):
        if CITATION in text:
            selection.unreadable["marks of citations"] += text.count(CITATION)
            text = _CITED.sub(_gap, _RAISED_CITED.sub(r"\1", text))
        text = _BREAKS.sub("\n", _BLANKS.sub(" ", lowered(text)))
    return text.strip()


def _cited_places(marked: str, text: str) -> tuple[int, ...]:
    """Where the finished text has lost its marks of citations: after the same letter as before."""
    if CITATION not in marked:
        return ()
    ends = [0, *(letter.end() for letter in _LETTER.finditer(text))]
    counts = accumulate(len(_LETTER.findall(piece)) for piece in marked.split(CITATION)[:-1])
    return tuple(sorted({ends[min(count, len(ends) - 1)] for count in counts}))


def _gap(cited: re.Match[str]) -> str:
    """Words that only a citation parted stay apart."""
    before, after = (
        cited.string[cited.start() - 1 : cited.start()],
        cited.string[cited.end() : cited.end() + 1],
    )
    return " " * (after.isalnum() and bool(before) and before not in "([")
