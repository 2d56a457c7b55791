"""The two-phase entity recogniser: its trainable parts, and their ready-made assembly."""

from functools import partial
from pathlib import Path
from typing import Any

from spacy.language import Language
from thinc.api import Model

from ..annotations.extensions import claim
from .shared import table_config

_THRESHOLD = 0.4  # about half the F-score, which is where that score peaks
_SCORE_WEIGHTS = {"spans_bio_f": 1.0, "spans_bio_p": 0.0, "spans_bio_r": 0.0}
_TRAINING = {
    "dense": None,
    "other_key": "genia",
    "optimizer": "adagrad",
    "variance": 1.0,
    "max_iterations": 100,
    "tokenised_share": 0.5,
}


@Language.factory(
    "bio_ner",
    assigns=["doc.spans", "doc.ents", "token.ent_iob", "token.ent_type"],
    default_config={
        "weights": "jnlpba",
        "spans_key": "bio",
        "set_ents": True,
        "overwrite_ents": False,
        "threshold": None,
        "threads": 1,
    },
)
def make_bio_ner(
    nlp: Language,
    name: str,
    *,
    weights: str | Path,
    spans_key: str,
    set_ents: bool,
    threshold: float | None,
    overwrite_ents: bool = False,
    threads: int = 1,
) -> Any:
    from ..ready.bio_ner import BioNer

    return BioNer(
        nlp,
        name,
        weights=str(weights),
        spans_key=spans_key,
        set_ents=set_ents,
        overwrite_ents=overwrite_ents,
        threshold=threshold,
        threads=threads,
    )


@Language.factory(
    "term_boundary",
    assigns=["doc.spans"],
    default_config={
        "model": table_config(22),
        "method": "crf",
        "scheme": "BIO",
        "with_classes": False,
        "lstm_width": 0,
        "lstm_rate_factor": 1.0,
        "spans_key": "terms",
        "candidates_key": "term_candidates",
        "min_probability": 0.02,
        "gold_key": "bio",
        "learn_rate": 0.03,
        **_TRAINING,
    },
    default_score_weights={"terms_f": 1.0, "terms_p": 0.0, "terms_r": 0.0},
)
def make_term_boundary(
    nlp: Language,
    name: str,
    *,
    model: Model,
    dense: Model | None,
    method: str,
    scheme: str,
    with_classes: bool,
    lstm_width: int,
    lstm_rate_factor: float,
    spans_key: str,
    candidates_key: str,
    min_probability: float,
    gold_key: str,
    other_key: str | None,
    optimizer: str,
    learn_rate: float,
    variance: float,
    max_iterations: int,
    tokenised_share: float = 0.5,
) -> Any:
    from ..learning.linear import sparse_linear
    from ..ner.boundary.pipe import TermBoundary
    from ..ner.gold import Gold, score_terms

    bits, gold = model.attrs["bits"], Gold(gold_key, other_key)
    tables = {"terms": model, "tags": sparse_linear(max(bits - 2, 8))}
    if lstm_width:
        # The network's table takes its size once the labels are known.
        tables.update(embeddings=sparse_linear(bits), network=sparse_linear(8))
    return TermBoundary(
        nlp.vocab,
        name,
        tables,
        dense=dense,
        method=method,
        scheme=scheme,
        with_classes=with_classes,
        lstm_width=lstm_width,
        lstm_rate_factor=lstm_rate_factor,
        spans_key=spans_key,
        candidates_key=candidates_key,
        min_probability=min_probability,
        gold=gold,
        optimizer=optimizer,
        learn_rate=learn_rate,
        variance=variance,
        max_iterations=max_iterations,
        tokenised_share=tokenised_share,
        scorer=partial(score_terms, spans_key=spans_key, gold=gold),
    )


@Language.factory(
    "term_labeler",
    requires=["doc.spans"],
    assigns=["doc.spans", "doc.ents", "token.ent_iob", "token.ent_type"],
    default_config={
        "model": table_config(22),
        "candidates_key": "term_candidates",
        "spans_key": "bio",
        "set_ents": True,
        "threshold": _THRESHOLD,
        "near_misses": True,
        "consistent": False,
        "learn_rate": 0.05,
        **_TRAINING,
    },
    default_score_weights=_SCORE_WEIGHTS,
)
def make_term_labeler(
    nlp: Language,
    name: str,
    *,
    model: Model,
    dense: Model | None,
    candidates_key: str,
    spans_key: str,
    set_ents: bool,
    threshold: float,
    near_misses: bool,
    other_key: str | None,
    optimizer: str,
    learn_rate: float,
    variance: float,
    max_iterations: int,
    tokenised_share: float = 0.5,
    consistent: bool = False,
) -> Any:
    from ..ner.gold import Gold
    from ..ner.labeler.pipe import TermLabeler
    from ..scoring.entities import score_entities

    claim("entities")
    return TermLabeler(
        nlp.vocab,
        name,
        {"labels": model},
        dense=dense,
        candidates_key=candidates_key,
        spans_key=spans_key,
        set_ents=set_ents,
        threshold=threshold,
        near_misses=near_misses,
        consistent=consistent,
        gold=Gold(spans_key, other_key),
        optimizer=optimizer,
        learn_rate=learn_rate,
        variance=variance,
        max_iterations=max_iterations,
        tokenised_share=tokenised_share,
        scorer=partial(score_entities, spans_key=spans_key),
    )


@Language.factory(
    "term_fst",
    assigns=["doc.spans", "doc.ents", "token.ent_iob", "token.ent_type"],
    default_config={"spans_key": "bio", "set_ents": True, "other_key": "genia", "min_count": 2},
    default_score_weights=_SCORE_WEIGHTS,
)
def make_term_fst(
    nlp: Language,
    name: str,
    *,
    spans_key: str,
    set_ents: bool,
    other_key: str | None,
    min_count: int,
) -> Any:
    from ..ner.corrections.pipe import TermFst
    from ..ner.gold import Gold
    from ..scoring.entities import score_entities

    claim("entities")
    return TermFst(
        nlp.vocab,
        name,
        spans_key=spans_key,
        set_ents=set_ents,
        gold=Gold(spans_key, other_key),
        min_count=min_count,
        scorer=partial(score_entities, spans_key=spans_key),
    )
