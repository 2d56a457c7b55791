"""`span._.concepts`: what an entity was linked to. The entity's record holds them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from spacy.tokens import Doc, Span

from .entities import (
    ID_SEPARATOR,
    Entry,
    StoredConcept,
    bare_concepts,
    entries_at,
    entry_of,
    set_entries,
)
from .extensions import offer, offer_record

LAYER = "concepts"
_FIXED = "fixed_identifiers"  # on an entity's first token: (1, its length, its identifiers)

Concepts = tuple[StoredConcept, ...]


@dataclass(frozen=True, slots=True)
class Concept:
    """An entry of a vocabulary.

    id: A Bioregistry CURIE, such as "mesh:D002289".
    name: Its preferred name. None if only `kb_id_` was set, and not by `bio_linker`.
    score: The probability that the link is right, or None as above.
    ancestors: The identifiers above it in MeSH's trees, the taxonomy or an ontology.
    """

    id: str
    name: str | None
    score: float | None
    ancestors: tuple[str, ...] = field(default=(), repr=False)

    def is_a(self, identifier: str) -> bool:
        """Whether this is that concept, or lies below it."""
        return identifier == self.id or identifier in self.ancestors


def entry_in_group(
    doc: Doc, spans_key: str | None, start: int, end: int, label: str
) -> Entry | None:
    """What is stored of the entity at these characters. It is None for another program's.

    With None, any group will do.
    """
    for entry in entries_at(doc, start):
        is_there = entry.label == label and len(entry.text) == end - start
        if is_there and spans_key in (entry.group, None):
            return entry
    return None


def fix_identifiers(span: Span, identifiers: str) -> None:
    """Tell the linker that these are the entity's, whatever it would find."""
    record = 1, span.end_char - span.start_char, identifiers
    span.doc.user_data["._.", _FIXED, span.start_char, None] = record


def fixed_identifiers(span: Span) -> str | None:
    key = "._.", _FIXED, span.start_char, None
    _, length, identifiers = span.doc.user_data.get(key) or (1, 0, None)
    return identifiers if length == span.end_char - span.start_char else None


def write_concepts(doc: Doc, links: Iterable[tuple[Span, Entry, Concepts]]) -> None:
    """Give spans their concepts, and their identifiers to the same entities in `doc.ents`.

    Each span comes with its entry, which need not be stored yet.
    """
    ids = {}
    for span, entry, concepts in links:
        if not (concepts or span.kb_id or entry.concepts is not None):
            continue
        start, linked = span.start_char, entry._replace(concepts=concepts)
        others = [e for e in entries_at(doc, start) if not e.is_of_same_entity(entry)]
        set_entries(doc, start, (*others, linked))
        span.kb_id_ = linked.kb_id
        ids[start, span.end_char, span.label] = span.kb_id
    for entity in doc.ents if ids else ():
        if (kb_id := ids.get((entity.start_char, entity.end_char, entity.label))) is not None:
            for i in range(entity.start, entity.end):
                doc[i].ent_kb_id = kb_id


def stored_concepts(span: Span, text: str) -> Sequence[Sequence[Any]]:
    """Those of a span with this text. A `kb_id_` that was set since has the last word."""
    kb_id, own = span.kb_id_, entry_of(span, text)
    # Two span groups may hold one entity, and only one of them be linked.
    for entry in (own, *entries_at(span.doc, span.start_char)):
        if entry and entry.concepts is not None and kb_id == entry.kb_id:
            return entry.concepts
    return bare_concepts(kb_id) if kb_id or not own else own.concepts or ()


def concepts_of(span: Span, text: str | None = None) -> tuple[Concept, ...]:
    """`text` is the span's, if it is at hand."""
    return tuple(as_concept(*own) for own in stored_concepts(span, text or span.text))


def stored_concept(doc: Doc, start: int, identifier: str) -> StoredConcept | None:
    """Of any entity that starts at this character."""
    concepts = (own for entry in entries_at(doc, start) for own in entry.concepts or ())
    return next((own for own in concepts if own[0] == identifier), None)


def as_concept(identifier: str, name: str | None, score: float | None, above: str) -> Concept:
    return Concept(identifier, name, score, tuple(above.split(ID_SEPARATOR)) if above else ())


offer_record(_FIXED)
offer(LAYER, Span, "concepts", concepts_of)
