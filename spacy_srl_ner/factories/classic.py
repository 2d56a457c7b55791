"""The labelers over phrase trees and chunks, and the parser that feeds them."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from spacy.language import Language
from spacy.training import Example
from spacy.util import registry
from thinc.api import Model

from ..annotations import phrase_extensions as _extensions  # noqa: F401  (registers them)
from ..annotations.extensions import claim
from .shared import table_config
from .srl import FRAME_SCORE_WEIGHTS


@registry.readers("spacy_srl_ner.PhraseCorpus.v1")
def make_phrase_corpus(path: Path | None) -> Callable[[Language], Iterable[Example]]:
    from ..formats.corpora.phrase_corpus import PhraseCorpus

    return PhraseCorpus(path)


@Language.factory(
    "phrase_parser",
    requires=["token.tag", "token.dep"],
    assigns=[
        "doc._.phrase_trees",
        "doc._.scored_trees",
        "doc._.phrase_chunks",
        "doc._.phrase_clauses",
    ],
    default_config={
        "model": table_config(22),
        "labeler": table_config(22),
        "n_best": 1,
        "overwrite": False,
        "learn_rate": 0.1,
    },
    default_score_weights={"bracket_f": 1.0, "chunk_f": 0.0, "clause_f": 0.0},
)
def make_phrase_parser(
    nlp: Language,
    name: str,
    *,
    model: Model,
    labeler: Model,
    n_best: int,
    overwrite: bool,
    learn_rate: float,
) -> Any:
    from ..syntax.phrase_parser import PhraseParser

    claim("phrases")
    tables = {"brackets": model, "labels": labeler}
    return PhraseParser(
        nlp.vocab, name, tables, n_best=n_best, overwrite=overwrite, learn_rate=learn_rate
    )


@Language.factory(
    "tree_srl",
    requires=["token.tag", "doc._.phrase_trees", "doc._.frames"],
    assigns=["doc._.frames"],
    default_config={"method": "toutanova", "settings": {}},
    default_score_weights=FRAME_SCORE_WEIGHTS,
)
def make_tree_srl(nlp: Language, name: str, *, method: str, settings: dict[str, Any]) -> Any:
    from ..srl.tree.park import ParkSrl
    from ..srl.tree.toutanova import ToutanovaSrl

    claim("frames")
    return _choose({"park": ParkSrl, "toutanova": ToutanovaSrl}, method)(nlp.vocab, name, settings)


@Language.factory(
    "chunk_srl",
    requires=["token.tag", "doc._.phrase_chunks", "doc._.phrase_clauses", "doc._.frames"],
    assigns=["doc._.frames"],
    default_config={"method": "svm", "settings": {}},
    default_score_weights=FRAME_SCORE_WEIGHTS,
)
def make_chunk_srl(nlp: Language, name: str, *, method: str, settings: dict[str, Any]) -> Any:
    from ..srl.chunk.memm import MemmSrl
    from ..srl.chunk.svm import SvmSrl
    from ..srl.chunk.tbl import TblSrl

    claim("frames")
    methods = {"svm": SvmSrl, "memm": MemmSrl, "tbl": TblSrl}
    return _choose(methods, method)(nlp.vocab, name, settings)


def _choose(methods: dict[str, Any], method: str) -> Any:
    if method not in methods:
        raise ValueError(f"method must be one of {list(methods)}, not {method!r}.")
    return methods[method]
