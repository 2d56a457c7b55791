"""The reader behind `spacy_srl_ner.PhraseCorpus.v1`, for the components that use phrases."""

from collections.abc import Iterator
from pathlib import Path

from spacy.language import Language
from spacy.training import Example

from ...annotations.phrases import copy_syntax
from .corpus import Corpus


class PhraseCorpus(Corpus):
    """Role examples whose input has all the gold's syntax, and its predicates."""

    def __init__(self, path: str | Path | None):
        super().__init__(path, gold="frames", given=["tags", "parse", "ents", "predicates"])

    def __call__(self, nlp: Language) -> Iterator[Example]:
        for example in super().__call__(nlp):
            copy_syntax(example.reference, example.predicted)
            yield example
