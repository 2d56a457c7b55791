"""What the readers of this folder take and give."""

import json
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Any, NamedTuple

from ..text import FormatError, check_decoded
from .sections import ABSTRACT, SECTION_KEY, TRANSLATION, Selection, section_named

MAX_CHARS = 1_000_000
MARKUP_PER_CHAR = 12  # JSON may spell one character as two \uXXXX, and XML is mostly tags
LONGEST = MARKUP_PER_CHAR * MAX_CHARS
NO_CONCEPT = "-"  # PubTator's identifier for none. Its readers strip an empty cell away.
CITED_KEY = "cited_at"  # of a passage: the places in it of citations' marks, which it lacks
LABEL = "label"  # the kind of passage that opens a part of a structured abstract

# As in "BACKGROUND: " and "MATERIALS AND METHODS: ", where a sentence could start.
ABSTRACT_LABEL = re.compile(
    r"(?:^|(?<=[.?!)\]][ \xa0]))([A-Z]{3}[A-Z \xa0,/&()'-]{0,60}:)[ \xa0]+(?=\S)"
)


class Part(NamedTuple):
    """A passage before it has its place."""

    kind: str
    text: str
    section: str
    cited: tuple[int, ...] = ()  # where marks of citations were taken out of the text


@dataclass(frozen=True)
class Source:
    """An open file."""

    path: str
    chunks: Iterator[str]
    longest: int = LONGEST  # the most characters of one record, with markup
    selection: Selection = field(default_factory=Selection)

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
    names: tuple[str, ...] = ()  # of its concepts, if they are known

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


class Link(NamedTuple):
    """A relation as a file has it: between two identifiers, two mentions, or both."""

    label: str
    ids: tuple[str, ...] = ()
    mentions: tuple[Mention, ...] = ()
    is_directed: bool = False  # from the first to the second
    is_of_mentions: bool = False  # whether it holds of these alone, and not of their concepts
    score: float | None = None


class Article(NamedTuple):
    text: str
    passages: Sequence[Passage]
    fields: dict[str, Any]  # the id, and what else the file says of it
    line: int | None = None
    mentions: Sequence[Mention] = ()
    # Fields that tables put after their own columns, since those were released first.
    later_fields: Mapping[str, Any] | None = None
    links: Sequence[Link] = ()


Articles = Iterator[Article | FormatError]


def checked(found: Article | FormatError, path: str) -> Article | FormatError:
    """The article, unless some part of it could not be decoded."""
    if isinstance(found, Article):
        parts = found.fields, found.later_fields, found.passages, found.mentions, found.links
        try:
            check_decoded(path, found.line, found.text + json.dumps(parts, ensure_ascii=False))
        except FormatError as error:
            return error
    return found


def from_parts(
    parts: Iterable[Part],
    fields: dict[str, Any],
    line: int | None,
    later_fields: Mapping[str, Any] | None = None,
) -> Article:
    """One character parts the passages, as in PubTator, so that offsets suit every format."""
    pieces: list[str] = []
    passages = []
    start = 0
    for kind, text, section, cited in parts:
        if text:
            infons = {"type": kind, SECTION_KEY: section} if section else {"type": kind}
            if cited:
                infons[CITED_KEY] = " ".join(map(str, cited))
            passages.append(Passage(start, start + len(text), start, infons))
            pieces += [text, " " if kind == LABEL else "\n"]
            start += len(text) + 1
    return Article("".join(pieces[:-1]), passages, fields, line, (), later_fields)


def labelled_parts(label: str, texts: Sequence[str], section: str | None) -> Iterator[Part]:
    """A part of a structured abstract. Its label tells its section, unless that is given."""
    label = " ".join(label.split()).strip(": ")
    label = "" if label.upper() in ("UNLABELLED", "UNLABELED", "UNASSIGNED") else label
    texts = [text for text in (*(first.lstrip(": ") for first in texts[:1]), *texts[1:]) if text]
    section = section or section_named(label) or ABSTRACT
    kinds = ("heading", "paragraph") if section == TRANSLATION else (LABEL, ABSTRACT)
    if label and texts:
        yield Part(kinds[0], f"{label}:", section)
    elif ":" in label or any(map(str.isdigit, label)):  # "LEVEL OF EVIDENCE: 4" says it all
        texts = [label]
    yield from (Part(kinds[1], text, section) for text in texts)


def citation_fields(name: str, journal: str, date: str, doi: str) -> dict[str, Any]:
    year = re.search(r"\d{4}", date)
    return {
        "id": name,
        "journal": journal or None,
        "year": int(year[0]) if year else None,
        "doi": doi or None,
    }


def indexing_fields(
    *,
    pmid: str,
    pmcid: str,
    publication_types: Iterable[str] = (),
    mesh_headings: Iterable[str] = (),
    is_retracted: bool = False,
) -> dict[str, Any]:
    return {
        "pmid": pmid or None,
        "pmcid": f"PMC{pmcid.removeprefix('PMC')}" if pmcid else None,
        "publication_types": list(publication_types),
        "mesh_headings": list(dict.fromkeys(mesh_headings)),
        "is_retracted": is_retracted,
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
