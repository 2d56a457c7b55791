"""What the readers of this folder take and give."""

import json
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import accumulate
from typing import Any, NamedTuple

from ..text import FormatError, check_decoded

MAX_CHARS = 1_000_000
MARKUP_PER_CHAR = 12  # JSON may spell one character as two \uXXXX, and XML is mostly tags
LONGEST = MARKUP_PER_CHAR * MAX_CHARS
LABEL = "label"  # the kind of passage that opens a part of a structured abstract

# As in "BACKGROUND: " and "MATERIALS AND METHODS: ", where a sentence could start.
ABSTRACT_LABEL = re.compile(r"(?:^|(?<=[.?!)\]] ))([A-Z]{3}[A-Z ,/&()'-]{0,60}:) +(?=\S)")

Section = tuple[str, str]  # the kind of a passage, and its text


class Source(NamedTuple):
    """An open file."""

    path: str
    chunks: Iterator[str]
    longest: int = LONGEST  # the most characters of one record, with markup

    def too_long(self, line: int | None) -> FormatError:
        cause = f"this record has more than {self.longest:,} characters with its markup"
        return FormatError(self.path, line, f"{cause}. Split it, or raise annotate's --max-chars")


class Passage(NamedTuple):
    """A title, heading or paragraph. No sentence runs from one into the next."""

    start: int
    end: int
    offset: int  # where the file says that it starts, which in BioC need not be `start`
    infons: dict[str, str]  # BioC's word for properties; "type" is the kind of passage


class Mention(NamedTuple):
    start: int
    end: int
    label: str
    text: str | None = None  # what the file says stands there
    concept: str = ""  # its identifier in a database
    gaps: tuple[tuple[int, int], ...] = ()  # what a discontinuous mention leaves out

    def agrees_with(self, text: str) -> bool:
        if not 0 <= self.start < self.end <= len(text) or text[self.start : self.end].isspace():
            return False
        edges = [self.start, *(edge for gap in self.gaps for edge in gap), self.end]
        pieces = "".join(text[a:b] for a, b in zip(edges[::2], edges[1::2], strict=True))
        found = _letters(pieces), _letters(text[self.start : self.end])
        return self.text is None or _letters(self.text) in found

    def moved(self, move: Callable[[int], int]) -> "Mention":
        gaps = tuple((move(start), move(end)) for start, end in self.gaps)
        return self._replace(start=move(self.start), end=move(self.end), gaps=gaps)


class Article(NamedTuple):
    text: str
    passages: Sequence[Passage]
    fields: dict[str, Any]  # the id, and what else the file says of it
    line: int | None = None
    mentions: Sequence[Mention] = ()


Articles = Iterator[Article | FormatError]


def checked(found: Article | FormatError, path: str) -> Article | FormatError:
    """The article, unless some part of it could not be decoded."""
    if isinstance(found, Article):
        parts = found.fields, found.passages, found.mentions
        try:
            check_decoded(path, found.line, found.text + json.dumps(parts, ensure_ascii=False))
        except FormatError as error:
            return error
    return found


def from_sections(sections: Iterable[Section], fields: dict[str, Any], line: int | None) -> Article:
    """One character parts the passages, as in PubTator, so that offsets suit every format."""
    pieces: list[str] = []
    passages = []
    start = 0
    for kind, text in sections:
        if text:
            passages.append(Passage(start, start + len(text), start, {"type": kind}))
            pieces += [text, " " if kind == LABEL else "\n"]
            start += len(text) + 1
    return Article("".join(pieces[:-1]), passages, fields, line)


def citation_fields(name: str, journal: str, date: str, doi: str) -> dict[str, Any]:
    year = re.search(r"\d{4}", date)
    return {
        "id": name,
        "journal": journal or None,
        "year": int(year[0]) if year else None,
        "doi": doi or None,
    }


def from_fragments(
    fragments: Iterable[tuple[int, int]], label: str, text: str | None, concept: str = ""
) -> Mention:
    starts, ends = zip(*sorted(fragments), strict=True)
    gaps = tuple(zip(ends, starts[1:], strict=False))
    return Mention(starts[0], max(ends), label, text, concept, gaps)


def on_one_line(text: str) -> str:
    """The text at the same length, with blanks for its tabs and line ends."""
    return re.sub("[\t-\r\x1c-\x1e\x85\u2028\u2029]", " ", text)


def in_characters(text: str, mentions: Sequence[Mention]) -> Sequence[Mention]:
    """Some tools count UTF-8 bytes or UTF-16 units, and line ends change as files are copied.

    Such a count is taken if it makes every mention fit.
    """
    if all(mention.agrees_with(text) for mention in mentions):
        return mentions
    for width in _WIDTHS:
        at = {count: i for i, count in enumerate(accumulate(map(width, text), initial=0))}
        if "\r\n" in text:  # a mention at the end of a line stops before the "\r"
            at = {count: i - (text[i - 1 : i + 1] == "\r\n") for count, i in at.items()}
        moved = [mention.moved(lambda count: at.get(count, -1)) for mention in mentions]  # noqa: B023
        if all(mention.agrees_with(text) for mention in moved):
            return moved
    return mentions


_WIDTHS: tuple[Callable[[str], int], ...] = (
    lambda character: len(character.encode(errors="replace")),
    lambda character: 1 + (character > "\uffff"),
    lambda character: character != "\r",
    lambda character: 1 + (character == "\n"),
)


def _letters(text: str) -> str:
    """The NCBI disease corpus has blanks in its texts where its mentions have quotes."""
    return "".join(text.replace('"', " ").split())
