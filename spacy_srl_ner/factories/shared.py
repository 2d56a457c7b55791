"""The architectures and training functions that all components use."""

import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from spacy.language import Language
from spacy.training import Example
from spacy.util import registry
from thinc.api import Model

_PIECE = re.compile(r"[^\W\d]{1,8}|\d\d?|[^\w\s]")


def table_config(bits: int) -> dict[str, Any]:
    """The config block of a table of 2**bits weights."""
    return {"@architectures": "spacy_srl_ner.SparseLinear.v1", "bits": bits}


@registry.architectures("spacy_srl_ner.SparseLinear.v1")
def make_sparse_linear(*, bits: int) -> Model:
    from ..learning.linear import sparse_linear

    return sparse_linear(bits)


@registry.architectures("spacy_srl_ner.DenseScorer.v1")
def make_dense_scorer(
    *,
    tok2vec: Model,
    hidden: int = 128,
    rows: int = 8192,
    weight: float = 0.5,
    margin: float | None = None,
) -> Model:
    from ..networks.dense import dense_scorer

    return dense_scorer(tok2vec, hidden, rows, weight, margin)


@registry.misc("spacy_srl_ner.PieceCount.v1")
def make_piece_count() -> Callable[[Example], int]:
    """Roughly an Example's word pieces, for a batcher: one URL can outweigh a sentence."""
    return lambda example: 2 + len(_PIECE.findall(example.reference.text))


@registry.readers("spacy_srl_ner.Corpus.v1")
def make_corpus(
    path: Path | None,
    *,
    gold: str,
    given: list[str] = [],  # noqa: B006  (config lists are never changed)
    inputs: Path | None = None,
    by_sentence: bool = False,
) -> Callable[[Language], Iterable[Example]]:
    from ..formats.corpora.corpus import Corpus

    return Corpus(path, gold=gold, given=given, inputs=inputs, by_sentence=by_sentence)


@registry.readers("spacy_srl_ner.StreamedCorpus.v1")
def make_streamed_corpus(
    path: Path | None,
    *,
    gold: str,
    given: list[str] = [],  # noqa: B006
    inputs: Path | None = None,
    by_sentence: bool = False,
    shuffle_words: int = 500_000,
    augmenter: Callable[[Language, Example], Iterable[Example]] | None = None,
) -> Callable[[Language], Iterable[Example]]:
    from ..formats.corpora.streamed_corpus import StreamedCorpus

    layers: dict[str, Any] = {"gold": gold, "given": given, "inputs": inputs}
    return StreamedCorpus(
        path, **layers, by_sentence=by_sentence, shuffle_words=shuffle_words, augmenter=augmenter
    )


@registry.readers("spacy_srl_ner.MixedCorpus.v1")
def make_mixed_corpus(
    *, corpora: dict[str, Any], weights: dict[str, float]
) -> Callable[[Language], Iterable[Example]]:
    from ..formats.corpora.streamed_corpus import MixedCorpus

    return MixedCorpus(corpora, weights)
