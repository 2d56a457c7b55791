"""Frames as plain data, and their place in `Doc.user_data`.

A frame is a token extension on its predicate, because those survive `Doc.from_docs` and
`Span.as_doc`. Positions are characters from the predicate's start, so they survive
retokenization too. A record of format 1 is

    (1, predicate text, sense, score, predicate score, ((role, start, end, head, score), ...))

Descriptions are a second extension on the same token:

    (1, sense, description, ((role, description, (VerbNet role, ...)), ...))
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from operator import itemgetter
from typing import Any, NamedTuple

from spacy.tokens import Doc, Span, Token

from .extensions import offer_record
from .offsets import Offsets, character_ranges

EXTENSION = "srl_record"
FORMAT_VERSION = 1
VERB_ROLES = ("V", "C-V")
_GLOSSES = "srl_glosses"
_NO_FRAMES = "srl_no_frames"  # on the first token, since Doc.from_docs warns about other data
_START = itemgetter(1)  # of a stored argument
_NAME, _PLACE = 1, 2  # in spaCy's key of a token extension
_PARTIAL_KEY = "spacy_srl_ner.partial"

offer_record(EXTENSION)
offer_record(_GLOSSES)


class ArgumentData(NamedTuple):
    """An argument by token index, `end` exclusive. Head-only corpora give one-token spans."""

    role: str
    start: int
    end: int
    head: int
    score: float = 1.0


class FrameData(NamedTuple):
    """A frame by token index.

    `sense` is None until a role labeler has run. `arguments` include the C-V pieces of a
    phrasal verb, and a V where that covers more than the predicate token.
    """

    predicate: int
    sense: str | None = None
    arguments: Sequence[ArgumentData] = ()
    score: float = 1.0
    predicate_score: float = 1.0


class PlacedFrame(NamedTuple):
    """A frame by characters, as many are written at once. It ends in the fields of its record."""

    doc: int  # its number in the batch
    origin: int  # where the predicate starts
    text: str
    sense: str | None
    score: float
    predicate_score: float
    arguments: tuple[Any, ...]


class Glosses(NamedTuple):
    """What a sense means, and for each role its description and VerbNet roles."""

    description: str | None
    roles: Mapping[str, tuple[str | None, tuple[str, ...]]]


# Their own constructors are slow.
_new_argument, _new_frame = partial(tuple.__new__, ArgumentData), partial(tuple.__new__, FrameData)
new_placed_frame = partial(tuple.__new__, PlacedFrame)
NO_GLOSSES = Glosses(None, {})


def write_frames(doc: Doc, frames: Iterable[FrameData]) -> None:
    """Replace the Doc's frames. All numbers must be Python's own, not numpy's."""
    frames, placed = list(frames), []
    starts, ends = character_ranges(doc) if frames else ([], [])
    for predicate, sense, arguments, score, predicate_score in frames:
        origin, text = starts[predicate], doc[predicate].text
        stored = [
            (role, starts[start] - origin, ends[end - 1] - origin, starts[head] - origin, certainty)
            for role, start, end, head, certainty in arguments
        ]
        placed.append(PlacedFrame(0, origin, text, sense, score, predicate_score, tuple(stored)))
    write_placed([doc], placed)


def write_placed(docs: Sequence[Doc], frames: Sequence[PlacedFrame]) -> None:
    """Replace the frames of several Docs."""
    stores = [doc.user_data for doc in docs]
    for doc, store in zip(docs, stores, strict=True):
        for key in extension_keys(doc, EXTENSION, _GLOSSES, _NO_FRAMES) if store else ():
            del store[key]
    for number, origin, text, sense, score, predicate_score, arguments in frames:
        record = FORMAT_VERSION, text, sense, score, predicate_score, arguments
        stores[number]["._.", EXTENSION, origin, None] = record
    for number in set(range(len(docs))).difference([frame.doc for frame in frames]):
        stores[number]["._.", _NO_FRAMES, 0, None] = True


def read_frames(text: Doc | Span, offsets: Offsets | None = None) -> list[FrameData]:
    """The frames whose predicate is in the Doc or Span, in text order, on the present tokens.

    Indices count from the start of the Doc. A Span costs only as much as it is long.
    """
    doc, is_whole = text.doc, isinstance(text, Doc)
    if is_whole:
        records = sorted(all_records(doc, EXTENSION), key=itemgetter(0))
    else:
        records = records_in(text, EXTENSION)
    if not records:
        return []
    offsets = offsets or Offsets(doc, in_bulk=is_whole)
    frames: list[FrameData] = []
    for origin, record in records:
        frame = place_frame(doc, offsets, origin, record) if record else None
        if frame is None:
            continue
        if frames and frames[-1].predicate == frame.predicate:  # two predicates were merged
            frame = max(frames.pop(), frame, key=lambda rival: len(rival.arguments))
        frames.append(frame)
    return frames


def was_searched(doc: Doc) -> bool:
    """Whether frames were ever written to the Doc, even if there were none."""
    return bool(extension_keys(doc, EXTENSION, _NO_FRAMES))


def write_glosses(predicate: Token, sense: str | None, glosses: Glosses) -> None:
    roles = tuple((role, *gloss) for role, gloss in glosses.roles.items())
    record = FORMAT_VERSION, sense, glosses.description, roles
    predicate.doc.user_data["._.", _GLOSSES, predicate.idx, None] = record


def read_glosses(predicate: Token, sense: str | None) -> Glosses:
    for _, record in records_in(predicate.doc[predicate.i : predicate.i + 1], _GLOSSES):
        described, description, roles = record_fields(record, "frames", FORMAT_VERSION)
        if described == sense:
            return Glosses(description, {role: (text, tuple(vn)) for role, text, vn in roles})
    return NO_GLOSSES


def has_glosses(doc: Doc) -> bool:
    return bool(extension_keys(doc, _GLOSSES))


def mark_partial(doc: Doc) -> None:
    """Note that a gold Doc's other predicates are unknown rather than absent."""
    doc.user_data[_PARTIAL_KEY] = True


def is_partial(doc: Doc) -> bool:
    return bool(doc.user_data.get(_PARTIAL_KEY))


def marks_only_heads(gold: Sequence[Doc]) -> bool:
    arguments = (a for doc in gold for frame in read_frames(doc) for a in frame.arguments)
    has_spans = any(a.end - a.start > 1 and a.role not in VERB_ROLES for a in arguments)
    return not has_spans and any(doc.has_annotation("DEP") for doc in gold)


def extension_keys(doc: Doc, *extensions: str) -> list[Any]:
    return [
        key
        for key in doc.user_data
        if isinstance(key, tuple) and len(key) == 4 and key[_NAME] in extensions
    ]


def all_records(doc: Doc, extension: str) -> list[tuple[int, Any]]:
    """Each after the character that it is stored at."""
    return [
        (key[_PLACE], record)
        for key, record in doc.user_data.items()
        if type(key) is tuple and len(key) == 4 and key[_NAME] == extension
    ]


def records_by_extension(doc: Doc) -> dict[str, list[tuple[int, Any]]]:
    """`all_records` of every extension at once, less any that a user has set to nothing."""
    found = defaultdict(list)
    for key, record in doc.user_data.items():
        if type(key) is tuple and len(key) == 4 and record is not None:
            found[key[_NAME]].append((key[_PLACE], record))
    return found


def record_fields(record: Sequence[Any], layer: str, newest: int) -> Sequence[Any]:
    """What follows a stored record's format version, which must not be above `newest`."""
    if record[0] > newest:
        raise ValueError(
            f"This Doc's {layer} are in format {record[0]}, and this release reads up to "
            f"format {newest}. Upgrade spacy-srl-ner."
        )
    return record[1:]


def records_in(span: Span, extension: str) -> list[tuple[int, Any]]:
    # Every character is tried, because a merge leaves records in the middle of a token.
    find = span.doc.user_data.get
    return [
        (origin, record)
        for origin in range(span.start_char, span.end_char)
        if (record := find(("._.", extension, origin, None)))
    ]


def place_frame(doc: Doc, offsets: Offsets, origin: int, record: Sequence[Any]) -> FrameData | None:
    """The record on the Doc's tokens, unless it strayed in from outside a `Span.as_doc`."""
    text, sense, score, predicate_score, stored = record_fields(record, "frames", FORMAT_VERSION)
    if origin < 0 or origin + len(text) > offsets.length:
        return None
    predicate, stop = offsets.tokens_touching(origin, origin + len(text))
    if predicate == stop:
        return None
    found = doc[predicate].text if stop == predicate + 1 else doc[predicate:stop].text
    if not found.startswith(text, origin - offsets.start(predicate)):
        return None
    arguments, taken = [], {predicate}
    ended_by, started_by, length = offsets.ended_by, offsets.started_by, offsets.length
    for role, start, end, head, certainty in sorted(stored, key=_START):
        start, end = origin + start, origin + end
        if start < 0 or end > length:
            continue
        first, stop = ended_by(start), started_by(end - 1)
        # A token merged across a boundary goes to the predicate, or else to its first argument.
        if first in taken and role != "V" and offsets.start(first) < start:
            first += 1
        if stop - 1 in taken and role != "V" and offsets.end(stop - 1) > end:
            stop -= 1
        if first < stop:
            taken.add(first)
            taken.add(stop - 1)
            head = started_by(origin + head, first + 1, stop) - 1  # the nearest inside the span
            arguments.append(_new_argument((role, first, stop, head, certainty)))
    return _new_frame((predicate, sense, arguments, score, predicate_score))
