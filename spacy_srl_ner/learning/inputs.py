"""What a component needs on the Docs that it reads."""

from collections.abc import Sequence

import numpy as np
from spacy.attrs import ORTH, SPACY
from spacy.tokens import Doc

_SPELLING = [ORTH, SPACY]  # spacing decides which tokens make one word
_PROVIDERS = {
    "TAG": "tags (add chain_tagger or another tagger before it)",
    "LEMMA": "lemmas (add chain_tagger or a lemmatizer before it)",
    "DEP": "a dependency parse (add graph_parser or another parser before it)",
}


def missing_layers(doc: Doc, needs: Sequence[str]) -> list[str]:
    """A description of each needed token attribute that the Doc lacks, with what provides it."""
    # Some corpora have only universal tags, and those will do.
    lacking = [
        name
        for name in needs
        if not (doc.has_annotation(name) or (name == "TAG" and doc.has_annotation("POS")))
    ]
    if lacking and all(token.is_space for token in doc):
        return []
    return [_PROVIDERS[name] for name in lacking]


def same_tokens(one: Doc, other: Doc) -> bool:
    return np.array_equal(one.to_array(_SPELLING), other.to_array(_SPELLING))
