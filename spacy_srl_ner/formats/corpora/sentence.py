"""The annotated sentence that readers give, and Docs made of them."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from spacy.tokens import Doc, Span
from spacy.vocab import Vocab

from ...annotations.phrases import SentenceSyntax, Tree, write_syntax
from ...annotations.referents import set_clusters
from ...annotations.storage import FrameData, mark_partial, write_frames
from .brackets import LabelledSpan, tree_phrases
from .iob import ID_KEY

CELLS_KEY = "spacy_srl_ner.cells"  # where a Doc holds `Sentence.cells` while it is evaluated

_SENTENCES_PER_DOC = 10
_SENTENCES_PER_MARKED_DOC = 1000
_FEATURES = re.compile(r"([^=|]+=[^=|]+(\|[^=|]+=[^=|]+)*)?")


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
    opens_document: str | None = None  # the document's id, which may be empty
    morphs: list[str] | None = None
    chunks: list[LabelledSpan] | None = None
    clauses: list[LabelledSpan] | None = None
    entities: list[LabelledSpan] | None = None
    is_partial: bool = False  # whether it may have predicates that are not marked
    mentions: list[LabelledSpan] | None = None  # of coreference, each labelled with its entity
    cells: Sequence[Sequence[str]] | None = None  # CoNLL-2009's rows as read, up to FILLPRED


def to_doc(vocab: Vocab, sentences: Sequence[Sentence]) -> Doc:
    """One Doc of these sentences. It has a parse if all of them have one."""

    def layer(name: str) -> list[str] | None:
        if all(getattr(sentence, name) is None for sentence in sentences):
            return None
        return [value for s in sentences for value in getattr(s, name) or [""] * len(s.words)]

    heads: list[int] = []
    spaces: list[bool] = []
    starts: list[bool | int | None] = []
    frames = []
    entities = []
    clusters: dict[str, list[tuple[int, int]]] = {}
    for sentence in sentences:
        offset = len(spaces)
        heads += [head + offset for head in sentence.heads or ()]
        spaces += sentence.spaces or [True] * len(sentence.words)
        starts += [i == 0 for i in range(len(sentence.words))]
        frames += [shift(frame, offset) for frame in sentence.frames]
        entities += shift_spans(sentence.entities or (), offset)
        for entity, start, end in shift_spans(sentence.mentions or (), offset):
            clusters.setdefault(entity, []).append((start, end))
    is_parsed = all(map(_is_parsed, sentences))
    morphs = layer("morphs")
    doc = Doc(
        vocab,
        words=layer("words"),
        spaces=spaces,
        tags=layer("tags"),
        pos=layer("pos"),
        lemmas=layer("lemmas"),
        # spaCy holds features only in the form Name=Value.
        morphs=morphs if morphs and all(map(_FEATURES.fullmatch, morphs)) else None,
        heads=heads if is_parsed else None,
        deps=layer("deps") if is_parsed else None,
        sent_starts=None if is_parsed else starts,
    )
    write_frames(doc, frames)
    set_clusters(doc, clusters.values())
    write_syntax(doc, _syntax(sentences))
    if any(sentence.entities is not None for sentence in sentences):
        doc.ents = [Span(doc, start, end, label) for label, start, end in entities]
    if any(sentence.is_partial for sentence in sentences):
        mark_partial(doc)
    if sentences and sentences[0].opens_document:
        doc.user_data[ID_KEY] = sentences[0].opens_document
    return doc


def group_sentences(
    sentences: Iterable[Sentence], size: int | None = None
) -> Iterator[list[Sentence]]:
    """The sentences of each Doc: at most `size`, or else a document, or ten where none is marked.

    Sentences that lack a parse or some of their frames are kept apart from those that do not.
    """
    group: list[Sentence] = []
    limit = size or _SENTENCES_PER_DOC
    for sentence in sentences:
        is_marked = sentence.opens_document is not None
        if group and (is_marked or len(group) >= limit or _kind(sentence) != _kind(group[0])):
            yield group
            group = []
        if is_marked:
            limit = size or _SENTENCES_PER_MARKED_DOC
        group.append(sentence)
    if group:
        yield group


def shift(frame: FrameData, offset: int) -> FrameData:
    """The frame with every token index moved."""
    arguments = [
        a._replace(start=a.start + offset, end=a.end + offset, head=a.head + offset)
        for a in frame.arguments
    ]
    return frame._replace(predicate=frame.predicate + offset, arguments=arguments)


def shift_spans(spans: Iterable[LabelledSpan], offset: int) -> list[LabelledSpan]:
    return [(label, start + offset, end + offset) for label, start, end in spans]


def _syntax(sentences: Iterable[Sentence]) -> Iterator[SentenceSyntax]:
    start = 0
    for sentence in sentences:
        end = start + sum(not word.isspace() for word in sentence.words)
        trees = [Tree(tree_phrases(sentence.tree))] if sentence.tree else []
        # Phrases count words, so they do not fit a sentence that has white space among its own.
        if end - start == len(sentence.words):
            yield SentenceSyntax(start, end, trees, sentence.chunks, sentence.clauses)
        start = end


def _is_parsed(sentence: Sentence) -> bool:
    return sentence.heads is not None and sentence.deps is not None


def _kind(sentence: Sentence) -> tuple[bool, bool]:
    return _is_parsed(sentence), sentence.is_partial
