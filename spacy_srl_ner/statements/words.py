"""A sentence as a list of words. All rules count positions in it, and a phrase is a `range`."""

import re
from bisect import bisect_left
from collections.abc import Collection, Iterable, Iterator

from spacy.tokens import Span

from . import lexicon as lex

_MARKUP = re.compile(r"\s+|[*_\u00ad\u200b\ufeff]+|</?\w+>")
_HYPHENS = ("-", "‐", "‑")
_EMPHATIC = ("NOT", "NEVER", "AND", "N'T")
_ENDS_A_NOUN_PHRASE = (
    lex.PREPOSITIONS | lex.SUBORDINATORS | lex.RELATIVES | lex.CONJUNCTIONS | lex.FINITE
)


class Words:
    """`words[i]` is the spelling that is looked up in word lists, and "" outside the sentence.

    It is in lower case, except that names such as NO and WHO keep their capitals. The pieces of
    "no-fly" get a tilde, so that they match no function word either.
    """

    def __init__(self, span: Span):
        self.doc = span.doc
        self.tokens = [token for token in span if not _MARKUP.fullmatch(token.text)] or [*span]
        self._indices = [token.i for token in self.tokens]
        self.written = [token.text for token in self.tokens]
        self.lower = [text.lower().replace("’", "'") for text in self.written]
        self._spaced = [bool(token.whitespace_) for token in self.tokens]
        is_shouted = all(text == text.upper() for text in self.written)
        self._keys = [self._key(i, is_shouted) for i in range(len(self))]

    def __len__(self) -> int:
        return len(self.tokens)

    def __getitem__(self, i: int) -> str:
        return self._keys[i] if 0 <= i < len(self._keys) else ""

    def position(self, token_index: int) -> int:
        return min(bisect_left(self._indices, token_index), len(self) - 1)

    def positions(self, span: Span) -> range:
        return range(bisect_left(self._indices, span.start), bisect_left(self._indices, span.end))

    def span(self, phrase: range) -> Span:
        return self.doc[self._indices[phrase[0]] : self._indices[phrase[-1]] + 1]

    def text(self, positions: Iterable[int]) -> str:
        """The words, with a space between any two that do not touch in the Doc."""
        text, previous = "", None
        for i in positions:
            touches = previous == i - 1 and not self._has_gap(i - 1)
            text += self.written[i] if touches or previous is None else f" {self.written[i]}"
            previous = i
        return text

    def says(self, i: int, *wordings: str) -> int:
        """The length of the first wording that starts at `i`, or 0."""
        for wording in wordings:
            parts = wording.split()
            if i >= 0 and self._keys[i : i + len(parts)] == parts:
                return len(parts)
        return 0

    def is_hyphen(self, i: int) -> bool:
        return (
            0 < i < len(self) - 1
            and self.written[i] in _HYPHENS
            and not (self._spaced[i - 1] or self._spaced[i])
        )

    def is_punctuation(self, i: int) -> bool:
        word = self[i]
        return bool(word) and word not in "%&" and (self.tokens[i].is_punct or word in lex.QUOTES)

    def is_content(self, i: int) -> bool:
        """Whether the word can stand between a determiner and its noun, or be that noun."""
        if self.is_hyphen(i) or self[i] == "/":
            return True
        is_function_word = self[i] in _ENDS_A_NOUN_PHRASE or self[i] in lex.NEGATORS
        return bool(self[i]) and not is_function_word and not self.is_punctuation(i)

    def noun_phrase_from(self, start: int, verbs: Collection[int]) -> range:
        stop = start
        while self.is_content(stop) and stop not in verbs:
            if stop > start and self[stop] in lex.ARTICLES | lex.PRONOUNS:
                break
            stop += 1
        return range(start, stop)

    def noun_phrase_until(self, stop: int, verbs: Collection[int]) -> range:
        start = stop
        while self.is_content(start - 1) and start - 1 not in verbs:
            start -= 1
            if self[start] in lex.ARTICLES | lex.PRONOUNS:
                break
        return range(start, stop)

    def outside_brackets(self, phrase: range) -> Iterator[int]:
        """The positions of a phrase, less what its brackets enclose."""
        depth = 0
        for i in phrase:
            if not depth:
                yield i
            depth += self[i] in lex.OPENING_BRACKETS
            depth -= depth > 0 and self[i] in lex.CLOSING_BRACKETS

    def trimmed(self, phrase: range) -> range:
        """Without outer punctuation, except for brackets and quotes that are closed inside."""
        while phrase and self._is_stray(phrase[0], phrase):
            phrase = phrase[1:]
        while phrase and self._is_stray(phrase[-1], phrase):
            phrase = phrase[:-1]
        return phrase

    def _is_stray(self, i: int, phrase: range) -> bool:
        if self[i] == ")":  # its "(" may be inside a token, as in "FLIP(L)"
            text = "".join(self.written[phrase.start : phrase.stop])
            return text.count("(") < text.count(")")
        for marks in (lex.QUOTES, lex.OPENING_BRACKETS | lex.CLOSING_BRACKETS):
            if self[i] in marks:
                return sum(self[k] in marks for k in phrase) % 2 == 1
        return self[i] in lex.BREAKS or self[i] in (".", "!", "?", "•")

    def _has_gap(self, i: int) -> bool:
        between = self.doc[self._indices[i] + 1 : self._indices[i + 1]]
        return self._spaced[i] or any(token.is_space or token.whitespace_ for token in between)

    def _key(self, i: int, is_shouted: bool) -> str:
        text = self.written[i]
        if self.is_hyphen(i - 1) or self.is_hyphen(i) or self.is_hyphen(i + 1):
            return f"~{self.lower[i]}"
        is_name = len(text) > 1 and text.isalpha() and text.isupper() and text not in _EMPHATIC
        return text if is_name and not is_shouted else self.lower[i]
