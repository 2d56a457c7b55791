"""`Statement`: what was found, on a Doc's present tokens."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from spacy.tokens import Doc, Span

from ..annotations.entities import long_form_of
from ..annotations.frames import DocView, Frame, frame_at
from ..annotations.offsets import Offsets
from ..annotations.span_groups import PlacedEntity
from .found import ACTION, NO_PHRASE, Found, Participant, Phrase


@dataclass(frozen=True, repr=False)
class Statement(DocView):
    """Who did what to whom. docs/statements.md describes the fields."""

    frame: Frame
    sentence: Span
    score: float
    agent: Span | None
    patient: Span | None
    agent_entity: Span | None
    patient_entity: Span | None
    agent_term: str | None
    patient_term: str | None
    negated: bool
    modal: Span | None
    context: str | None
    governor: Frame | None
    _triple: tuple[str, str, str] = field(compare=False)
    kind: str = ACTION
    is_fact: bool = False
    recipient: Span | None = None
    time: Span | None = None
    place: Span | None = None
    source: Span | None = None
    agent_name: str | None = None
    patient_name: str | None = None
    source_name: str | None = None
    sign: int | None = None
    is_cited: bool = False

    def __repr__(self) -> str:
        agent, patient = (_phrase(side).text for side in (self.agent, self.patient))
        notes = ", negated" * self.negated + (f", {self.context}" if self.context else "")
        return f"Statement({agent!r}, {self.frame.sense}, {patient!r}{notes})"

    @property
    def agent_id(self) -> str | None:
        return _identifier(self.agent_entity)

    @property
    def patient_id(self) -> str | None:
        return _identifier(self.patient_entity)

    def triple(self) -> tuple[str, str, str]:
        """Subject, relation and object as the sentence has them. One that it lacks is ""."""
        return self._triple

    def to_dict(self) -> dict[str, Any]:
        """A flat row of JSON data, with character offsets into the Doc's text."""
        verb = sorted((self.frame.predicate, *self.frame.particles))
        spaced = (" " * (b.idx > a.idx + len(a)) + b.text for a, b in pairwise(verb))
        end = verb[-1].idx + len(verb[-1])
        return Found(
            frame=None,
            predicate=Phrase(verb[0].text + "".join(spaced), verb[0].idx, end),
            sense=self.frame.sense,
            sentence=_phrase(self.sentence),
            kind=self.kind,
            agent=_side(self.agent, self.agent_term, self.agent_name, self.agent_entity),
            patient=_side(self.patient, self.patient_term, self.patient_name, self.patient_entity),
            recipient=_phrase(self.recipient),
            time=_phrase(self.time),
            place=_phrase(self.place),
            source=_side(self.source, None, self.source_name, None),
            negated=self.negated,
            is_fact=self.is_fact,
            modal=_phrase(self.modal),
            context=self.context,
            governor=None,
            governing_sense=self.governor.sense if self.governor else None,
            score=self.score,
            triple=self._triple,
            sign=self.sign,
            is_cited=self.is_cited,
        ).row()


def on_tokens(doc: Doc, found: Sequence[Found], *, in_bulk: bool) -> list[Statement]:
    """A statement whose predicate a merge has hidden is left out, as its frame is."""
    if not found:
        return []
    offsets = Offsets(doc, in_bulk=in_bulk)

    def span(place: Phrase | Participant) -> Any:
        is_there = place.text is not None
        return Span(doc, *offsets.tokens_touching(place.start, place.end)) if is_there else None

    def named(entity: PlacedEntity | None) -> Span | None:
        if entity is None:
            return None
        tokens = offsets.tokens_touching(entity.start, entity.end)
        return Span(doc, *tokens, entity.label, kb_id=entity.kb_id or 0)

    return [
        Statement(
            frame=frame,
            sentence=span(each.sentence),
            score=each.score,
            agent=span(each.agent),
            patient=span(each.patient),
            agent_entity=named(each.agent.entity),
            patient_entity=named(each.patient.entity),
            agent_term=each.agent.term,
            patient_term=each.patient.term,
            negated=each.negated,
            modal=span(each.modal),
            context=each.context,
            governor=each.governor and frame_at(doc, offsets, *each.governor),
            _triple=each.triple,
            kind=each.kind,
            is_fact=each.is_fact,
            recipient=span(each.recipient),
            time=span(each.time),
            place=span(each.place),
            source=span(each.source),
            agent_name=each.agent.name,
            patient_name=each.patient.name,
            source_name=each.source.name,
            sign=each.sign,
            is_cited=each.is_cited,
        )
        for each in found
        if each.frame and (frame := frame_at(doc, offsets, *each.frame))
    ]


def _phrase(span: Span | None) -> Phrase:
    return NO_PHRASE if span is None else Phrase(span.text, span.start_char, span.end_char)


def _identifier(entity: Span | None) -> str | None:
    return None if entity is None else entity.kb_id_ or None


def _side(
    span: Span | None, term: str | None, name: str | None, entity: Span | None
) -> Participant:
    phrase, placed = _phrase(span), None
    if entity is not None:
        fields = entity.text, entity.label_, entity.kb_id_, long_form_of(entity)
        placed = PlacedEntity(entity.start_char, entity.end_char, *fields, True)
    return Participant(phrase.text, phrase.start, phrase.end, term, name, placed)
