"""Frames as plain data, and their place in `Doc.user_data`.

A frame is a token extension on its predicate, because those survive `Doc.from_docs` and
`Span.as_doc`. Positions are characters from the predicate's start, so they survive
retokenization too. A record of format 1 is

    (1, predicate text, sense, score, predicate score, ((role, start, end, head, score), ...))
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from spacy.attrs import IDX, LENGTH
from spacy.tokens import Doc, Token

EXTENSION = "srl_record"
FORMAT_VERSION = 1
VERB_ROLES = ("V", "C-V")
_PARTIAL_KEY = "spacy_srl_ner.partial"

Token.set_extension(EXTENSION, default=None, force=True)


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


def write_frames(doc: Doc, frames: Iterable[FrameData]) -> None:
    """Replace the Doc's frames. All numbers must be Python's own, not numpy's."""
    for key in _record_keys(doc):
        del doc.user_data[key]
    starts, ends = _character_ranges(doc)
    for predicate, sense, arguments, score, predicate_score in frames:
        origin = starts[predicate]
        stored = [
            (role, starts[start] - origin, ends[end - 1] - origin, starts[head] - origin, certainty)
            for role, start, end, head, certainty in arguments
        ]
        record = (FORMAT_VERSION, doc[predicate].text, sense, score, predicate_score, tuple(stored))
        doc.user_data["._.", EXTENSION, origin, None] = record


def read_frames(doc: Doc) -> list[FrameData]:
    """The Doc's frames in text order, on its present tokens."""
    records = sorted(
        (key[2], doc.user_data[key]) for key in _record_keys(doc) if doc.user_data[key] is not None
    )
    if not records:
        return []
    starts, ends = _character_ranges(doc)
    frames = []
    for origin, record in records:
        if record[0] > FORMAT_VERSION:
            raise ValueError(
                f"This Doc's frames are in format {record[0]}, and this release reads up to "
                f"format {FORMAT_VERSION}. Upgrade spacy-srl-ner."
            )
        _, text, sense, score, predicate_score, stored = record
        predicate = bisect_right(starts, origin) - 1
        # Span.as_doc also copies the records of predicates outside the span.
        if predicate < 0 or not doc[predicate].text.startswith(text, origin - starts[predicate]):
            continue
        arguments = [
            ArgumentData(
                role,
                bisect_right(ends, origin + start),
                bisect_left(starts, origin + end),
                bisect_right(starts, origin + head) - 1,
                certainty,
            )
            for role, start, end, head, certainty in stored
            if origin + start >= 0 and origin + end <= ends[-1]
        ]
        arguments.sort(key=lambda argument: argument.start)
        frames.append(FrameData(predicate, sense, arguments, score, predicate_score))
    return frames


def mark_partial(doc: Doc) -> None:
    """Note that a gold Doc's other predicates are unknown rather than absent."""
    doc.user_data[_PARTIAL_KEY] = True


def is_partial(doc: Doc) -> bool:
    return bool(doc.user_data.get(_PARTIAL_KEY))


def _record_keys(doc: Doc) -> list[Any]:
    return [
        key
        for key in doc.user_data
        if isinstance(key, tuple) and len(key) == 4 and key[1] == EXTENSION
    ]


def _character_ranges(doc: Doc) -> tuple[list[int], list[int]]:
    starts, lengths = doc.to_array([IDX, LENGTH]).T
    return starts.tolist(), (starts + lengths).tolist()
