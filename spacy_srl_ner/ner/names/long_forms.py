"""Which words a short form stands for: the cheapest way to find its letters in them, in order.

Schwartz and Hearst (2003) take the shortest run that has the letters, which for "cervical cancer
(CC)" is "cancer". Here a letter inside a word costs more than an initial, as does a word left out.
"""

import re
from collections.abc import Sequence
from functools import lru_cache
from math import inf
from typing import NamedTuple

from ...text.english import word_set

_NEXT_LETTER, _LATER_LETTER, _NO_INITIAL = 0.3, 0.6, 1.3  # within a word
_SKIPPED_WORD, _SKIPPED_MINOR_WORD, _SKIPPED_PART, _SKIPPED_MARK = 1.0, 0.7, 0.3, 1.5
_OPENS_WITH_PREPOSITION, _OPENS_INSIDE_COMPOUND = 1.5, 0.5
_LOST_DIGIT, _LOST_PLURAL = 1.3, 0.5
_PREPOSITIONS = word_set("as at by for from in into on to with")  # "in vitro fertilization"
_MINOR_WORDS = _PREPOSITIONS | word_set("a an and are but is of or than that the was were which")
_NUMBERS = {"1": "i"} | {
    word: str(number)
    for words in (
        "i ii iii iv v vi vii viii ix x",
        "one two three four five six seven eight nine ten",
        "first second third fourth fifth sixth seventh eighth ninth tenth",
    )
    for number, word in enumerate(words.split(), 1)
}
_NOT_LETTER = re.compile(r"[\W_]+")
_MOST_LETTERS = 14
_CACHED = 10_000


class Word(NamedTuple):
    text: str  # a mark stands for a comma or an aside, which a long form seldom has
    place: int
    is_attached: bool  # to the word before, as the "type" of "tissue-type"


@lru_cache(maxsize=_CACHED)
def letters_of(short: str) -> str:
    """Those that a long form must have, or none if this can be no short form."""
    letters = _NOT_LETTER.sub("", short).lower()
    is_short_form = 2 <= len(letters) <= _MOST_LETTERS and not letters.isdigit()
    return letters * (is_short_form and short[0].isalnum())


def best_start(short: str, words: Sequence[Word], limit: float, *, last: int = -1) -> Word | None:
    """The first word of the best long form that ends with these words and costs under `limit`.
    It is none of those after the place `last`, if that is given."""
    letters, best = letters_of(short), None
    # The search ends with the earliest word that could open the long form.
    first = next((i for i, word in enumerate(words) if letters[0] in _openings(word.text)), None)
    if first is None:
        return None
    size = len(letters)
    losses = [_LOST_DIGIT if letter.isdigit() else inf for letter in letters]
    if short[-1] == "s" and not short[-2].islower():
        losses[-1] = _LOST_PLURAL
    # The cost of the letters from each on, in the words after the present one.
    after = [sum(losses[i:]) for i in range(size + 1)]
    for word in reversed(words[first:]):
        text, skip = word.text.lower(), _cost_of_skipping(word.text, word.is_attached)
        costs, number = [cost + skip for cost in after], _NUMBERS.get(text)
        for i in range(size - 1, 0, -1):
            if (cost := costs[i + 1] + losses[i]) < costs[i]:
                costs[i] = cost
            if number or letters[i] in text:
                costs[i] = min(costs[i], _cost_from(letters, i, text, after))
        if letters[0] in _openings(word.text) and not 0 <= last < word.place:
            cost = _cost_from(letters, 0, text, after) + _cost_of_opening(word)
            if cost < limit:
                best, limit = word, cost
        if min((after := costs)[1:]) >= limit:
            break
    return best


def reordered_start(short: str, words: Sequence[Word]) -> Word | None:
    """Where the last words have just these capitals in another order: "type 2 diabetes (DT2)"."""
    wanted = list(letters_of(short))
    for word in reversed(words) if short.isupper() else ():
        text = word.text.lower()
        if text in _MINOR_WORDS or (text == "type" and "t" not in wanted):
            continue
        if (initial := text[0] if text[0] in wanted else _NUMBERS.get(text)) not in wanted:
            return None
        wanted.remove(initial)
        if not wanted:
            return word
    return None


def _cost_of_opening(word: Word) -> float:
    if word.text in _MINOR_WORDS and word.text != "a":
        return _OPENS_WITH_PREPOSITION if word.text in _PREPOSITIONS else inf
    return _OPENS_INSIDE_COMPOUND * word.is_attached


@lru_cache(maxsize=_CACHED)
def _openings(word: str) -> tuple[str, str | None]:
    """What a short form may have for the start of this word."""
    return word.lower()[0], _NUMBERS.get(word.lower())


@lru_cache(maxsize=_CACHED)
def _cost_of_skipping(word: str, is_attached: bool) -> float:
    if not word[0].isalnum():
        return _SKIPPED_MARK
    if is_attached:
        return _SKIPPED_PART
    if word.lower() in _MINOR_WORDS:
        return _SKIPPED_MINOR_WORD
    return _SKIPPED_WORD if len(word) > 2 and word.isalpha() else _SKIPPED_PART


def _cost_from(letters: str, first: int, word: str, after: list[float]) -> float:
    """The least cost of the letters from `first` on, if this word has one or more of them."""
    if (at := word.find(letters[first])) < 0:
        return after[first + 1] if _NUMBERS.get(word) == letters[first] else inf
    cost = _NO_INITIAL if at and not letters[first].isdigit() else 0.0
    least = cost + after[first + 1]
    for i in range(first + 1, len(letters)):
        previous, at = at, word.find(letters[i], at + 1)
        if at < 0:
            break
        if letters[first : i + 1] == word:  # the "alpha" of "TNFalpha"
            cost = 0.0
        elif not letters[i].isdigit():
            cost += _NEXT_LETTER if at == previous + 1 else _LATER_LETTER
        if cost + after[i + 1] < least:
            least = cost + after[i + 1]
    return least
