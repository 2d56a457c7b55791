"""`doc._.entities`, `span._.confidence` and `span._.long_form`, and their place in `Doc.user_data`.

Span extensions are keyed by offsets alone and are lost by `Span.as_doc`, so the data is a token
extension on the entity's first token. A record of format 1 lists the entities that start there:

    (1, ((span group, label, text, confidence, whether we put it in doc.ents), ...))

Format 2 is written only where an entity has a long form, which is then its sixth field. Format 3
is written only where one has concepts, which are its seventh, after a long form that may be None:

    ((identifier, name, score, the identifiers of its ancestors joined by ","), ...)
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple, Self

from spacy.attrs import ENT_IOB, IDX, LENGTH
from spacy.tokens import Doc, Span

from .extensions import offer, offer_record
from .offsets import text_of
from .storage import extension_keys, record_fields

EXTENSION = "entity_record"
FORMAT_VERSION = 3
ID_SEPARATOR = ","

StoredConcept = tuple[str, str | None, float | None, str]

_TAKEN = 1  # the bit that spaCy's codes for I and B share; a blocked token is a B too


class Entry(NamedTuple):
    """An entity as its record has it."""

    group: str  # "" if only a confidence was set
    label: str
    text: str
    confidence: Any  # a float, or None for another program's entity
    is_in_ents: bool
    long_form: str | None = None
    concepts: Sequence[StoredConcept] | None = None  # None until it is linked

    @property
    def kb_id(self) -> str:
        return joined_ids(self.concepts or ())

    def is_of_same_entity(self, other: "Entry") -> bool:
        return (self.group, self.label, self.text) == (other.group, other.label, other.text)

    def stored(self) -> tuple[Any, ...]:
        """In the oldest format that holds it."""
        return self[: 7 if self.concepts is not None else 6 if self.long_form else 5]


class _Unlinked(NamedTuple):
    start: int
    end: int
    label: str
    confidence: float


class EntityData(_Unlinked):
    """An entity by token index, `end` exclusive. All numbers must be Python's own.

    It unpacks and compares as the four fields that recognisers give, without `kb_id`.
    """

    kb_id = ""

    def __new__(cls, start: int, end: int, label: str, confidence: float, kb_id: str = "") -> Self:
        entity = super().__new__(cls, start, end, label, confidence)
        if kb_id:
            entity.kb_id = kb_id
        return entity


def write_entities(
    doc: Doc,
    spans_key: str,
    entities: Sequence[EntityData],
    *,
    set_ents: bool,
    overwrite_ents: bool = False,
    long_forms: Mapping[int, str] | None = None,
) -> None:
    """Replace the span group, and whatever an earlier call for it added to `doc.ents`.

    With `set_ents`, `doc.ents` gains the entities that overlap none already there. With
    `overwrite_ents` too, those that were there give way. `long_forms` go by first token.
    """
    store = doc.user_data
    if store:
        _remove(doc, spans_key)
    spans = [Span(doc, e.start, e.end, e.label, kb_id=e.kb_id or 0) for e in entities]
    doc.spans[spans_key] = spans
    if not spans:
        return
    if set_ents and overwrite_ents:
        _clear_ents(doc, spans)
    text, added = text_of(doc), []
    is_taken = bytearray((doc.to_array(ENT_IOB) & _TAKEN).astype("B") if set_ents else ())
    for span, entity in zip(spans, entities, strict=True):
        start, end, label, confidence = entity
        if is_added := set_ents and is_taken.find(1, start, end) < 0:
            is_taken[start:end] = b"\1" * (end - start)
            added.append(span)
        origin = span.start_char
        entry = spans_key, label, text[origin : span.end_char], confidence, is_added
        key, long_form = record_key(origin), long_forms.get(start) if long_forms else None
        if entity.kb_id or key in store:
            concepts = bare_concepts(span.kb_id_) if entity.kb_id else None
            _append(doc, origin, Entry(*entry, long_form, concepts))
        else:  # as `set_entries` would, which is slow
            store[key] = (2, ((*entry, long_form),)) if long_form else (1, (entry,))
    if added:
        doc.set_ents(added, default="unmodified")


def read_entities(doc: Doc, spans_key: str) -> list[EntityData]:
    """What was written to a span group, on the Doc's present tokens.

    Unlike `doc.spans`, this is right after `retokenize` and `Span.as_doc`.
    """
    return sorted(
        EntityData(span.start, span.end, span.label_, entry.confidence, span.kb_id_)
        for span, entry in stored_spans(doc, spans_key)
    )


def bare_concepts(kb_id: str) -> tuple[StoredConcept, ...]:
    """The concepts of identifiers that someone else gave."""
    return tuple((own, None, None, "") for own in kb_id.split(ID_SEPARATOR) if own)


def joined_ids(concepts: Sequence[Sequence[Any]]) -> str:
    return ID_SEPARATOR.join([concept[0] for concept in concepts])


def _clear_ents(doc: Doc, spans: Sequence[Span]) -> None:
    """Take out of `doc.ents`, whole, each entity that overlaps one of the spans."""
    covered = {i for span in spans for i in range(span.start, span.end)}
    covered.update(*(r for e in doc.ents if not covered.isdisjoint(r := range(e.start, e.end))))
    doc.set_ents([], outside=[doc[i : i + 1] for i in covered], default="unmodified")


def record_key(start: int) -> tuple[str, str, int, None]:
    return "._.", EXTENSION, start, None


def entries_in(record: Sequence[Any]) -> list[Entry]:
    (stored,) = record_fields(record, "entities", FORMAT_VERSION)
    return [Entry(*fields) for fields in stored]


def entries_at(doc: Doc, start: int) -> Sequence[Entry]:
    record = doc.user_data.get(record_key(start))
    return () if record is None else entries_in(record)


def set_entries(doc: Doc, start: int, entries: Sequence[Entry]) -> None:
    stored = tuple(map(Entry.stored, entries))
    doc.user_data[record_key(start)] = max(map(len, stored)) - 4, stored  # a field a format


def _append(doc: Doc, start: int, entry: Entry) -> None:
    set_entries(doc, start, (*entries_at(doc, start), entry))


def _record_starts(doc: Doc) -> list[int]:
    return [start for _, _, start, _ in extension_keys(doc, EXTENSION)]


def stored_spans(doc: Doc, spans_key: str | None) -> Iterator[tuple[Span, Entry]]:
    """The entities of a span group, or with None those of all."""
    starts = _record_starts(doc)
    if not starts or not len(doc):
        return
    text = text_of(doc)
    firsts, lengths = doc.to_array([IDX, LENGTH]).T.astype(int)
    for start in starts:
        for entry in entries_at(doc, start):
            is_wanted = entry.group == spans_key or (spans_key is None and entry.group)
            # Span.as_doc also copies the records of entities outside the span.
            if is_wanted and start >= 0 and text.startswith(entry.text, start):
                first = (firsts + lengths).searchsorted(start, "right")
                end = firsts.searchsorted(start + len(entry.text))
                yield Span(doc, first, end, entry.label, kb_id=entry.kb_id or 0), entry


def _remove(doc: Doc, spans_key: str) -> None:
    starts = _record_starts(doc)
    if not starts:
        return
    ours = {(s.start, s.end, s.label) for s, e in stored_spans(doc, spans_key) if e.is_in_ents}
    if stale := [ent for ent in doc.ents if (ent.start, ent.end, ent.label) in ours]:
        doc.set_ents([], missing=stale, default="unmodified")
    for start in starts:
        others = [entry for entry in entries_at(doc, start) if entry.group != spans_key]
        del doc.user_data[record_key(start)]
        for entry in others:
            _append(doc, start, entry)


def _get_entities(doc: Doc) -> tuple[Span, ...]:
    """Every entity that a component of ours wrote, in text order. Each Span keeps its Doc alive."""
    found = {(s.start, s.end, s.label_): s for s, _ in stored_spans(doc, None)}
    return tuple(found[place] for place in sorted(found))


def stored_details(span: Span, text: str) -> tuple[float | None, str | None]:
    """The confidence and the long form of a span with this text."""
    entry = entry_of(span, text)
    return (entry.confidence, entry.long_form) if entry else (None, None)


def entry_of(span: Span, text: str) -> Entry | None:
    if not text:
        return None
    doc, start, label = span.doc, span.start_char, span.label_
    entries = entries_at(doc, start)
    if entries and entries[-1].text == text and entries[-1].label == label:
        return entries[-1]
    last = doc[span.end - 1]
    # After a merge, an entity can start and end inside the span's outer tokens.
    for offset in range(len(doc[span.start])):
        for entry in reversed(entries_at(doc, start + offset)):
            ends_in_last = offset + len(entry.text) > len(text) - len(last)
            if entry.label == label and ends_in_last and text.startswith(entry.text, offset):
                return entry
    return None


def confidence_of(span: Span) -> float | None:
    return stored_details(span, span.text)[0]


def long_form_of(span: Span) -> str | None:
    """What the text defines this entity as short for."""
    return stored_details(span, span.text)[1]


def _set_confidence(span: Span, confidence: float | None) -> None:
    value = None if confidence is None else float(confidence)
    entries = entries_at(span.doc, span.start_char)
    matches = [(entry.label, entry.text) == (span.label_, span.text) for entry in entries]
    span.doc.user_data.pop(record_key(span.start_char), None)
    for entry, is_match in zip(entries, matches, strict=True):
        _append(span.doc, span.start_char, entry._replace(confidence=value) if is_match else entry)
    if not any(matches):
        _append(span.doc, span.start_char, Entry("", span.label_, span.text, value, False))


offer_record(EXTENSION)
offer("entities", Doc, "entities", _get_entities, at_import=True)
offer("entities", Span, "long_form", long_form_of, at_import=True)
offer("entities", Span, "confidence", confidence_of, _set_confidence, at_import=True)
