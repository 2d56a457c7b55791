"""`doc._.relations`, and their place in `Doc.user_data`.

A relation is a token extension on a mention of its subject, with positions in characters from
there, so it survives whatever a frame does. A record of format 1 lists those of one mention:

    (1, ((label, is directed, score, ((start, end) of each sentence, ...), subject, object), ...))

Each of the last two is (identifier, name, label, start, the mention's text). A Doc that was
searched in vain has an empty record.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from spacy.tokens import Doc, Span

from .concepts import Concept, as_concept, stored_concept
from .extensions import offer, offer_record
from .offsets import Offsets, text_of
from .sentences import sentences_over
from .storage import all_records, extension_keys, record_fields

LAYER = "relations"
EXTENSION = "relation_record"
FORMAT_VERSION = 1

POSITIVE, NEGATIVE = "positive_correlation", "negative_correlation"
BIORED_TYPES = (
    *("association", POSITIVE, NEGATIVE, "bind"),
    *("cotreatment", "comparison", "drug_interaction", "conversion"),
)
CID = "CID"  # BC5CDR's one type: the chemical induces the disease


class End(NamedTuple):
    """A concept, and one of its mentions."""

    id: str
    name: str
    label: str
    start: int
    text: str

    @property
    def end(self) -> int:
        return self.start + len(self.text)


class RelationData(NamedTuple):
    """A relation by characters. A corpus gives no score, and evidence only if it relates these
    very mentions, and not their concepts."""

    label: str
    is_directed: bool
    score: float | None
    evidence: Sequence[tuple[int, int]]
    subject: End
    object: End

    @property
    def ends(self) -> tuple[End, End]:
        return self.subject, self.object

    @property
    def is_of_mentions(self) -> bool:
        return self.score is None and bool(self.evidence)


@dataclass(frozen=True, slots=True)
class Relation:
    """What a text says of two concepts.

    subject, object: If it `is_directed`, the subject acts on the object.
    label: Its type, such as "negative_correlation".
    score: The probability that the text relates the two, and that `bio_linker` has linked them
        rightly. None for a corpus's own relations.
    evidence: The sentences that say so, the best first.
    mentions: One of the subject and one of the object, from the best evidence.
    """

    subject: Concept
    object: Concept
    label: str
    is_directed: bool
    score: float | None
    evidence: tuple[Span, ...] = field(repr=False)
    mentions: tuple[Span, ...] = field(repr=False)


def write_relations(doc: Doc, relations: Iterable[RelationData]) -> None:
    """Replace the Doc's relations. All numbers must be Python's own."""
    by_origin = defaultdict(list)
    for label, is_directed, score, evidence, *ends in relations:
        origin = ends[0].start
        places = tuple((start - origin, end - origin) for start, end in evidence)
        moved = ((*own[:3], own.start - origin, own.text) for own in ends)
        by_origin[origin].append((label, is_directed, score, places, *moved))
    _set_records(doc, ((at, (FORMAT_VERSION, tuple(own))) for at, own in by_origin.items()))
    if not by_origin and len(doc):
        _set_records(doc, [(0, (FORMAT_VERSION, ()))])


def has_relations(doc: Doc) -> bool:
    """Whether the Doc says what its relations are, even if there are none."""
    return bool(extension_keys(doc, EXTENSION))


def read_relations(doc: Doc) -> list[RelationData]:
    """The surest first."""
    found = []
    for origin, record in sorted(_get_records(doc), key=lambda pair: pair[0]):
        text = text_of(doc)
        for label, is_directed, score, places, *stored in record_fields(
            record, LAYER, FORMAT_VERSION
        )[0]:
            first, second = (End(*own)._replace(start=origin + own[3]) for own in stored)
            # Span.as_doc also copies the records from outside the span.
            if all(e.start >= 0 and text.startswith(e.text, e.start) for e in (first, second)):
                moved = ((max(origin + a, 0), min(origin + b, len(text))) for a, b in places)
                evidence = [(start, end) for start, end in moved if start < end]
                found.append(RelationData(label, is_directed, score, evidence, first, second))
    return sorted(found, key=lambda relation: -(relation.score or 0))


def relations_of(doc: Doc) -> tuple[Relation, ...]:
    offsets = Offsets(doc, in_bulk=True)

    def span(start: int, end: int, label: str = "", kb_id: str = "") -> Span:
        return Span(doc, *offsets.tokens_touching(start, end), label, kb_id=kb_id)

    def concept(end: End) -> Concept:
        stored = stored_concept(doc, end.start, end.id) or (end.id, None, None, "")
        return as_concept(end.id, end.name, *stored[2:])

    def view(data: RelationData) -> Relation:
        evidence = [span(*place) for place in data.evidence]
        if data.is_of_mentions:
            evidence = sentences_over(evidence[0])
        mentions = tuple(span(own.start, own.end, own.label, own.id) for own in data.ends)
        return Relation(
            concept(data.subject), concept(data.object), *data[:3], tuple(evidence), mentions
        )

    return tuple(map(view, read_relations(doc)))


def _get_records(doc: Doc) -> list[tuple[int, Any]]:
    return [(origin, record) for origin, record in all_records(doc, EXTENSION) if record]


def _set_records(doc: Doc, records: Iterable[Sequence[Any]]) -> None:
    stored = {("._.", EXTENSION, origin, None): record for origin, record in records}
    for key in extension_keys(doc, EXTENSION):
        del doc.user_data[key]
    doc.user_data.update(stored)


offer_record(EXTENSION)
offer(LAYER, Doc, "relations", relations_of)
offer(LAYER, Doc, "relation_records", _get_records, _set_records)  # for Doc.to_json
