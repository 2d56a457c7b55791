"""The tokenizer."""

from collections.abc import Callable
from typing import Any

from spacy.language import Language
from spacy.util import registry


@registry.tokenizers("spacy_srl_ner.Tokenizer.v1")
def make_tokenizer() -> Callable[[Language], Any]:
    from ..text import tokenizer

    return tokenizer.make_tokenizer
