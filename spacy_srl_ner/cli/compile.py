"""`srl-ner compile`."""

from .reporting import say

_TEXT = "Tumor necrosis factor (TNF) kills T cells.\n\nAna re-sold the boat."


def compile() -> None:
    """Fill the cache of kernels, as when an image is built, so that no later run compiles."""
    from ..ready.pipelines import load

    load("srl", "bio_ner", "bio_ner:pubmed")(_TEXT)
    say("The kernels are compiled.")
