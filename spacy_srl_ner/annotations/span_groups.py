"""The entities of a Doc, gathered from `doc.ents` and from its span groups."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from spacy.attrs import ENT_KB_ID, ENT_TYPE, LENGTH
from spacy.tokens import Doc, Span

from .entities import EXTENSION, entries_in, read_entities
from .excerpts import Excerpt
from .keeping import kept_with_its_doc
from .storage import records_in

# Where `term_boundary` leaves its work for `term_labeler`.
_INTERIM_GROUPS = ("terms", "term_candidates")
_NO_RESULTS = frozenset({"", *_INTERIM_GROUPS})
# Labels of people, organisations and places, as `general_ner` has them.
NAME_CLASSES = {"PERSON": "PERSON", "PER": "PERSON", "ORG": "ORG"}
NAME_CLASSES |= dict.fromkeys(("LOC", "GPE", "FAC"), "LOC")
_COREFERENCE = "coref"  # opens the keys of clusters, by spaCy's convention
_BEGINS, _ENTITY = 3, re.compile(b"\3\1*")  # in spaCy's codes of ENT_IOB

Place = tuple[int, int, str, str]  # characters, label and identifier


class PlacedEntity(NamedTuple):
    """An entity by characters."""

    start: int
    end: int
    text: str
    label: str
    kb_id: str
    long_form: str | None
    is_certain: bool  # false where another program's span group has it, which may hold anything


def our_groups(text: Doc | Span) -> list[str]:
    """The span groups in which this package's components put the entities of the text."""
    keys = {
        entry.group for _, record in records_in(text[:], EXTENSION) for entry in entries_in(record)
    }
    return sorted(keys - _NO_RESULTS)


def entities_in(text: Doc | Span, groups: Iterable[str]) -> list[Span]:
    """Those of `doc.ents` and then of the groups, each once, by start and longest first."""
    doc, whole = text.doc, text[:]
    found: dict[tuple[int, int, int], Span] = {}
    for span in (*doc.ents, *(span for key in groups for span in _span_group(doc, key))):
        if span and whole.start <= span.start and span.end <= whole.end:
            found.setdefault((span.start, -span.end, span.label), span)
    return [found[key] for key in sorted(found, key=lambda key: key[:2])]


def placed_entities(excerpt: Excerpt) -> list[PlacedEntity]:
    """Ours, the host's, and the labelled spans of any other group, such as a `span_ruler`'s."""
    doc, text, base = excerpt.doc, excerpt.text, excerpt.start
    stored = [
        (start, entry)
        for start, record in excerpt.records(EXTENSION)
        for entry in entries_in(record)
        if entry.group not in _NO_RESULTS and text.startswith(entry.text, start - base)
    ]
    ours, places = {entry.group for _, entry in stored}, list[tuple[Place, bool]]()
    readable = set()
    for key in doc.spans.data:
        if key not in _INTERIM_GROUPS and not key.startswith(_COREFERENCE):
            with suppress(IndexError):  # a merge has left the group past the Doc's end
                places += [(place, key in ours) for place in _group_places(excerpt, key)]
                readable.add(key)
    for start, entry in stored:
        if entry.group not in readable:
            places.append(((start, start + len(entry.text), entry.label, entry.kb_id), True))
    if _BEGINS in excerpt.entity_marks:
        places += [(place, True) for place in _ent_places(excerpt)]
    if not places:
        return []
    long_forms = {(start, e.text): e.long_form for start, e in stored if e.long_form}
    found: dict[tuple[int, int, str], PlacedEntity] = {}
    for (start, end, label, kb_id), is_certain in places:
        known = found.get((start, end, label))
        if known is None or (kb_id and not known.kb_id):
            words = text[start - base : end - base]
            long_form = long_forms.get((start, words))
            fields = start, end, words, label, kb_id, long_form, is_certain
            found[start, end, label] = tuple.__new__(PlacedEntity, fields)
    return [found[key] for key in sorted(found)]


def _ent_places(excerpt: Excerpt) -> Iterator[Place]:
    spell, offsets = excerpt.doc.vocab.strings.__getitem__, excerpt.offsets
    labels, kb_ids, lengths = excerpt.tokens.to_array([ENT_TYPE, ENT_KB_ID, LENGTH]).T
    for entity in _ENTITY.finditer(excerpt.entity_marks):
        first, last = entity.start(), entity.end() - 1
        if label := labels.item(first):
            end = offsets.item(last) + lengths.item(last)
            yield offsets.item(first), end, spell(label), spell(kb_ids.item(first))


@kept_with_its_doc
def _orders(doc: Doc) -> dict[str, Any]:
    """By key: the span group, its size, and its spans' starts and numbers in text order."""
    return {}


def _group_places(excerpt: Excerpt, key: str) -> list[Place]:
    """A span group can only be read whole, so its order is kept for the Doc's other Spans."""
    doc, group = excerpt.doc, excerpt.doc.spans[key]
    if isinstance(excerpt.tokens, Doc):
        return [_place(span) for span in group if span.label and len(span)]
    orders = _orders(doc)
    known, size, order = orders.get(key, (None, 0, []))
    if known is not group or size != len(group):
        order = sorted((span.start_char, number) for number, span in enumerate(group))
        orders[key] = group, len(group), order
    start, end = excerpt.start, excerpt.start + len(excerpt.text)
    spans = (group[i] for _, i in order[bisect_left(order, (start,)) : bisect_left(order, (end,))])
    return [_place(s) for s in spans if s.label and start <= s.start_char < s.end_char <= end]


def _place(span: Span) -> Place:
    return span.start_char, span.end_char, span.label_, span.kb_id_


def places_in(doc: Doc, key: str | None) -> list[Place]:
    """Those of a span group, or with None of `doc.ents`."""
    try:
        return list(map(_place, doc.ents if key is None else doc.spans[key]))
    except (IndexError, KeyError):
        return list(map(_place, _span_group(doc, key or "")))


def _span_group(doc: Doc, key: str) -> list[Span]:
    # After retokenize, a group has the right characters but stale token indices. Where those
    # are past the end it cannot be read at all, and Span.as_doc drops it.
    try:
        places = [(s.start_char, s.end_char, s.label, s.kb_id) for s in doc.spans[key]]
    except (IndexError, KeyError):
        return [Span(doc, *entity[:3], kb_id=entity.kb_id) for entity in read_entities(doc, key)]
    return [doc.char_span(*place, alignment_mode="expand") for place in places]
