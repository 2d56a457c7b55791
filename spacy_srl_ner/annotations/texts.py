"""The argument of functions that take a Doc, a Span or many of them."""

from collections.abc import Iterable, Iterator
from typing import Any, TypeAlias

from spacy.tokens import Doc, Span

Text: TypeAlias = Doc | Span


def each_text(texts: Text | Iterable[Text]) -> Iterator[Text]:
    """The Docs and Spans of an argument that may be one or many."""
    many: Any = [texts] if isinstance(texts, Text | str) else texts
    for text in many if isinstance(many, Iterable) else [many]:
        if not isinstance(text, Text):
            raise TypeError(
                f"Expected a Doc, a Span or an iterable of them, and found a {type(text).__name__}."
                + " Call nlp(text) first." * isinstance(text, str)
            )
        yield text
