"""A statement as plain data, and its row in a table."""

from typing import Any

from ..annotations.span_groups import PlacedEntity
from .sentence import FrameRecord
from .value import Value

ACTION, EVENT, ATTRIBUTE, NOMINAL = KINDS = "action", "event", "attribute", "nominal"

_SIDE_COLUMNS = {"term": str, "entity": str, "label": str, "start": int, "end": int}
# The keys of a row, with the types of their values where those are not None.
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
# Those that came after the first release. In a table they follow all the others.
LATER_COLUMNS: dict[str, type] = {
    "kind": str,
    "is_fact": bool,
    **dict.fromkeys(("recipient", "time", "place", "source"), str),
    **dict.fromkeys(("agent_name", "patient_name", "source_name", "agent_id", "patient_id"), str),
    **dict.fromkeys(("agent_long_form", "patient_long_form"), str),
    "sign": int,
    "is_cited": bool,
}
_WHOLE_MODALS = {"ca": "can", "cannot": "can", "wo": "will", "'ll": "will", "'d": "would"}
_WHOLE_MODALS |= {"sha": "shall"}
_DIGITS = 4


class Phrase(Value, frozen=True):
    """Some characters of the Doc's text."""

    text: Any = None
    start: Any = None
    end: Any = None


class Participant(Value, frozen=True):
    text: Any = None
    start: Any = None
    end: Any = None
    term: str | None = None
    name: str | None = None
    entity: PlacedEntity | None = None


NO_PHRASE, NOBODY = Phrase(), Participant()


class Found(Value, frozen=True):
    frame: FrameRecord | None
    predicate: Phrase  # with its particles, though not the words between
    sense: str | None
    sentence: Phrase
    kind: str
    agent: Participant
    patient: Participant
    recipient: Phrase
    time: Phrase
    place: Phrase
    source: Participant
    negated: bool
    is_fact: bool
    modal: Phrase
    context: str | None
    governor: FrameRecord | None
    governing_sense: str | None
    score: float
    triple: tuple[str, str, str]
    sign: int | None
    is_cited: bool

    def row(self) -> dict[str, Any]:
        agent, patient, predicate, modal = self.agent, self.patient, self.predicate, self.modal.text
        first, second = agent.entity, patient.entity
        subject, relation, object_ = self.triple
        if modal:
            modal = modal.lower().replace("’", "'")
        return {
            "agent": agent.text,
            "predicate": predicate.text,
            "patient": patient.text,
            "sense": self.sense,
            "negated": self.negated,
            "modal": _WHOLE_MODALS.get(modal, modal),
            "context": self.context,
            "governor": self.governing_sense,
            "score": round(self.score, _DIGITS),
            "agent_term": agent.term,
            "agent_entity": first and first.text,
            "agent_label": first and first.label,
            "agent_start": agent.start,
            "agent_end": agent.end,
            "patient_term": patient.term,
            "patient_entity": second and second.text,
            "patient_label": second and second.label,
            "patient_start": patient.start,
            "patient_end": patient.end,
            "predicate_start": predicate.start,
            "predicate_end": predicate.end,
            "subject": subject,
            "relation": relation,
            "object": object_,
            "sentence": self.sentence.text,
            "sentence_start": self.sentence.start,
            "kind": self.kind,
            "is_fact": self.is_fact,
            "recipient": self.recipient.text,
            "time": self.time.text,
            "place": self.place.text,
            "source": self.source.text,
            "agent_name": agent.name,
            "patient_name": patient.name,
            "source_name": self.source.name,
            "agent_id": first and first.kb_id or None,
            "patient_id": second and second.kb_id or None,
            "agent_long_form": first and first.long_form,
            "patient_long_form": second and second.long_form,
            "sign": self.sign,
            "is_cited": self.is_cited,
        }
