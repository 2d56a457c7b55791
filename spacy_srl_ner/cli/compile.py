"""`srl-ner compile`."""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from ..ready.pipelines import load
from .reporting import say

_TEXT = "Tumor necrosis factor (TNF) kills T cells.\n\nAna re-sold the boat."
_PIPES = (["srl"], ["bio_ner", "bio_ner:pubmed"])


def compile() -> None:
    """Fill the cache of kernels, as when an image is built, so that no later run compiles."""
    with ProcessPoolExecutor(len(_PIPES), get_context("spawn")) as pool:
        list(pool.map(_run, _PIPES))
    say("The kernels are compiled.")


def _run(pipes: list[str]) -> None:
    load(*pipes)(_TEXT)
