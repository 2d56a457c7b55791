"""Which of a Doc's entities are written out."""

from collections.abc import Sequence

from spacy.tokens import Doc, Span
from spacy.util import filter_spans


def group_keys(doc: Doc, spans_key: str) -> list[str]:
    """The span group, and those of further sets of weights, such as "bio_pubmed" beside "bio"."""
    return sorted(key for key in doc.spans if key == spans_key or key.startswith(f"{spans_key}_"))


def all_entities(doc: Doc, spans_key: str) -> list[tuple[Span, Sequence[str | None]]]:
    """Those of the groups and of `doc.ents`, each once and in text order, with its groups."""
    found: dict[tuple[int, int, str], tuple[Span, list[str]]] = {}
    for key in (*group_keys(doc, spans_key), None):
        for span in doc.ents if key is None else doc.spans[key]:
            _, keys = found.setdefault((span.start, -span.end, span.label_), (span, []))
            if key is not None and key not in keys:
                keys.append(key)
    return [found[place] for place in sorted(found)]


def flat_entities(doc: Doc, spans_key: str) -> list[Span]:
    """For a column of tags: the groups' longest where they overlap, or `doc.ents` without any."""
    keys = group_keys(doc, spans_key)
    return filter_spans([span for key in keys for span in doc.spans[key]] if keys else doc.ents)
