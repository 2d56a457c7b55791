"""The text of marked-up elements, as a reader would see it."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from .article import Section

# XML cannot hold these characters, so they can stand for what the markup meant.
_CITATION, _LINE_BREAK = "\x01", "\x02"
_CITATIONS = rf"{_CITATION}(?:[\s,;–—−-]*{_CITATION})*+"
_CITED = re.compile(rf" ?(?:\[ ?{_CITATIONS} ?\]|\( ?{_CITATIONS} ?\)|{_CITATIONS})")
_BREAKS = re.compile(rf" ?{_LINE_BREAK}[ {_LINE_BREAK}]*")
_BLANKS = re.compile(r"[ \t\r\n]+")
_EXPONENT = re.compile(r"[-−–+]?\d")


@dataclass(frozen=True)
class Markup:
    """What a vocabulary's elements mean. Any other is inline, and gives its text in place."""

    blocks: Mapping[str, str] = field(default_factory=dict)  # with the kind of passage
    floats: frozenset[str] = frozenset()  # these follow the paragraph that they interrupt
    is_skipped: Callable[[Any], bool] = lambda _: False
    is_citation: Callable[[Any], bool] = lambda _: False  # a mark such as "[12]", left out

    def first(self, element: Any, *paths: str) -> str:
        """The text at the first of these paths that has any."""
        found = (inner for path in paths for inner in element.iterfind(path))
        texts = (" ".join(text for _, text in self.sections(inner)) for inner in found)
        return next(filter(None, texts), "")

    def sections(self, element: Any, kind: str = "paragraph") -> Iterator[Section]:
        pieces: list[str] = []
        floats: list[Any] = []
        yield from self._walk(element, kind, pieces, floats)
        yield from _finished(kind, pieces)
        for floating in floats:
            yield from self.sections(floating, self.blocks.get(floating.tag, kind))

    def _walk(
        self, element: Any, kind: str, pieces: list[str], floats: list[Any]
    ) -> Iterator[Section]:
        if element.text:
            pieces.append(element.text)
        for child in element:
            name = child.tag.rpartition("}")[2] if isinstance(child.tag, str) else None
            if name is None or self.is_skipped(child):
                pass
            elif self.is_citation(child):
                pieces.append(_CITATION)
            elif name in ("br", "break"):
                pieces.append(_LINE_BREAK)
            elif name == "math":
                pieces.append(_formula(child))
            elif name in self.floats and "".join(pieces).strip():
                floats.append(child)
            elif name in self.blocks:
                yield from _finished(kind, pieces)
                yield from self.sections(child, self.blocks[name] or kind)
            else:
                follows_digit = bool(pieces) and pieces[-1][-1:].isdecimal()
                if name == "sup" and follows_digit and _EXPONENT.match(child.text or ""):
                    pieces.append("^")  # or ten to the fifth would be 105
                yield from self._walk(child, kind, pieces, floats)
            if child.tail:
                pieces.append(child.tail)


def _finished(kind: str, pieces: list[str]) -> Iterator[Section]:
    text = _CITED.sub("", _BLANKS.sub(" ", "".join(pieces)))
    pieces.clear()
    if text := _BREAKS.sub("\n", text).strip():
        yield kind, text


def _formula(math: Any) -> str:
    """MathML's symbols, without the TeX that may come with them."""
    symbols = math.iter("{*}mi", "{*}mn", "{*}mo", "{*}mtext")
    return "".join((symbol.text or "").strip() for symbol in symbols)
