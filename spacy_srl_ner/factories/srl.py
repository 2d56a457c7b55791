"""The dependency-based role labeler: its trainable parts, and their ready-made assembly."""

from pathlib import Path
from typing import Any

from spacy.language import Language
from thinc.api import Model

from ..annotations.extensions import claim
from .shared import table_config

# Components that write frames report these in `spacy train`, and the first picks the best model.
FRAME_SCORE_WEIGHTS = {"srl_span_f": 1.0, "srl_head_f": 0.0, "srl_sense_acc": 0.0}


@Language.factory(
    "srl",
    assigns=["doc._.frames", "token.is_sent_start"],
    default_config={
        "weights": "fast",
        "syntax": "auto",
        "predicates": "find",
        "entities": "ents",
        "verbs_only": False,
        "provider": None,
        "threads": 1,
        "set_syntax": False,
    },
)
def make_srl(
    nlp: Language,
    name: str,
    *,
    weights: str | Path,
    syntax: str,
    predicates: str,
    entities: str | None,
    verbs_only: bool,
    provider: str | None = None,
    threads: int = 1,
    set_syntax: bool = False,
) -> Any:
    from ..ready.srl import Srl

    return Srl(
        nlp,
        name,
        weights=str(weights),
        syntax=syntax,
        predicates=predicates,
        entities=entities,
        verbs_only=verbs_only,
        provider=provider,
        threads=threads,
        set_syntax=set_syntax,
    )


@Language.factory(
    "predicate_identifier",
    requires=["token.tag", "token.lemma", "token.dep"],
    assigns=["doc._.frames"],
    default_config={"model": table_config(20), "dense": None, "aggressiveness": 1.0},
    default_score_weights={"srl_predicate_f": 1.0},
)
def make_predicate_identifier(
    nlp: Language, name: str, *, model: Model, dense: Model | None, aggressiveness: float
) -> Any:
    from ..scoring.frames import score_frames
    from ..srl.predicates import PredicateIdentifier

    claim("frames")
    return PredicateIdentifier(
        nlp.vocab,
        name,
        {"predicates": model},
        dense=dense,
        aggressiveness=aggressiveness,
        scorer=score_frames,
    )


@Language.factory(
    "joint_srl",
    requires=["token.tag", "token.lemma", "token.dep", "doc._.frames"],
    assigns=["doc._.frames"],
    default_config={
        "model": table_config(24),
        "boundaries": table_config(22),
        "dense": None,
        "factors": ["predicate", "argument", "pairwise", "global"],
        "pruning": 1,
        "pos_filter": 0.0005,
        "beam_size": 64,
        "beam_margin": 2.0,
        "role_margin": None,
        "cut_margin": None,
        "recall_bias": 0.0,
        "entities": None,
        "entity_factors": ["pairwise", "global"],
        "entity_dropout": 0.0,
        "aggressiveness": 1.0,
    },
    default_score_weights=FRAME_SCORE_WEIGHTS,
)
def make_joint_srl(
    nlp: Language,
    name: str,
    *,
    model: Model,
    boundaries: Model,
    dense: Model | None,
    factors: list[str],
    pruning: int,
    pos_filter: float,
    beam_size: int,
    beam_margin: float,
    role_margin: float | None,
    cut_margin: float | None,
    recall_bias: float,
    entities: str | None,
    entity_factors: list[str],
    entity_dropout: float,
    aggressiveness: float,
) -> Any:
    from ..srl.joint.pipe import JointSrl

    claim("frames")
    return JointSrl(
        nlp.vocab,
        name,
        {"frames": model, "cuts": boundaries},
        dense=dense,
        factors=factors,
        pruning=pruning,
        pos_filter=pos_filter,
        beam_size=beam_size,
        beam_margin=beam_margin,
        role_margin=role_margin,
        cut_margin=cut_margin,
        recall_bias=recall_bias,
        entities=entities,
        entity_factors=entity_factors,
        entity_dropout=entity_dropout,
        aggressiveness=aggressiveness,
    )
