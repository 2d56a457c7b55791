"""Sentences whose names follow the conventions of Universal NER, as far as their corpus tells.

A name has no title, article or possessive. Buildings are places. Nationalities are no names.
"""

from collections.abc import Sequence
from dataclasses import replace

from spacy.tokens import Doc, Span
from spacy.vocab import Vocab

from spacy_srl_ner.formats.corpora.sentence import Sentence, shift_spans, to_doc

from ..text.spacing import natural_words

CLASSES = PERSON, ORG, LOC = "PERSON", "ORG", "LOC"
UNKNOWN = "?"  # the label of words of which a corpus does not say whether they are a name
ARTICLES = ("the", "a", "an")
POSSESSIVES = ("'s", "’s", "'", "’")
# Words in lower case that a name may hold.
JOINERS = ("of", "for", "and", "&", "-", "the", "de", "von", "van", "al", "la", *POSSESSIVES)

Name = tuple[str, int, int]  # label, start and end, as `Sentence.entities` has them


def sentence_of(words: Sequence[str], names: Sequence[Name]) -> Sentence:
    texts, spaces = natural_words(words)
    return Sentence(texts, [*spaces[:-1], True], entities=list(names))


def trimmed(words: Sequence[str], name: Name) -> Name:
    """Without an article, unless its capital is the name's own, and without a person's "'s"."""
    label, start, end = name
    if end - start > 1:
        start += words[start] in ARTICLES or (start == 0 and words[0].lower() in ARTICLES)
    if end - start > 1:
        end -= label == PERSON and words[end - 1] in POSSESSIVES
    return label, start, end


def unknown_capitals(
    words: Sequence[str], names: Sequence[Name], is_open: list[bool]
) -> list[Name]:
    """The open words that lie in no name, with the joiners between two of them."""
    is_free = [True] * len(words)
    for _, start, end in names:
        is_free[start:end] = [False] * (end - start)
    is_open = [a and b for a, b in zip(is_open, is_free, strict=True)]
    found = []
    for i in filter(is_open.__getitem__, range(len(words))):
        end = i + 1
        while end < len(words) and is_free[end] and not is_open[end] and words[end] in JOINERS:
            end += 1
        found.append((UNKNOWN, i, end if end < len(words) and is_open[end] else i + 1))
    return found


def mark_names(doc: Doc, names: Sequence[Name]) -> Doc:
    """Put them in doc.ents, where an unknown word is a missing one."""
    spans = [Span(doc, start, end, label) for label, start, end in names]
    known = [span for span in spans if span.label_ != UNKNOWN]
    doc.set_ents(known, missing=[span for span in spans if span.label_ == UNKNOWN])
    return doc


def marked_doc(vocab: Vocab, sentences: Sequence[Sentence]) -> Doc:
    names, offset = [], 0
    for sentence in sentences:
        names += shift_spans(sentence.entities or (), offset)
        offset += len(sentence.words)
    return mark_names(to_doc(vocab, [replace(s, entities=None) for s in sentences]), names)
