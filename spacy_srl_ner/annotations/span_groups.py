"""The entities of a Doc, gathered from `doc.ents` and from its span groups."""

from collections.abc import Iterable

from spacy.tokens import Doc, Span

from .entities import EXTENSION, FORMAT_VERSION, read_entities
from .storage import record_fields, records_in

# Where `term_boundary` leaves its work for `term_labeler`.
_INTERIM_GROUPS = ("terms", "term_candidates")


def our_groups(text: Doc | Span) -> list[str]:
    """The span groups in which this package's components put the entities of the text."""
    keys = {
        entry[0]
        for _, record in records_in(text[:], EXTENSION)
        for entry in record_fields(record, "entities", FORMAT_VERSION)[0]
    }
    return sorted(keys - {"", *_INTERIM_GROUPS})


def entities_in(text: Doc | Span, groups: Iterable[str]) -> list[Span]:
    """Those of `doc.ents` and then of the groups, each once, by start and longest first."""
    doc, whole = text.doc, text[:]
    found: dict[tuple[int, int, int], Span] = {}
    for span in (*doc.ents, *(span for key in groups for span in _span_group(doc, key))):
        if span and whole.start <= span.start and span.end <= whole.end:
            found.setdefault((span.start, -span.end, span.label), span)
    return [found[key] for key in sorted(found, key=lambda key: key[:2])]


def all_entities(text: Doc | Span) -> list[Span]:
    """Ours, the host's, and the labelled spans of any other group, such as a `span_ruler`'s."""
    others = [key for key in text.doc.spans if key not in _INTERIM_GROUPS]
    groups = dict.fromkeys([*our_groups(text), *others])
    return [span for span in entities_in(text, groups) if span.label]


def _span_group(doc: Doc, key: str) -> list[Span]:
    # After retokenize, a group has the right characters but stale token indices. Where those
    # are past the end it cannot be read at all, and Span.as_doc drops it.
    try:
        places = [(span.start_char, span.end_char, span.label) for span in doc.spans[key]]
    except (IndexError, KeyError):
        return [Span(doc, start, end, label) for start, end, label, _ in read_entities(doc, key)]
    return [doc.char_span(*place, alignment_mode="expand") for place in places]
