"""`doc._.referents` and `span._.referent`, and their place in `Doc.user_data`.

A mention is a token extension on its head, and again on the head of its apposition or title.
Positions are characters from that token, so it survives whatever a frame does. Format 1 is

    (1, the token's text, ((start, end, first mention's start, its end, name), ...))

with the shortest mention first. Mentions with the same first mention are of one referent.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from spacy.tokens import Doc, Span

from . import syntax
from .excerpts import Excerpt
from .extensions import offer, offer_record
from .frames import DocView
from .keeping import kept_with_its_doc
from .offsets import Offsets
from .storage import extension_keys, record_fields

EXTENSION = "referent_record"
FORMAT_VERSION = 1
CLUSTERS_KEY = "coref_clusters"  # with "_1", "_2" and so on, by spaCy's convention
_SPEAKER = "srl_speaker"  # on the first token
_IN_A_NAME = ("flat", "compound", "goeswith")

Characters = tuple[int, int]


@dataclass(frozen=True, repr=False)
class Referent(DocView):
    """Something that a text mentions: the Spans in text order, and its fullest name or None."""

    mentions: tuple[Span, ...]
    name: str | None

    def __repr__(self) -> str:
        return f"Referent({self.name!r}, {[mention.text for mention in self.mentions]})"

    def to_dict(self) -> dict[str, Any]:
        """JSON data, with character offsets into the Doc's text."""
        mentions = [
            {"text": m.text, "start": m.start_char, "end": m.end_char} for m in self.mentions
        ]
        return {"name": self.name, "mentions": mentions}


def cluster_keys(doc: Doc) -> list[str]:
    return [key for key in doc.spans if key.rpartition("_")[0] == CLUSTERS_KEY]


def clusters_of(doc: Doc) -> list[list[Span]]:
    """Those in the Doc's span groups, whoever left them."""
    return [list(doc.spans[key]) for key in cluster_keys(doc)]


def set_clusters(doc: Doc, clusters: Iterable[Iterable[tuple[int, int]]]) -> None:
    """Replace them. A mention is a range of tokens."""
    for key in cluster_keys(doc):
        del doc.spans[key]
    for number, cluster in enumerate(clusters, 1):
        doc.spans[f"{CLUSTERS_KEY}_{number}"] = [Span(doc, *tokens) for tokens in cluster]


def write_mentions(doc: Doc, mentions: Iterable[tuple[int, str, tuple[Any, ...]]]) -> None:
    """Replace the records. Each mention has its token's place and text, and then its entry."""
    store = doc.user_data
    for key in extension_keys(doc, EXTENSION):
        del store[key]
    for origin, text, entry in mentions:
        known = store.get(key := ("._.", EXTENSION, origin, None))
        store[key] = FORMAT_VERSION, text, (entry, *known[2]) if known else (entry,)


def name_at(doc: Doc, origin: int) -> str | None:
    """That of the shortest mention whose head starts at this character."""
    record = doc.user_data.get(("._.", EXTENSION, origin, None))
    return record and record_fields(record, "referents", FORMAT_VERSION)[1][0][4]


def _entries(excerpt: Excerpt) -> Iterator[tuple[int, Characters, Characters, str | None]]:
    """Each one's token, mention, first mention and name, less the strays of a `Span.as_doc`."""
    for origin, record in excerpt.records(EXTENSION):
        text, entries = record_fields(record, "referents", FORMAT_VERSION)
        if excerpt.text.startswith(text, origin - excerpt.start):
            for start, end, first, last, name in entries:
                yield origin, (origin + start, origin + end), (origin + first, origin + last), name


@kept_with_its_doc
def _index(doc: Doc) -> dict[Characters, tuple[str | None, list[Characters]]]:
    """By first mention: the name and the mentions."""
    found: dict[Characters, tuple[str | None, list[Characters]]] = {}
    for _, mention, first, name in _entries(Excerpt(doc)) if len(doc) else ():
        found.setdefault(first, (name, []))[1].append(mention)
    return found


def _referent(
    doc: Doc, offsets: Offsets, name: str | None, places: Sequence[Characters]
) -> Referent:
    ranges = {offsets.tokens_touching(max(start, 0), end) for start, end in places}
    return Referent(tuple(Span(doc, *tokens) for tokens in sorted(ranges, key=_outer_first)), name)


def _outer_first(tokens: tuple[int, int]) -> tuple[int, int]:
    return tokens[0], -tokens[1]


def referents_of(doc: Doc) -> list[Referent]:
    """In the order of their first mentions."""
    index, offsets = _index(doc), Offsets(doc, in_bulk=True)
    found = (_referent(doc, offsets, *own) for own in index.values())
    return sorted(found, key=lambda own: (own.mentions[0].start, -own.mentions[0].end))


def referent_of(span: Span) -> Referent | None:
    """That of the mention with this span's head. A word of a name stands for the name."""
    if not len(span):
        return None
    excerpt = Excerpt(span)
    entries = list(_entries(excerpt))
    for head in _heads(excerpt, span.start_char, span.end_char) if entries else ():
        own = [
            (abs(end - span.end_char), first) for at, (_, end), first, _ in entries if at == head
        ]
        if own:
            return _referent(
                span.doc, Offsets(span.doc, in_bulk=False), *_index(span.doc)[min(own)[1]]
            )
    return None


def _heads(excerpt: Excerpt, start: int, end: int) -> Iterator[int]:
    """Where the highest words of these characters start, and then the head of their name."""
    for origin, record in excerpt.records(syntax.EXTENSION):
        if not (parse := syntax.read_parse(record, origin - excerpt.start, excerpt.text)):
            continue
        edges = enumerate(zip(parse.starts, parse.ends, strict=True))
        words = [i for i, (first, last) in edges if origin + first < end and origin + last > start]
        for word in words:
            if parse.heads[word] == word or parse.heads[word] not in words:
                yield origin + parse.starts[word]
                while parse.deps[word] in _IN_A_NAME and parse.pos[parse.heads[word]] == "PROPN":
                    if word == (word := parse.heads[word]):
                        break
                    yield origin + parse.starts[word]


def speaker_of(doc: Doc) -> str | None:
    """Who says "I" outside quotations."""
    record = doc.user_data.get(("._.", _SPEAKER, 0, None))
    return record and record_fields(record, "referents", FORMAT_VERSION)[0]


def set_speaker(doc: Doc, name: str | None) -> None:
    if name is not None and not isinstance(name, str):
        raise TypeError(f"A speaker is a name or None, not {type(name).__name__}.")
    doc.user_data["._.", _SPEAKER, 0, None] = FORMAT_VERSION, name or None


offer_record(EXTENSION)
offer_record(_SPEAKER)
offer("referents", Doc, "referents", referents_of)
offer("referents", Span, "referent", referent_of)
offer("referents", Doc, "speaker", speaker_of, set_speaker)
