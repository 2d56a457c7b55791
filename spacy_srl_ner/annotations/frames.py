"""`Frame`, `Argument` and the extensions that hand them out."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from operator import index
from typing import Any, Self

from spacy.tokens import Doc, Span, Token

from .extensions import offer
from .frame_dicts import argument_dict, frame_dict, frame_dicts, word_dict
from .offsets import Offsets
from .roles import AUXILIARY_SENSES, is_auxiliary
from .storage import (
    VERB_ROLES,
    ArgumentData,
    FrameData,
    Glosses,
    place_frame,
    read_frames,
    read_glosses,
    write_frames,
    write_glosses,
)

__all__ = ["AUXILIARY_SENSES", "Argument", "Frame", "set_predicates"]


class DocView:
    """A frozen view of a Doc, which like a Span cannot leave it."""

    def __reduce__(self) -> Any:
        name = type(self).__name__
        raise NotImplementedError(
            f"A {name} is a view of its Doc, and cannot be pickled. Use {name.lower()}.to_dict(), "
            "or pickle the Doc."
        )

    def __copy__(self) -> Self:
        return self


@dataclass(frozen=True, repr=False)
class Argument(DocView):
    """A phrase that fills a role. `srl_descriptions` supplies the last two fields."""

    role: str
    span: Span
    head: Token
    score: float = 1.0
    description: str | None = None
    verbnet_roles: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"Argument({self.role}={self.span.text!r})"

    def to_dict(self) -> dict[str, Any]:
        """JSON data, with character offsets into the Doc's text."""
        span, gloss = self.span, (self.description, self.verbnet_roles)
        place = span.text, span.start_char, span.end_char
        return argument_dict(self.role, *place, _token_dict(self.head), self.score, gloss)


@dataclass(frozen=True, repr=False)
class Frame(DocView):
    """A predicate with its arguments. `particles` are its other words, as in "gave it *up*"."""

    predicate: Token
    sense: str | None
    score: float = 1.0
    arguments: tuple[Argument, ...] = ()
    particles: tuple[Token, ...] = ()
    description: str | None = None

    def __repr__(self) -> str:
        verb = " ".join(token.text for token in sorted((self.predicate, *self.particles)))
        parts = [f"{self.sense or 'V'}={verb!r}"]
        parts += [f"{argument.role}={argument.span.text!r}" for argument in self.arguments]
        return f"Frame({', '.join(parts)})"

    @property
    def is_auxiliary(self) -> bool:
        return is_auxiliary(self.sense, bool(self.arguments))

    def get(self, role: str) -> Argument | None:
        """The first argument with this role, if any."""
        return next((argument for argument in self.arguments if argument.role == role), None)

    def to_dict(self) -> dict[str, Any]:
        """JSON data, with character offsets into the Doc's text."""
        words = [_token_dict(token) for token in (self.predicate, *self.particles)]
        arguments = [argument.to_dict() for argument in self.arguments]
        return frame_dict(words, self.sense, self.score, arguments, self.description)


def set_predicates(doc: Doc, predicates: Iterable[Token | int]) -> None:
    """Replace the Doc's frames by bare predicates, for a role labeler to complete.

    doc: The Doc to change.
    predicates: Its Tokens, or their indices.
    """
    indices = {_token_index(doc, predicate) for predicate in predicates}
    write_frames(doc, [FrameData(i) for i in sorted(indices)])


def _token_index(doc: Doc, token: Token | int) -> int:
    if isinstance(token, Token):
        _require_same_doc(doc, token)
        return token.i
    if not hasattr(token, "__index__"):
        raise TypeError(f"A predicate is a Token or a token index, not a {type(token).__name__}.")
    if not -len(doc) <= index(token) < len(doc):
        raise IndexError(f"There is no token {token} in a Doc of {len(doc)} tokens.")
    return index(token) % len(doc)


def _require_same_doc(doc: Doc, part: Token | Span) -> None:
    if part.doc is not doc:
        raise ValueError(f"{part.text!r} belongs to another Doc.")


def _token_dict(token: Token) -> dict[str, Any]:
    return word_dict(token.text, token.idx, token.idx + len(token))


def _from_data(doc: Doc, data: FrameData) -> Frame:
    predicate = doc[data.predicate]
    glosses = read_glosses(predicate, data.sense)
    arguments = []
    verb: set[int] = set()
    for role, start, end, head, score in data.arguments:
        if role in VERB_ROLES:
            verb.update(range(start, end))
        else:
            gloss = glosses.roles.get(role, (None, ()))
            arguments.append(Argument(role, doc[start:end], doc[head], score, *gloss))
    particles = tuple(doc[i] for i in sorted(verb - {data.predicate}))
    return Frame(
        predicate, data.sense, data.score, tuple(arguments), particles, glosses.description
    )


def frame_at(doc: Doc, offsets: Offsets, origin: int, record: Sequence[Any]) -> Frame | None:
    """The frame of a record, whether or not the Doc holds it."""
    data = place_frame(doc, offsets, origin, record)
    return data and _from_data(doc, data)


def _to_data(doc: Doc, frame: Frame) -> FrameData:
    if not isinstance(frame, Frame):
        raise TypeError(f"doc._.frames holds Frame objects, not a {type(frame).__name__}.")
    predicate = _token_index(doc, frame.predicate)
    arguments = _verb_pieces(predicate, {_token_index(doc, token) for token in frame.particles})
    for argument in frame.arguments:
        span, head = argument.span, _token_index(doc, argument.head)
        _require_same_doc(doc, span)
        if not span.start <= head < span.end:
            raise ValueError(f"The head {doc[head].text!r} is outside {argument}.")
        score = float(argument.score)
        arguments.append(ArgumentData(argument.role, span.start, span.end, head, score))
    return FrameData(predicate, frame.sense, arguments, float(frame.score))


def _verb_pieces(predicate: int, particles: set[int]) -> list[ArgumentData]:
    verb = particles | {predicate}
    starts = sorted(i for i in verb if i - 1 not in verb)
    ends = sorted(i + 1 for i in verb if i + 1 not in verb)
    return [
        ArgumentData("V", start, end, predicate)
        if start <= predicate < end
        else ArgumentData("C-V", start, end, start)
        for start, end in zip(starts, ends, strict=True)
        if (start, end) != (predicate, predicate + 1)
    ]


def _from_dict(doc: Doc, offsets: Offsets, data: Mapping[str, Any]) -> Frame:
    def span(part: Mapping[str, Any]) -> Span:
        found = doc[slice(*offsets.tokens_touching(part["start"], part["end"]))]
        if (found.start_char, found.text) != (part["start"], part["text"]):
            raise ValueError(
                f"This Doc has no tokens {part['text']!r} at characters "
                f"{part['start']} to {part['end']}."
            )
        return found

    arguments = tuple(
        Argument(
            part["role"],
            span(part),
            span(part["head"])[0],
            part["score"],
            part.get("description"),
            tuple(part.get("verbnet_roles", ())),
        )
        for part in data["arguments"]
    )
    particles = tuple(span(part)[0] for part in data["particles"])
    predicate = span(data["predicate"])[0]
    return Frame(
        predicate, data["sense"], data["score"], arguments, particles, data.get("description")
    )


def frames_of(text: Doc | Span) -> list[Frame]:
    return [_from_data(text.doc, data) for data in read_frames(text)]


def _set_frames(doc: Doc, frames: Iterable[Frame]) -> None:
    frames = list(frames)
    stored = [_to_data(doc, frame) for frame in frames]
    if len({data.predicate for data in stored}) < len(stored):
        raise ValueError("Two frames have the same predicate, and a token can hold only one.")
    write_frames(doc, stored)
    for frame in frames:
        roles = {
            argument.role: (argument.description, tuple(argument.verbnet_roles))
            for argument in frame.arguments
            if argument.description is not None or argument.verbnet_roles
        }
        if roles or frame.description is not None:
            write_glosses(frame.predicate, frame.sense, Glosses(frame.description, roles))


def _get_frame(token: Token) -> Frame | None:
    return next(iter(frames_of(token.doc[token.i : token.i + 1])), None)


def _set_frame_dicts(doc: Doc, dicts: Iterable[Mapping[str, Any]]) -> None:
    offsets = Offsets(doc, in_bulk=True)
    _set_frames(doc, [_from_dict(doc, offsets, data) for data in dicts])


offer("frames", Doc, "frames", frames_of, _set_frames, at_import=True)
offer("frames", Doc, "frame_dicts", frame_dicts, _set_frame_dicts, at_import=True)
offer("frames", Span, "frames", frames_of, at_import=True)
offer("frames", Token, "frame", _get_frame, at_import=True)
