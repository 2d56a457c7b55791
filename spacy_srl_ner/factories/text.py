"""The tokenizer."""

from collections.abc import Callable
from functools import partial
from typing import Any

from spacy.language import Language
from spacy.util import registry


@registry.tokenizers("spacy_srl_ner.Tokenizer.v1")
def make_tokenizer() -> Callable[[Language], Any]:
    from ..text import tokenizer

    return partial(tokenizer.make_tokenizer, version=tokenizer.TextTokenizer)


@registry.tokenizers("spacy_srl_ner.Tokenizer.v2")
def make_second_tokenizer() -> Callable[[Language], Any]:
    from ..text import tokenizer

    return partial(tokenizer.make_tokenizer, version=tokenizer.SecondTokenizer)
