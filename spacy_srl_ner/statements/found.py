"""A statement as plain data, and its row in a table."""

from typing import Any, NamedTuple

from ..annotations.span_groups import PlacedEntity
from .sentence import FrameRecord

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


class Phrase(NamedTuple):
    """Some characters of the Doc's text."""

    text: Any = None
    start: Any = None
    end: Any = None


class Participant(NamedTuple):
    text: Any = None
    start: Any = None
    end: Any = None
    term: str | None = None
    name: str | None = None
    entity: PlacedEntity | None = None


NO_PHRASE, NOBODY = Phrase(), Participant()


class Found(NamedTuple):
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
        agent, agent_start, agent_end, agent_term, agent_name, first = self.agent
        patient, patient_start, patient_end, patient_term, patient_name, second = self.patient
        predicate, predicate_start, predicate_end = self.predicate
        (subject, relation, object_), modal = self.triple, self.modal.text
        if modal:
            modal = modal.lower().replace("’", "'")
        return {
            "agent": agent,
            "predicate": predicate,
            "patient": patient,
            "sense": self.sense,
            "negated": self.negated,
            "modal": _WHOLE_MODALS.get(modal, modal),
            "context": self.context,
            "governor": self.governing_sense,
            "score": round(self.score, _DIGITS),
            "agent_term": agent_term,
            "agent_entity": first and first.text,
            "agent_label": first and first.label,
            "agent_start": agent_start,
            "agent_end": agent_end,
            "patient_term": patient_term,
            "patient_entity": second and second.text,
            "patient_label": second and second.label,
            "patient_start": patient_start,
            "patient_end": patient_end,
            "predicate_start": predicate_start,
            "predicate_end": predicate_end,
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
            "agent_name": agent_name,
            "patient_name": patient_name,
            "source_name": self.source.name,
            "agent_id": first and first.kb_id or None,
            "patient_id": second and second.kb_id or None,
            "agent_long_form": first and first.long_form,
            "patient_long_form": second and second.long_form,
            "sign": self.sign,
            "is_cited": self.is_cited,
        }
