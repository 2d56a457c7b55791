"""The architectures and the corpus reader that all components use."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from spacy.language import Language
from spacy.training import Example
from spacy.util import registry
from thinc.api import Model


def table_config(bits: int) -> dict[str, Any]:
    """The config block of a table of 2**bits weights."""
    return {"@architectures": "spacy_srl_ner.SparseLinear.v1", "bits": bits}


@registry.architectures("spacy_srl_ner.SparseLinear.v1")
def make_sparse_linear(*, bits: int) -> Model:
    from ..learning.linear import sparse_linear

    return sparse_linear(bits)


@registry.architectures("spacy_srl_ner.DenseScorer.v1")
def make_dense_scorer(
    *, tok2vec: Model, hidden: int = 128, rows: int = 8192, weight: float = 0.5
) -> Model:
    from ..learning.dense import dense_scorer

    return dense_scorer(tok2vec, hidden, rows, weight)


@registry.readers("spacy_srl_ner.Corpus.v1")
def make_corpus(
    path: Path | None,
    *,
    gold: str,
    given: list[str] = [],  # noqa: B006  (config lists are never changed)
    inputs: Path | None = None,
) -> Callable[[Language], Iterable[Example]]:
    from ..formats.corpus import Corpus

    return Corpus(path, gold=gold, given=given, inputs=inputs)
