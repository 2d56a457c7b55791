"""The extensions through which people supply and read trees, chunks and clauses."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import pairwise, zip_longest
from math import isfinite

from spacy.tokens import Doc, Span, Token

from .bracketed import Phrase, format_tree, is_leaf_of, parse_tree
from .chunking import shallow_syntax
from .extensions import offer
from .phrases import SentenceSyntax, Tree, read_syntax, write_syntax

ScoredTrees = Sequence[tuple[str, float]]
_SHALLOW = ("chunks", "clauses")
_WORDS_QUOTED = 8


def name_sentence(number: int, words: Sequence[Token]) -> str:
    """For errors. `number` counts from 0."""
    opening = " ".join(word.text for word in words[:_WORDS_QUOTED])
    return f'sentence {number + 1} ("{opening}{" ..." * (len(words) > _WORDS_QUOTED)}")'


def words_of(doc: Doc) -> list[Token]:
    return [token for token in doc if not token.is_space]


def sentence_ranges(doc: Doc) -> list[tuple[int, int]]:
    """The Doc's sentences, counted in words. A Doc that marks none is one."""
    indices = [word.i for word in words_of(doc)]
    starts = {bisect_left(indices, token.i) for token in doc if token.is_sent_start}
    return list(pairwise(sorted(starts | {0, len(indices)})))


def _get_scored_trees(doc: Doc, max_trees: int | None = None) -> list[ScoredTrees]:
    words = words_of(doc)
    found: list[ScoredTrees] = []
    for start, end, trees, _, _ in read_syntax(doc, max_trees):
        if trees:
            tags, texts = [w.tag_ for w in words[start:end]], [w.text for w in words[start:end]]
            found.append([(format_tree(phrases, tags, texts), score) for phrases, score in trees])
    return found


def _set_scored_trees(doc: Doc, supplied: Iterable[ScoredTrees]) -> None:
    supplied, words = list(supplied), words_of(doc)
    # Where the Doc marks no sentences, each tree takes as many words as it has leaves.
    is_split = len(doc) > 1 and doc.has_annotation("SENT_START")
    ends = [end for _, end in sentence_ranges(doc)] if is_split else None
    sentences, tags = [], []
    start = 0
    for number, scored in enumerate(supplied):
        if start == len(words):
            raise ValueError(f"There are {len(supplied)} trees, and the Doc ends after {number}.")
        own = words[start : ends[number]] if ends else words[start:]
        try:
            trees, own_tags = _read_trees(scored, own, is_whole=is_split)
        except ValueError as error:
            raise ValueError(f"The tree of {name_sentence(number, own)} {error}.") from None
        sentences.append(SentenceSyntax(start, start + len(own_tags), trees))
        tags += own_tags
        start += len(own_tags)
    if supplied and start < len(words):
        raise ValueError(f"There is no tree for {name_sentence(len(supplied), words[start:])}.")
    if not supplied:
        write_syntax(doc, [sentence._replace(trees=()) for sentence in read_syntax(doc)])
        return
    for layer in _SHALLOW:
        if (phrases := _supplied_layer(doc, layer)) is not None:
            sentences = _with_layer(sentences, layer, phrases, words)
    write_syntax(doc, sentences)
    if not doc.has_annotation("TAG"):
        for word, tag in zip(words, tags, strict=True):
            word.tag_ = tag
    if not is_split and not doc.has_annotation("DEP"):
        firsts = {0, *(words[sentence.start].i for sentence in sentences[1:])}
        for token in doc:
            token.is_sent_start = token.i in firsts


def _read_trees(
    scored: ScoredTrees, words: Sequence[Token], is_whole: bool
) -> tuple[list[Tree], list[str]]:
    """One sentence's trees, the best first, and its tags."""
    if not scored or not all(map(_is_scored_tree, scored)):
        raise ValueError("is not a bracket string (in scored_trees, a list of (string, score))")
    trees, best_tags = [], None
    for text, score in sorted(scored, key=lambda pair: -pair[1]):
        try:
            phrases, tags, leaves = parse_tree(text)
        except ValueError as error:
            raise ValueError(f"is malformed: {error}") from None
        best_tags = best_tags or tags
        expected = words if is_whole else words[: len(best_tags)]
        for leaf, word in zip_longest(leaves, expected):
            if leaf is None or word is None:
                raise ValueError(f"has {len(leaves)} leaves for {len(expected)} tokens")
            if not is_leaf_of(leaf, word.text):
                raise ValueError(f"has the leaf {leaf!r} where the token is {word.text!r}")
        trees.append(Tree(phrases, float(score)))
    return trees, best_tags or []


def _is_scored_tree(pair: object) -> bool:
    match pair:
        case (str(), score):
            return hasattr(score, "__float__") and isfinite(score)
    return False


def _get_trees(doc: Doc) -> list[str]:
    return [scored[0][0] for scored in _get_scored_trees(doc, 1)]


def _set_trees(doc: Doc, trees: Iterable[str]) -> None:
    _set_scored_trees(doc, [[(text, 0.0)] for text in ([trees] if type(trees) is str else trees)])


def _get_layer(layer: str, doc: Doc) -> list[Span]:
    words = words_of(doc)
    spans = []
    for sentence in read_syntax(doc, 1):
        own = words[sentence.start : sentence.end]
        phrases = shallow_syntax(sentence, [word.tag_ for word in own])[_SHALLOW.index(layer)]
        spans += [Span(doc, own[a].i, own[b - 1].i + 1, label) for label, a, b in phrases]
    return spans


def _set_layer(layer: str, doc: Doc, spans: Iterable[Span]) -> None:
    words = words_of(doc)
    indices = [word.i for word in words]
    phrases = []
    for span in spans:
        if not isinstance(span, Span) or span.doc is not doc:
            raise TypeError(f"doc._.phrase_{layer} holds Spans of the same Doc, not {span!r}.")
        if layer == "chunks" and not span.label_:
            raise ValueError(f"The chunk {span.text!r} needs a label, such as NP.")
        start, end = bisect_left(indices, span.start), bisect_left(indices, span.end)
        if start < end:
            phrases.append((span.label_ or "S", start, end))
    sentences = read_syntax(doc)
    if sum(sentence.end - sentence.start for sentence in sentences) < len(words):
        known = {sentence[:2]: sentence for sentence in sentences}
        sentences = [known.get(pair) or SentenceSyntax(*pair) for pair in sentence_ranges(doc)]
    write_syntax(doc, _with_layer(sentences, layer, phrases, words))


def _supplied_layer(doc: Doc, layer: str) -> list[Phrase] | None:
    found = [(s.start, getattr(s, layer)) for s in read_syntax(doc, 0)]
    if all(phrases is None for _, phrases in found):
        return None
    return [(label, at + a, at + b) for at, phrases in found for label, a, b in phrases or ()]


def _with_layer(
    sentences: Sequence[SentenceSyntax], layer: str, phrases: list[Phrase], words: list[Token]
) -> list[SentenceSyntax]:
    """Deal a Doc's chunks or clauses out to its sentences."""
    starts = [sentence.start for sentence in sentences]
    dealt: list[list[Phrase]] = [[] for _ in sentences]
    open_ends: list[int] = []
    for label, start, end in sorted(set(phrases), key=lambda phrase: (phrase[1], -phrase[2])):
        number = bisect_right(starts, start) - 1
        first, last = sentences[number][:2]
        open_ends = [other for other in open_ends if other > start]
        overlaps = bool(open_ends) and (layer == "chunks" or end > open_ends[-1])
        if overlaps or end > last:
            text = " ".join(word.text for word in words[start:end])
            raise ValueError(
                f"The {layer[:-1]} {text!r} of {name_sentence(number, words[first:last])} "
                + ("overlaps another." if overlaps else "runs on into the next sentence.")
            )
        open_ends.append(end)
        dealt[number].append((label, start - first, end - first))
    return [
        sentence._replace(chunks=own) if layer == "chunks" else sentence._replace(clauses=own)
        for sentence, own in zip(sentences, dealt, strict=True)
    ]


offer("phrases", Doc, "phrase_trees", _get_trees, _set_trees, at_import=True)
offer("phrases", Doc, "scored_trees", _get_scored_trees, _set_scored_trees, at_import=True)
for _layer in _SHALLOW:
    _accessors = partial(_get_layer, _layer), partial(_set_layer, _layer)
    offer("phrases", Doc, f"phrase_{_layer}", *_accessors, at_import=True)
