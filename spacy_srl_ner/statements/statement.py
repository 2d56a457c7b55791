"""`Statement`, and its row in a table."""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from spacy.tokens import Span

from ..annotations.frames import Frame

_SIDE_COLUMNS = {"term": str, "entity": str, "label": str, "start": int, "end": int}
# The keys of `Statement.to_dict`, with the types of their values where those are not None.
COLUMNS: dict[str, type] = {
    **dict.fromkeys(("agent", "predicate", "patient", "sense"), str),
    "negated": bool,
    **dict.fromkeys(("modal", "context", "governor"), str),
    "score": float,
    **{
        f"{side}_{name}": kind
        for side in ("agent", "patient")
        for name, kind in _SIDE_COLUMNS.items()
    },
    **dict.fromkeys(("predicate_start", "predicate_end"), int),
    **dict.fromkeys(("subject", "relation", "object", "sentence"), str),
    "sentence_start": int,
}
LATER_COLUMNS: dict[str, type] = {}
_WHOLE_MODALS = {
    "ca": "can",
    "cannot": "can",
    "wo": "will",
    "'ll": "will",
    "'d": "would",
    "sha": "shall",
}
_DIGITS = 4


@dataclass(frozen=True, repr=False)
class Statement:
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

    def __repr__(self) -> str:
        agent, patient = (_text(side) for side in (self.agent, self.patient))
        notes = ", negated" * self.negated + (f", {self.context}" if self.context else "")
        return f"Statement({agent!r}, {self.frame.sense}, {patient!r}{notes})"

    def triple(self) -> tuple[str, str, str]:
        """Subject, relation and object as the sentence has them. One that it lacks is ""."""
        return self._triple

    def to_dict(self) -> dict[str, Any]:
        """A flat row of JSON data, with character offsets into the Doc's text."""
        verb = sorted((self.frame.predicate, *self.frame.particles))
        spaced = (" " * (b.idx > a.idx + len(a)) + b.text for a, b in pairwise(verb))
        modal = None if self.modal is None else self.modal.text.lower().replace("’", "'")
        row = {
            "predicate": verb[0].text + "".join(spaced),
            "sense": self.frame.sense,
            "negated": self.negated,
            "modal": _WHOLE_MODALS.get(modal or "", modal),
            "context": self.context,
            "governor": self.governor.sense if self.governor else None,
            "score": round(self.score, _DIGITS),
            **_side("agent", self.agent, self.agent_entity, self.agent_term),
            **_side("patient", self.patient, self.patient_entity, self.patient_term),
            "predicate_start": verb[0].idx,
            "predicate_end": verb[-1].idx + len(verb[-1]),
            **dict(zip(("subject", "relation", "object"), self._triple, strict=True)),
            "sentence": self.sentence.text,
            "sentence_start": self.sentence.start_char,
        }
        return {name: row[name] for name in COLUMNS}


def _side(name: str, span: Span | None, entity: Span | None, term: str | None) -> dict[str, Any]:
    return {
        name: _text(span),
        f"{name}_term": term,
        f"{name}_entity": _text(entity),
        f"{name}_label": None if entity is None else entity.label_,
        f"{name}_start": None if span is None else span.start_char,
        f"{name}_end": None if span is None else span.end_char,
    }


def _text(span: Span | None) -> str | None:
    return None if span is None else span.text
