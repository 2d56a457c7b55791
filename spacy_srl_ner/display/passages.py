"""A Doc as passages of text with rows of marks, which is all that the displays draw.

Positions are characters of the Doc's text, so that Docs with different tokens can be compared.
"""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from spacy.tokens import Span, Token

from ..annotations.concepts import Concept, concepts_of
from ..annotations.entities import confidence_of
from ..annotations.frames import Frame, frames_of
from ..annotations.roles import MODIFIERS, base_role
from ..annotations.sentences import starts_sentence
from ..annotations.span_groups import entities_in, our_groups
from ..annotations.texts import Text

Range = tuple[int, int]
VERB = "V"


class Mark(NamedTuple):
    """A labelled stretch of text: a predicate, an argument or an entity."""

    start: int
    end: int
    label: str
    head: Range
    score: float | None = None
    description: str | None = None
    verbnet_roles: Sequence[str] = ()
    error: str | None = None
    concepts: Sequence[Concept] = ()


class Row(NamedTuple):
    """The marks of one frame, its predicate first, or else entities."""

    title: str
    marks: Sequence[Mark]
    is_auxiliary: bool = False
    source: str | None = None  # in a comparison: "gold", "predicted" or "correct"
    error: str | None = None

    @property
    def extent(self) -> Range:
        return min(mark.start for mark in self.marks), max(mark.end for mark in self.marks)


@dataclass
class Passage:
    """A sentence, or several where a frame or an entity runs across them."""

    span: Span
    entities: list[Row] = field(default_factory=list)
    frames: list[Row] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.start, self.end = self.span.start_char, self.span.end_char
        self._text = self.span.text
        self.words = [_range(token) for token in self.span if not token.is_space]

    def text(self, start: int, end: int) -> str:
        return self._text[start - self.start : end - self.start]


def read_passages(text: Text, *, auxiliaries: bool, spans_key: str) -> list[Passage]:
    frames = [row for row in frame_rows(text) if auxiliaries or not row.is_auxiliary]
    return split_passages(text, frames, [Row("", entity_marks(text, spans_key))])


def frame_rows(text: Text) -> list[Row]:
    """A row for each frame. A Span leaves out the arguments that are not within it."""
    return [_frame_row(frame, text[:]) for frame in frames_of(text)]


def entity_marks(text: Text, spans_key: str) -> list[Mark]:
    """The entities of `doc.ents`, of the span group and of all that we wrote, each once."""
    groups = dict.fromkeys([spans_key, *our_groups(text)])
    return [_entity_mark(span) for span in entities_in(text, groups)]


def split_passages(text: Text, frames: Sequence[Row], entities: Sequence[Row]) -> list[Passage]:
    """Share the rows out among the sentences. Every passage gets its part of each entity row."""
    doc, whole = text.doc, text[:]
    extents = [row.extent for row in frames]
    extents += [(mark.start, mark.end) for row in entities for mark in row.marks]
    covered = {character for start, end in extents for character in range(start + 1, end)}
    cuts = [token.i for token in whole[1:] if starts_sentence(token) and token.idx not in covered]
    spans = (doc[start:end] for start, end in pairwise([whole.start, *cuts, whole.end]))
    passages = [Passage(span) for span in spans if len(span)]
    starts = [passage.start for passage in passages]
    for row in frames:
        passages[bisect_right(starts, row.marks[0].start) - 1].frames.append(row)
    for row in entities:
        shares: list[list[Mark]] = [[] for _ in passages]
        for mark in row.marks:
            shares[bisect_right(starts, mark.start) - 1].append(mark)
        for passage, marks in zip(passages, shares, strict=True):
            passage.entities.append(row._replace(marks=marks))
    return [passage for passage in passages if passage.words]


def _frame_row(frame: Frame, within: Span) -> Row:
    def is_within(start: int, end: int) -> bool:
        return within.start <= start and end <= within.end

    predicate = _range(frame.predicate)
    marks = [Mark(*predicate, VERB, predicate, frame.score, frame.description)]
    marks += [
        Mark(*_range(token), f"C-{VERB}", _range(token))
        for token in frame.particles
        if is_within(token.i, token.i + 1)
    ]
    marks += [
        Mark(
            argument.span.start_char,
            argument.span.end_char,
            argument.role,
            _range(argument.head),
            argument.score,
            argument.description or MODIFIERS.get(base_role(argument.role)),
            argument.verbnet_roles,
        )
        for argument in frame.arguments
        if is_within(argument.span.start, argument.span.end)
    ]
    return Row(frame.sense or frame.predicate.text, marks, frame.is_auxiliary)


def _entity_mark(entity: Span) -> Mark:
    extent, score = (entity.start_char, entity.end_char), confidence_of(entity)
    concepts = concepts_of(entity) if entity.kb_id else ()
    description = "; ".join(f"{own.id} {own.name or ''}".rstrip() for own in concepts) or None
    return Mark(*extent, entity.label_, extent, score, description, concepts=concepts)


def _range(token: Token) -> Range:
    return token.idx, token.idx + len(token)
