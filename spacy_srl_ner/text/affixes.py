"""The tokenizer's searches within a word, made quicker for English."""

import re
from collections.abc import Iterator
from functools import lru_cache
from string import ascii_letters

from .characters import ASCII_KINDS

_LOOKED_BEHIND = 2  # letters, of which no suffix heeds more than the case
_LONGEST_ENDING = 8  # that is remembered
_REST = re.compile(".*", re.DOTALL)


class PastLetters:
    """A pattern that cannot start among a word's opening ASCII letters, and so is not tried there.

    spaCy saves the `pattern` of whatever owns a search, as if that were a compiled one.
    """

    def __init__(self, compiled: re.Pattern[str]):
        self.pattern, self._compiled = compiled.pattern, compiled

    def search(self, text: str) -> re.Match[str] | None:
        """For suffixes. Most words end alike, as in "x,", so each ending is searched only once."""
        if not (rest := text.lstrip(ascii_letters)):
            return None
        if len(rest) > _LONGEST_ENDING:
            return self._compiled.search(text, len(text) - len(rest))
        letters = text[: -len(rest)][-_LOOKED_BEHIND:].encode().translate(ASCII_KINDS)
        size = _size_of_suffix(self.pattern, letters, rest)
        return None if size is None else _REST.match(text, len(text) - size)

    def finditer(self, text: str) -> Iterator[re.Match[str]]:
        rest = text.lstrip(ascii_letters)
        return self._compiled.finditer(text, len(text) - len(rest)) if rest else iter(())


@lru_cache(maxsize=10_000)
def _size_of_suffix(pattern: str, letters: bytes, rest: str) -> int | None:
    found = re.compile(pattern).search(letters.decode() + rest, len(letters))
    return found and len(found[0])
