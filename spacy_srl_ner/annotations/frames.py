"""`Frame`, `Argument` and the extensions that hand them out."""

from collections.abc import Iterable
from dataclasses import dataclass

from spacy.tokens import Doc, Span, Token

from .storage import VERB_ROLES, FrameData, read_frames, write_frames

AUXILIARY_SENSES = frozenset({"be.03", "become.03", "do.01", "get.24", "have.01"})


@dataclass(frozen=True)
class Argument:
    role: str
    span: Span
    head: Token
    score: float


@dataclass(frozen=True)
class Frame:
    predicate: Token
    sense: str | None
    score: float
    arguments: tuple[Argument, ...]

    @property
    def is_auxiliary(self) -> bool:
        return self.sense in AUXILIARY_SENSES

    def get(self, role: str) -> Argument | None:
        """The first argument with this role, if any."""
        return next((argument for argument in self.arguments if argument.role == role), None)


def set_predicates(doc: Doc, predicates: Iterable[Token | int]) -> None:
    """Replace the Doc's frames by bare predicates, for a role labeler to complete."""
    indices = {token.i if isinstance(token, Token) else doc[token].i for token in predicates}
    write_frames(doc, [FrameData(index) for index in sorted(indices)])


def _build(doc: Doc, data: FrameData) -> Frame:
    arguments = tuple(
        Argument(role, doc[start:end], doc[head], score)
        for role, start, end, head, score in data.arguments
        if role not in VERB_ROLES
    )
    return Frame(doc[data.predicate], data.sense, data.score, arguments)


def _doc_frames(doc: Doc) -> list[Frame]:
    return [_build(doc, data) for data in read_frames(doc)]


def _span_frames(span: Span) -> list[Frame]:
    inside = (data for data in read_frames(span.doc) if span.start <= data.predicate < span.end)
    return [_build(span.doc, data) for data in inside]


def _token_frame(token: Token) -> Frame | None:
    return next(iter(_span_frames(token.doc[token.i : token.i + 1])), None)


Doc.set_extension("frames", getter=_doc_frames, force=True)
Span.set_extension("frames", getter=_span_frames, force=True)
Token.set_extension("frame", getter=_token_frame, force=True)
