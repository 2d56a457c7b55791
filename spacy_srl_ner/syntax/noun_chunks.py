"""`doc.noun_chunks` for English trees of Universal Dependencies, whose labels spaCy's own iterator
does not know."""

from collections.abc import Callable, Iterator
from functools import partial

from spacy.tokens import Doc, Span, Token
from spacy.vocab import Vocab

from .schemes import is_host_parse

Chunks = Iterator[tuple[int, int, int]]

_NOMINAL = ("NOUN", "PROPN", "PRON")
_BEFORE_THE_NOUN = {"det", "det:predet", "amod", "compound", "nummod", "nmod:poss", "nmod:desc"}
_IN_A_NAME = {"flat", "goeswith"}
_INSIDE_A_CHUNK = _BEFORE_THE_NOUN | _IN_A_NAME | {"fixed", "dep"}


def teach_noun_chunks(vocab: Vocab) -> None:
    """Docs that are made with this Vocab from now on have chunks under either scheme."""
    own = vocab.get_noun_chunks
    if getattr(own, "func", None) is not _in_either_scheme:
        vocab.get_noun_chunks = partial(_in_either_scheme, own)


def _in_either_scheme(own: Callable[[Doc | Span], Chunks] | None, text: Doc | Span) -> Chunks:
    # Without a parse, spaCy's iterator has the right error.
    is_theirs = not text.doc.has_annotation("DEP") or is_host_parse(text.doc)
    return own(text) if own and is_theirs else _chunks(text)


def _chunks(text: Doc | Span) -> Chunks:
    """As in spaCy, a chunk is a noun with the words before it, and holds no other chunk."""
    label, found = text.vocab.strings.add("NP"), list[tuple[int, int]]()
    for noun in text:
        if noun.pos_ in _NOMINAL and not _is_a_modifier(noun):
            before = [word.left_edge.i for word in noun.lefts if word.dep_ in _BEFORE_THE_NOUN]
            start, end = min(before, default=noun.i), noun.i + 1
            for word in noun.rights:
                end += word.i == end and word.dep_ in _IN_A_NAME
            while found and found[-1][0] >= start:
                found.pop()
            if not found or found[-1][1] <= start:
                found.append((start, end))
    return ((start, end, label) for start, end in found)


def _is_a_modifier(word: Token) -> bool:
    return word.dep_ in _INSIDE_A_CHUNK and (word.head.pos_ in _NOMINAL or word.dep_ == "fixed")
