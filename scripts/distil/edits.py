"""Edits of a labelled sentence after which its labels still hold."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from typing import Self

from spacy.tokens import Doc, Span, Token
from spacy.vocab import Vocab

from spacy_srl_ner.annotations.storage import ArgumentData, FrameData, read_frames
from spacy_srl_ner.formats.corpora.sentence import Sentence, shift
from spacy_srl_ner.syntax.capitals import SMALL_WORDS

from ..names.marked import UNKNOWN, Name, marked_doc

_CLITIC = re.compile(r"n['’]t|['’](s|d|m|ll|re|ve)", re.IGNORECASE)


@dataclass
class Word:
    text: str
    tag: str
    pos: str
    lemma: str
    head: int
    dep: str
    is_spaced: bool = True
    name: str = ""  # the class of the name that it lies in, or UNKNOWN
    opens_name: bool = False

    @classmethod
    def of(cls, token: Token, offset: int) -> Self:
        name = token.ent_type_ if token.ent_iob else UNKNOWN
        syntax = token.tag_, token.pos_, token.lemma_, token.head.i - offset, token.dep_
        return cls(token.text, *syntax, bool(token.whitespace_), name, token.ent_iob_ == "B")


@dataclass
class Labelled:
    words: list[Word]
    frames: list[FrameData]

    @classmethod
    def of(cls, span: Span) -> Self:
        words = [Word.of(token, span.start) for token in span]
        return cls(words, [shift(frame, -span.start) for frame in read_frames(span)])

    @property
    def root(self) -> int:
        return next(i for i, word in enumerate(self.words) if word.head == i)

    def children(self, head: int, *deps: str) -> list[int]:
        """Those with one of these labels, or all."""
        return [
            i
            for i, word in enumerate(self.words)
            if word.head == head != i and (not deps or word.dep in deps)
        ]

    def subtree(self, head: int) -> set[int]:
        return {head}.union(*map(self.subtree, self.children(head)))

    def frame_at(self, predicate: int) -> FrameData | None:
        return next((frame for frame in self.frames if frame.predicate == predicate), None)

    def keep(self, kept: Collection[int]) -> Self:
        """These words alone. One whose head is gone is the root, and an argument needs its head."""
        order = sorted(kept)
        place = {old: new for new, old in enumerate(order)}
        words = []
        for old, following in zip(order, [*order[1:], order[-1] + 1], strict=True):
            word = self.words[old]
            is_spaced = self.words[following - 1].is_spaced
            if word.head in place:
                words.append(replace(word, head=place[word.head], is_spaced=is_spaced))
            else:
                words.append(replace(word, head=place[old], dep="ROOT", is_spaced=is_spaced))

        def clipped(argument: ArgumentData) -> ArgumentData:
            inside = [place[i] for i in range(argument.start, argument.end) if i in place]
            head = place[argument.head]
            return argument._replace(start=inside[0], end=inside[-1] + 1, head=head)

        frames = [
            frame._replace(
                predicate=place[frame.predicate],
                arguments=[clipped(a) for a in frame.arguments if a.head in place],
            )
            for frame in self.frames
            if frame.predicate in place
        ]
        return type(self)(words, frames)

    def insert(self, at: int, word: Word) -> None:
        """`word.head` counts without the new word, which joins no argument at an edge."""

        def moved(i: int) -> int:
            return i + (i >= at)

        self.words.insert(at, word)
        for other in self.words:
            other.head = moved(other.head)
        self.frames = [
            frame._replace(
                predicate=moved(frame.predicate),
                arguments=[
                    a._replace(start=moved(a.start), end=moved(a.end - 1) + 1, head=moved(a.head))
                    for a in frame.arguments
                ],
            )
            for frame in self.frames
        ]

    def splice(self, at: int, phrase: Self, head: int, dep: str) -> None:
        """Insert another's words and frames. `head` counts without them."""
        for i, word in enumerate(phrase.words):
            self.insert(at + i, replace(word, head=0))
        head += len(phrase.words) * (head >= at)
        for i, word in enumerate(phrase.words):
            own = self.words[at + i]
            own.head, own.dep = (head, dep) if word.head == i else (at + word.head, word.dep)
        self.frames += [shift(frame, at) for frame in phrase.frames]

    def recase(self, case: Callable[[str], str]) -> None:
        for word in self.words:
            word.text = case(word.text)

    def capitalise(self) -> None:
        first = self.words[0]
        if first.text.islower():
            first.text = first.text[0].upper() + first.text[1:]


def title_case(text: str) -> str:
    return text if SMALL_WORDS.fullmatch(text) else every_initial(text)


def every_initial(text: str) -> str:
    return text[0].upper() + text[1:] if text.islower() and not _CLITIC.fullmatch(text) else text


def make_doc(vocab: Vocab, sentences: list[Labelled]) -> Doc:
    return marked_doc(vocab, [_as_sentence(sentence) for sentence in sentences])


def _as_sentence(labelled: Labelled) -> Sentence:
    words = labelled.words
    return Sentence(
        [word.text for word in words],
        spaces=[word.is_spaced for word in words],
        tags=[word.tag for word in words],
        pos=[word.pos for word in words],
        lemmas=[word.lemma for word in words],
        heads=[word.head for word in words],
        deps=[word.dep for word in words],
        frames=sorted(labelled.frames, key=lambda frame: frame.predicate),
        entities=_names(words),
    )


def _names(words: list[Word]) -> list[Name]:
    names: list[Name] = []
    for i, word in enumerate(words):
        if names and not word.opens_name and (names[-1][0], names[-1][2]) == (word.name, i):
            names[-1] = word.name, names[-1][1], i + 1
        elif word.name:
            names.append((word.name, i, i + 1))
    return names
