"""`span._.concepts`: what an entity was linked to. The entity's record holds them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from spacy.tokens import Doc, Span

from .entities import (
    FORMAT_VERSION,
    ID_SEPARATOR,
    StoredConcept,
    bare_concepts,
    entries_at,
    entry_of,
    joined_ids,
    long_form_in,
    record_key,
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
) -> Sequence[Any]:
    """What is stored of the entity at these characters. It is empty for another program's.

    With None, any group will do.
    """
    for entry in entries_at(doc, start):
        if spans_key in (entry[0], None) and entry[1] == label and len(entry[2]) == end - start:
            return entry
    return ()


def fix_identifiers(span: Span, identifiers: str) -> None:
    """Tell the linker that these are the entity's, whatever it would find."""
    record = 1, span.end_char - span.start_char, identifiers
    span.doc.user_data["._.", _FIXED, span.start_char, None] = record


def fixed_identifiers(span: Span) -> str | None:
    record = span.doc.user_data.get(("._.", _FIXED, span.start_char, None))
    return record[2] if record and record[1] == span.end_char - span.start_char else None


def write_concepts(doc: Doc, links: Iterable[tuple[Span, Sequence[Any], Concepts]]) -> None:
    """Give spans their concepts, and their identifiers to the same entities in `doc.ents`.

    Each span comes with its entry, which need not be stored yet, and which may lack a long form.
    """
    ids = {}
    for span, entry, concepts in links:
        if not (concepts or span.kb_id or entry[6:]):
            continue
        start, own = span.start_char, (*entry[:5], long_form_in(entry), concepts)
        if (entries := entries_at(doc, start)) and (len(entries) > 1 or entries[0] is not entry):
            set_entries(doc, start, (*(e for e in entries if e[:3] != entry[:3]), own))
        else:
            doc.user_data[record_key(start)] = FORMAT_VERSION, (own,)
        span.kb_id_ = concepts[0][0] if len(concepts) == 1 else joined_ids(concepts)
        ids[start, span.end_char, span.label] = span.kb_id
    for entity in doc.ents if ids else ():
        if (kb_id := ids.get((entity.start_char, entity.end_char, entity.label))) is not None:
            for i in range(entity.start, entity.end):
                doc[i].ent_kb_id = kb_id


def stored_concepts(span: Span, text: str) -> Sequence[Sequence[Any]]:
    """Those of a span with this text. A `kb_id_` that was set since has the last word."""
    kb_id = span.kb_id_
    # Two span groups may hold one entity, and only one of them be linked.
    for entry in (entry_of(span, text), *entries_at(span.doc, span.start_char)):
        if entry[6:] and kb_id == joined_ids(entry[6]):
            return entry[6]
    if kb_id:
        return bare_concepts(kb_id)
    return entry[6] if (entry := entry_of(span, text))[6:] else ()


def concepts_of(span: Span, text: str | None = None) -> tuple[Concept, ...]:
    """`text` is the span's, if it is at hand."""
    return tuple(as_concept(*own) for own in stored_concepts(span, text or span.text))


def stored_concept(doc: Doc, start: int, identifier: str) -> StoredConcept | None:
    """Of any entity that starts at this character."""
    concepts = (own for entry in entries_at(doc, start) if entry[6:] for own in entry[6])
    return next((own for own in concepts if own[0] == identifier), None)


def as_concept(identifier: str, name: str | None, score: float | None, above: str) -> Concept:
    return Concept(identifier, name, score, tuple(above.split(ID_SEPARATOR)) if above else ())


offer_record(_FIXED)
offer(LAYER, Span, "concepts", concepts_of)
