"""Gold Docs that began as a model's output, which a person then went over.

A record of format 1 is (1, None) or, where the file kept what the person was shown,

    (1, (whether it was drawn at random, frames, entities))

in the terms of `Findings`.
"""

from collections.abc import Iterable
from typing import NamedTuple

from spacy.tokens import Doc

from .storage import record_fields

FORMAT_VERSION = 1
SENSE_START = -1  # stands for the place of a sense, which has no phrase

_KEY = "spacy_srl_ner.review"

# The predicate's start and end, then an argument's start, end and role, or else a sense.
FrameRow = tuple[int, int, int, int, str]
EntityRow = tuple[int, int, str]


class Findings(NamedTuple):
    """By character."""

    frames: tuple[FrameRow, ...]
    entities: tuple[EntityRow, ...]

    @classmethod
    def of(cls, frames: Iterable[FrameRow], entities: Iterable[EntityRow]) -> "Findings":
        return cls(tuple(sorted(set(frames))), tuple(sorted(set(entities))))


def mark_edited_output(doc: Doc, shown: Findings | None = None, is_random: bool = False) -> None:
    doc.user_data[_KEY] = FORMAT_VERSION, None if shown is None else (is_random, *shown)


def is_edited_output(doc: Doc) -> bool:
    return _KEY in doc.user_data


def _record(doc: Doc) -> tuple | None:
    record = doc.user_data.get(_KEY)
    return record and record_fields(record, "reviews", FORMAT_VERSION)[0]


def shown_in(doc: Doc) -> Findings | None:
    record = _record(doc)
    return Findings(*(tuple(map(tuple, rows)) for rows in record[1:])) if record else None


def is_random_draw(doc: Doc) -> bool:
    return bool((record := _record(doc)) and record[0])
