"""The pipeline that the scores of statements are measured on."""

import spacy
from spacy.language import Language


def srl_pipeline(weights: str | None) -> Language:
    """`weights` is a name or a bundle's folder, and None is the default."""
    nlp = spacy.blank("en")
    nlp.add_pipe("srl", config={} if weights is None else {"weights": weights})
    return nlp
