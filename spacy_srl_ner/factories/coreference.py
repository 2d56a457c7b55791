"""Coreference: the trainable ranker, and its ready-made assembly."""

from pathlib import Path
from typing import Any

from spacy.language import Language

from ..annotations.extensions import claim

_THRESHOLD = 0.3


@Language.factory(
    "coreference",
    assigns=["doc.spans"],
    default_config={"weights": "fast", "threshold": _THRESHOLD, "threads": 1},
)
def make_coreference(
    nlp: Language, name: str, *, weights: str | Path, threshold: float, threads: int
) -> Any:
    from ..ready.coreference import Coreference

    return Coreference(nlp, name, weights=str(weights), threshold=threshold, threads=threads)


@Language.factory(
    "mention_ranker",
    assigns=["doc.spans"],
    default_config={"width": 0, "threshold": _THRESHOLD},
    default_score_weights={"coref_f": 1.0, "coref_p": 0.0, "coref_r": 0.0},
)
def make_mention_ranker(nlp: Language, name: str, *, width: int, threshold: float) -> Any:
    from ..coreference.pipe import MentionRanker
    from ..scoring.clusters import score_clusters

    claim("referents")
    return MentionRanker(
        nlp.vocab,
        name,
        width=width,
        threshold=threshold,
        scorer=score_clusters,
    )
