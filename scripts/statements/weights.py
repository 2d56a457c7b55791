"""The pipeline that the scores of statements are measured on."""

from spacy.language import Language

from spacy_srl_ner.ready.pipelines import load


def srl_pipeline(weights: str | None) -> Language:
    """`weights` is a name or a bundle's folder, and None is the default."""
    return load("srl" if weights is None else f"srl:{weights}")
