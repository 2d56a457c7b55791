"""Phrases as a person types them, in place of offsets.

One that is in its sentence twice is given with words beside it, as in "of [[cells]] that".
"""

import re
import unicodedata

_MARKED = re.compile(r"(.*?)\[\[(.+?)\]\](?!\])(.*)", re.DOTALL)
_BRACKET = re.compile(r"([\[\]])")
# A spreadsheet's autocorrection changes these as they are typed.
_TYPOGRAPHY = str.maketrans("‘’“”–—‐‑", "''\"\"----")
_WORD = re.compile(r"\S+")
# What a spreadsheet would open from CSV as a number, a date, a truth value or a formula.
_NO_TEXT = re.compile(
    r"[\W\d_]|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\W*\d|(true|false)$", re.I
)


def letters(text: str) -> str:
    plain = unicodedata.normalize("NFKD", text.translate(_TYPOGRAPHY))
    return "".join(c for c in plain if c.isprintable() and not c.isspace())


class Sentence:
    """Spacing and typography do not count, nor does case unless it tells two places apart."""

    def __init__(self, text: str):
        self.text, parts = text, list(map(letters, text))
        self.letters = "".join(parts)
        self._places = [i for i, part in enumerate(parts) for _ in part]

    def _find(self, before: str, phrase: str, after: str) -> list[tuple[int, int]]:
        if not letters(phrase):
            return []
        pattern = "(?={}({}){})".format(*(re.escape(letters(p)) for p in (before, phrase, after)))
        for flags in (0, re.IGNORECASE):
            spans = (match.span(1) for match in re.finditer(pattern, self.letters, flags))
            found = [(self._places[start], self._places[end - 1] + 1) for start, end in spans]
            # A part of a word must be marked as such, or a slip of the pen would pass.
            whole = [place for place in found if not any(map(self._is_in_word, place))]
            if found := whole or (found if before or after else []):
                return found
        return []

    def _is_in_word(self, edge: int) -> bool:
        pair = self.text[max(edge - 1, 0) : edge + 1]
        return len(pair) == 2 and pair.isalnum()

    def _places_of(self, phrase: str) -> list[tuple[int, int]]:
        marked = _MARKED.fullmatch(phrase)
        return (marked and self._find(*marked.groups())) or self._find("", phrase, "")

    def locate(self, phrase: str) -> tuple[int, int]:
        """Raises ValueError unless the phrase names one place."""
        found = self._places_of(phrase)
        if not found:
            raise ValueError(f"'{phrase}' is not in its sentence")
        if len(found) > 1:
            options = " or ".join(f"'{self.spell(*place)}'" for place in found[:4])
            raise ValueError(f"'{phrase}' is in its sentence {len(found)} times. Write {options}")
        return found[0]

    def spell(self, start: int, end: int, *, as_text: bool = False) -> str:
        """The shortest phrase for this place. With `as_text` it also survives CSV."""
        text = self.text
        phrase = text[start:end]
        if self._places_of(phrase) == [(start, end)] and not (as_text and _NO_TEXT.match(phrase)):
            return phrase
        lefts = [start, *(word.start() for word in list(_WORD.finditer(text, 0, start))[::-1])]
        rights = [end, *(word.end() for word in _WORD.finditer(text, end))]
        for reach in range(2 * max(len(lefts), len(rights))):
            left = lefts[min((reach + 1) // 2, len(lefts) - 1)]
            right = rights[min(reach // 2, len(rights) - 1)]
            # Blanks keep the text's own brackets apart from the marks.
            parts = text[left:start], phrase, text[end:right]
            marked = "{}[[{}]]{}".format(*(_BRACKET.sub(r" \1 ", part) for part in parts)).strip()
            if self._places_of(marked) == [(start, end)]:
                break
        return marked
