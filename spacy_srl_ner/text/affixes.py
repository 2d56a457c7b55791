"""The tokenizer's searches within a word, made quicker for English."""

import re
from collections.abc import Iterator
from string import ascii_letters


class PastLetters:
    """A pattern that cannot start among a word's opening ASCII letters, and so is not tried there.

    spaCy saves the `pattern` of whatever owns a search, as if that were a compiled one.
    """

    def __init__(self, compiled: re.Pattern[str]):
        self.pattern, self._compiled = compiled.pattern, compiled

    def search(self, text: str) -> re.Match[str] | None:
        rest = text.lstrip(ascii_letters)
        return self._compiled.search(text, len(text) - len(rest)) if rest else None

    def finditer(self, text: str) -> Iterator[re.Match[str]]:
        return self._compiled.finditer(text, len(text) - len(text.lstrip(ascii_letters)))
