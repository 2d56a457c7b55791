"""The annotated sentence that readers give, and Docs made of them."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from spacy.tokens import Doc
from spacy.vocab import Vocab

from ..annotations.storage import FrameData, write_frames


@dataclass
class Sentence:
    """Layers that the file lacks are None. Indices count from 0, and a root is its own head."""

    words: list[str]
    spaces: list[bool] | None = None
    tags: list[str] | None = None
    pos: list[str] | None = None
    lemmas: list[str] | None = None
    heads: list[int] | None = None
    deps: list[str] | None = None
    tree: str | None = None  # a bracketed phrase tree, with tags and words
    frames: list[FrameData] = field(default_factory=list)
    opens_paragraph: bool = False


def to_doc(vocab: Vocab, sentences: Sequence[Sentence]) -> Doc:
    """One Doc of these sentences, with each layer that all of them have."""

    def layer(name: str) -> list | None:
        parts = [getattr(sentence, name) for sentence in sentences]
        return None if None in parts else [value for part in parts for value in part]

    heads: list[int] = []
    spaces: list[bool] = []
    starts: list[bool | int | None] = []
    frames = []
    for sentence in sentences:
        offset = len(spaces)
        heads += [head + offset for head in sentence.heads or ()]
        spaces += sentence.spaces or [True] * len(sentence.words)
        starts += [i == 0 for i in range(len(sentence.words))]
        frames += [shift(frame, offset) for frame in sentence.frames]
    is_parsed = layer("heads") is not None and layer("deps") is not None
    doc = Doc(
        vocab,
        words=layer("words"),
        spaces=spaces,
        tags=layer("tags"),
        pos=layer("pos"),
        lemmas=layer("lemmas"),
        heads=heads if is_parsed else None,
        deps=layer("deps") if is_parsed else None,
        sent_starts=None if is_parsed else starts,
    )
    write_frames(doc, frames)
    return doc


def shift(frame: FrameData, offset: int) -> FrameData:
    """The frame with every token index moved."""
    arguments = [
        a._replace(start=a.start + offset, end=a.end + offset, head=a.head + offset)
        for a in frame.arguments
    ]
    return frame._replace(predicate=frame.predicate + offset, arguments=arguments)
