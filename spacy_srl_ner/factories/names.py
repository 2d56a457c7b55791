"""People, organisations and places: the trainable tagger, and its ready-made assembly."""

from functools import partial
from pathlib import Path
from typing import Any

from spacy.language import Language
from thinc.api import Model

from ..annotations.extensions import claim
from .shared import table_config


@Language.factory(
    "general_ner",
    assigns=["doc.spans", "doc.ents", "token.ent_iob", "token.ent_type"],
    default_config={
        "weights": "fast",
        "spans_key": "names",
        "set_ents": True,
        "overwrite_ents": False,
        "threshold": 0.0,
        "threads": 1,
    },
)
def make_general_ner(
    nlp: Language,
    name: str,
    *,
    weights: str | Path,
    spans_key: str,
    set_ents: bool,
    overwrite_ents: bool,
    threshold: float,
    threads: int,
) -> Any:
    from ..ready.general_ner import GeneralNer

    return GeneralNer(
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
    "name_tagger",
    assigns=["doc.spans", "doc.ents", "token.ent_iob", "token.ent_type"],
    default_config={
        "model": table_config(22),
        "dense": None,
        "spans_key": "names",
        "set_ents": True,
        "learn_rate": 0.1,
    },
    default_score_weights={"spans_names_f": 1.0, "spans_names_p": 0.0, "spans_names_r": 0.0},
)
def make_name_tagger(
    nlp: Language,
    name: str,
    *,
    model: Model,
    dense: Model | None,
    spans_key: str,
    set_ents: bool,
    learn_rate: float,
) -> Any:
    from ..ner.tagger.pipe import NameTagger
    from ..scoring.entities import score_entities

    claim("entities")
    return NameTagger(
        nlp.vocab,
        name,
        {"terms": model},
        dense=dense,
        spans_key=spans_key,
        set_ents=set_ents,
        learn_rate=learn_rate,
        scorer=partial(score_entities, spans_key=spans_key),
    )
