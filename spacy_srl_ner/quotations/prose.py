"""A Doc's sentences and paragraphs, found by character."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..statements.sentence import Sentence
from .marks import paragraph_starts

Range = tuple[int, int]  # characters of the Doc's text


class Word(NamedTuple):
    sentence: Sentence
    at: int

    @property
    def start(self) -> int:
        return self.sentence.tree.origin + self.sentence.tree.starts[self.at]

    @property
    def end(self) -> int:
        return self.sentence.tree.origin + self.sentence.tree.ends[self.at]

    @property
    def lemma(self) -> str:
        return self.sentence.tree.lemmas[self.at].lower()

    @property
    def is_pronoun(self) -> bool:
        return self.sentence.tree.pos[self.at] == "PRON"


class Run(NamedTuple):
    """Neighbouring words of one sentence."""

    sentence: Sentence
    words: range

    @property
    def range(self) -> Range:
        return Word(self.sentence, self.words[0]).start, Word(self.sentence, self.words[-1]).end


class Prose:
    def __init__(self, text: str, sentences: Sequence[Sentence]):
        self.text, self.sentences = text, sentences
        self._paragraphs = [*paragraph_starts(text), len(text)]
        self._ends = [each.tree.origin + each.tree.ends[-1] for each in sentences]

    def paragraph_at(self, place: int) -> Range:
        following = bisect_right(self._paragraphs, place, hi=len(self._paragraphs) - 1)
        return self._paragraphs[following - 1], self._paragraphs[following]

    def is_in_a_word(self, place: int) -> bool:
        return next(self._runs(place, place + 1), None) is not None

    def runs(self, start: int, end: int, *, backwards: bool = False) -> Iterator[Run]:
        """The words that touch these characters, by sentence, less those that are only marks."""
        for run in self._runs(start, end, backwards):
            text = run.sentence.tree.wording(run.words)
            if any(map(str.isalnum, text)):
                yield run

    def _runs(self, start: int, end: int, backwards: bool = False) -> Iterator[Run]:
        first, last = bisect_right(self._ends, start), bisect_left(self._ends, end)
        numbers = range(first, min(last + 1, len(self._ends)))
        for number in reversed(numbers) if backwards else numbers:
            sentence, origin = self.sentences[number], self.sentences[number].tree.origin
            # The tree of a list's item starts with the words of its lead.
            own = max(start, self._ends[number - 1] if number else 0)
            if words := sentence.tree.words_over(own - origin, end - origin):
                yield Run(sentence, words)
