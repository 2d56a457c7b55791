"""Quicker ways to the same lexical attributes, which are half of what a new word costs spaCy."""

from collections.abc import Callable, Collection
from functools import lru_cache, partial
from operator import itemgetter
from typing import Any

from spacy.lang import lex_attrs
from spacy.lang.en import lex_attrs as english
from spacy.vocab import Vocab

from .characters import ASCII_KINDS

Getter = Callable[[str], Any]

_FALSE_OF_LETTERS = (
    *(lex_attrs.is_punct, lex_attrs.is_left_punct, lex_attrs.is_right_punct, lex_attrs.is_quote),
    *(lex_attrs.is_bracket, lex_attrs.is_currency, lex_attrs.like_url, lex_attrs.like_email),
)


def _unless_letters(getter: Getter, text: str) -> bool:
    return not text.isalpha() and getter(text)


def _like_number(words: Collection[str], text: str) -> bool:
    return text.lower() in words if text.isalpha() else english.like_num(text)


def _shape(text: str) -> str:
    if text.isascii():
        return _shape_of_kinds(text.encode().translate(ASCII_KINDS))
    return lex_attrs.word_shape(text)


@lru_cache(maxsize=1000)
def _shape_of_kinds(kinds: bytes) -> str:
    return lex_attrs.word_shape(kinds.decode().replace("d", "0"))


def _substitutes() -> dict[Getter, Getter]:
    quicker: dict[Getter, Getter] = {
        lex_attrs.lower: str.lower,
        lex_attrs.prefix: itemgetter(0),
        lex_attrs.suffix: itemgetter(slice(-3, None)),
        lex_attrs.word_shape: _shape,
        **{getter: partial(_unless_letters, getter) for getter in _FALSE_OF_LETTERS},
    }
    for kind in ("alpha", "ascii", "digit", "lower", "space", "title", "upper"):
        quicker[getattr(lex_attrs, f"is_{kind}")] = getattr(str, f"is{kind}")
    # spaCy may rename these lists.
    lists = [getattr(english, name, None) for name in ("_num_words", "_ordinal_words")]
    if lists[0] and lists[1]:
        quicker[english.like_num] = partial(_like_number, frozenset([*lists[0], *lists[1]]))
    return quicker


def quicken_lexemes(vocab: Vocab) -> None:
    """This Vocab alone changes, and it keeps any getter that is not spaCy's own."""
    getters, quicker = vocab.lex_attr_getters, _substitutes()
    vocab.lex_attr_getters = {
        attribute: quicker.get(getter, getter) for attribute, getter in getters.items()
    }
