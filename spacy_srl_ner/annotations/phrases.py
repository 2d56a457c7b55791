"""Phrase trees, chunks and clauses as plain data, and their place in `Doc.user_data`.

As with frames, the data is a token extension, here on a sentence's first word, and positions are
characters from that word's start. A record of format 1 is

    (1, first word, length, phrases, ((score, (index into phrases, ...)), ...), chunks, clauses)

where phrases, chunks and clauses are ((label, start, end), ...), and the last two may be None.
"""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from spacy.attrs import IDX, IS_SPACE, LENGTH
from spacy.tokens import Doc

from .bracketed import Phrase
from .extensions import offer_record
from .storage import extension_keys, record_fields

EXTENSION = "phrase_record"
FORMAT_VERSION = 1

offer_record(EXTENSION)


class Tree(NamedTuple):
    phrases: Sequence[Phrase]  # outer ones first, without the tags
    score: float = 0.0  # a log probability, up to a constant for the sentence


class SentenceSyntax(NamedTuple):
    """Positions count words, which are the tokens other than white space: `start` and `end`
    from the Doc's first word, and those of phrases from the sentence's."""

    start: int
    end: int
    trees: Sequence[Tree] = ()  # the best first
    chunks: Sequence[Phrase] | None = None
    clauses: Sequence[Phrase] | None = None


def write_syntax(doc: Doc, sentences: Iterable[SentenceSyntax]) -> None:
    """Replace the Doc's trees, chunks and clauses. All numbers must be Python's own."""
    indices, starts, ends = _words(doc)

    def on_characters(phrases: Iterable[Phrase] | None, first: int) -> tuple[Phrase, ...] | None:
        if phrases is None:
            return None
        origin = starts[first]
        return tuple(
            (label, starts[first + start] - origin, ends[first + end - 1] - origin)
            for label, start, end in phrases
        )

    records = {}
    for first, end, trees, chunks, clauses in sentences:
        if trees or chunks is not None or clauses is not None:
            # The k best trees share most of their phrases.
            shared: dict[Phrase, int] = {}
            members = tuple(
                (score, tuple([shared.setdefault(phrase, len(shared)) for phrase in phrases]))
                for phrases, score in trees
            )
            records["._.", EXTENSION, starts[first], None] = (
                FORMAT_VERSION,
                doc[indices[first]].text,
                ends[end - 1] - starts[first],
                on_characters(shared, first),
                members,
                on_characters(chunks, first),
                on_characters(clauses, first),
            )
    for key in extension_keys(doc, EXTENSION):
        del doc.user_data[key]
    doc.user_data.update(records)


def read_syntax(doc: Doc, max_trees: int | None = None) -> list[SentenceSyntax]:
    """The sentences that have any syntax, in text order, on the present tokens."""
    keys = sorted(extension_keys(doc, EXTENSION))
    if not keys:
        return []
    indices, starts, ends = _words(doc)

    def on_words(stored: Sequence[Sequence[Any]], origin: int, first: int) -> list[Phrase]:
        # A merged token goes where its first character was, so that phrases still nest.
        return [
            (
                label,
                bisect_left(starts, origin + a) - first,
                bisect_left(starts, origin + b) - first,
            )
            for label, a, b in stored
        ]

    sentences = []
    for key in keys:
        origin, record = key[2], doc.user_data[key]
        if not record:
            continue
        word, length, stored, members, *shallow = record_fields(record, "phrases", FORMAT_VERSION)
        first, end = bisect_left(starts, origin), bisect_left(starts, origin + length)
        # Span.as_doc also copies the records of sentences outside the span.
        if origin < 0 or first == end or origin + length > ends[-1]:
            continue
        found = doc[indices[first]].text
        if starts[first] == origin and not (found.startswith(word) or word.startswith(found)):
            continue
        shared = on_words(stored, origin, first)
        trees = [
            Tree(_filled(map(shared.__getitem__, chosen)), score)
            for score, chosen in members[:max_trees]
        ]
        layers = (None if s is None else _filled(on_words(s, origin, first)) for s in shallow)
        sentences.append(SentenceSyntax(first, end, trees, *layers))
    return sentences


def copy_syntax(source: Doc, target: Doc) -> None:
    """Between Docs of the same text."""
    for key in extension_keys(target, EXTENSION):
        del target.user_data[key]
    target.user_data.update({k: source.user_data[k] for k in extension_keys(source, EXTENSION)})


def _words(doc: Doc) -> tuple[list[int], list[int], list[int]]:
    """Each word's token index, first character and end."""
    starts, lengths, is_space = doc.to_array([IDX, LENGTH, IS_SPACE]).reshape(-1, 3).T
    (words,) = (is_space == 0).nonzero()
    return words.tolist(), starts[words].tolist(), (starts + lengths)[words].tolist()


def _filled(phrases: Iterable[Phrase]) -> list[Phrase]:
    return [phrase for phrase in phrases if phrase[1] < phrase[2]]
