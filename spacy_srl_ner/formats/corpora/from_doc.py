"""A Doc as the sentences that column formats hold."""

from bisect import bisect_right
from collections.abc import Iterable
from itertools import accumulate, pairwise

from spacy.tokens import Doc, Token

from ...annotations.phrases import SentenceSyntax, read_syntax
from ...annotations.referents import clusters_of
from ...annotations.storage import FrameData, is_partial, read_frames
from ..entities import flat_entities, group_keys
from .brackets import LabelledSpan, build_tree
from .iob import ID_KEY
from .sentence import CELLS_KEY, Sentence, shift, shift_spans

_LAYERS = {"tags": "TAG", "pos": "POS", "lemmas": "LEMMA", "morphs": "MORPH", "deps": "DEP"}


def to_sentences(doc: Doc, spans_key: str = "bio") -> list[Sentence]:
    """White space tokens are left out, and sentences that a frame or a span crosses are joined."""
    words = [token for token in doc if not token.is_space]
    if not words:
        return []
    # The number of words before each token, which turns token indices into word indices.
    before = list(accumulate((not token.is_space for token in doc), initial=0))
    frames = [_on_words(f, before) for f in read_frames(doc) if not doc[f.predicate].is_space]
    entities = _spans_on_words(
        ((s.label_, s.start, s.end) for s in flat_entities(doc, spans_key)),
        before,
    )
    clusters = enumerate(clusters_of(doc), 1)
    mentions = _spans_on_words(((str(n), s.start, s.end) for n, c in clusters for s in c), before)
    heads = [before[_head_word(token)] for token in words] if doc.has_annotation("DEP") else None

    extents = [_extent(frame) for frame in frames] + [span[1:] for span in entities + mentions]
    extents += [(min(i, head), max(i, head) + 1) for i, head in enumerate(heads or ())]
    crossed = {i for start, end in extents for i in range(start + 1, end)}
    marked = {before[token.i] for token in doc if token.is_sent_start}
    starts = sorted((marked | {0}) - crossed - {len(words)})

    layers = {
        name: [_value(token, attribute) for token in words]
        for name, attribute in _LAYERS.items()
        if doc.has_annotation(attribute)
    }
    spaces = [bool(t.whitespace_) or (t.i + 1 < len(doc) and t.nbor().is_space) for t in words]
    has_entities = group_keys(doc, spans_key) or doc.has_annotation("ENT_IOB")
    syntax = {(found.start, found.end): found for found in read_syntax(doc, max_trees=1)}
    sentences = []
    for start, end in pairwise([*starts, len(words)]):
        sentence = Sentence(
            words=[token.text for token in words[start:end]],
            spaces=spaces[start:end],
            heads=heads and [head - start for head in heads[start:end]],
            entities=[] if has_entities else None,
            is_partial=is_partial(doc),
        )
        for name, values in layers.items():
            setattr(sentence, name, values[start:end])
        if len(cells := doc.user_data.get(CELLS_KEY, ())) == len(words):
            sentence.cells = cells[start:end]
        if (start, end) in syntax:
            _add_syntax(sentence, syntax[start, end])
        sentences.append(sentence)
    for frame in frames:
        index = bisect_right(starts, frame.predicate) - 1
        sentences[index].frames.append(shift(frame, -starts[index]))
    for entity in entities:
        index = bisect_right(starts, entity[1]) - 1
        others = sentences[index].entities or []
        sentences[index].entities = others + shift_spans([entity], -starts[index])
    for mention in mentions:
        index = bisect_right(starts, mention[1]) - 1
        others = sentences[index].mentions or []
        sentences[index].mentions = others + shift_spans([mention], -starts[index])
    sentences[0].opens_document = str(doc.user_data.get(ID_KEY, ""))
    return sentences


def _add_syntax(sentence: Sentence, syntax: SentenceSyntax) -> None:
    if syntax.trees:
        sentence.tree = build_tree(syntax.trees[0].phrases, sentence.words, sentence.tags)
    sentence.chunks = None if syntax.chunks is None else list(syntax.chunks)
    sentence.clauses = None if syntax.clauses is None else list(syntax.clauses)


def _value(token: Token, attribute: str) -> str:
    return str(token.morph) if attribute == "MORPH" else getattr(token, f"{attribute.lower()}_")


def _head_word(token: Token) -> int:
    return next((above.i for above in token.ancestors if not above.is_space), token.i)


def _on_words(frame: FrameData, before: list[int]) -> FrameData:
    arguments = [
        a._replace(
            start=before[a.start], end=before[a.end], head=min(before[a.head], before[a.end] - 1)
        )
        for a in frame.arguments
        if before[a.start] < before[a.end]
    ]
    return frame._replace(predicate=before[frame.predicate], arguments=arguments)


def _spans_on_words(spans: Iterable[LabelledSpan], before: list[int]) -> list[LabelledSpan]:
    return [(label, before[a], before[b]) for label, a, b in spans if before[a] < before[b]]


def _extent(frame: FrameData) -> tuple[int, int]:
    return (
        min([frame.predicate, *(argument.start for argument in frame.arguments)]),
        max([frame.predicate + 1, *(argument.end for argument in frame.arguments)]),
    )
