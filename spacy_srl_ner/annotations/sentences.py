"""Sentences, also in a Doc that has no sentence boundaries."""

from itertools import pairwise

from spacy.tokens import Span, Token

_SENTENCE_ENDS = frozenset(".!?…。！？")


def starts_sentence(token: Token) -> bool:
    """Punctuation decides where the Doc leaves it open."""
    if token.i == 0 or token.is_sent_start is not None:
        return token.i == 0 or token.is_sent_start
    return token.nbor(-1).text in _SENTENCE_ENDS and not token.is_punct


def whole_sentences(span: Span) -> Span:
    """From the start of the first sentence that the span touches to the end of the last."""
    doc, start, end = span.doc, span.start, span.end
    while not starts_sentence(doc[start]):
        start -= 1
    while end < len(doc) and not starts_sentence(doc[end]):
        end += 1
    return doc[start:end]


def sentences_over(span: Span) -> list[Span]:
    """The whole sentences that the span touches, without white space at their ends."""
    if not len(span):
        return []
    whole = whole_sentences(span)
    cuts = [token.i for token in whole if starts_sentence(token)]
    sentences = (_stripped(span.doc[first:stop]) for first, stop in pairwise([*cuts, whole.end]))
    return [sentence for sentence in sentences if len(sentence)]


def _stripped(span: Span) -> Span:
    while len(span) and span[0].is_space:
        span = span[1:]
    while len(span) and span[-1].is_space:
        span = span[:-1]
    return span
