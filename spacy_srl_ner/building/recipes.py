"""The configs that `srl-ner train` runs, sized to the corpus."""

import math
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from thinc.api import Config

from ..ready.bundle import Bundle
from ..ready.tasks import ENCODER, GOLD_SPANS_KEY, NAME_TAGGER, ROLE_PARTS, SYNTAX_PARTS

_MOST_EVALUATIONS = 10
_NEW_ENCODER: dict[str, Any] = {"factory": "word_encoder", "width": 256, "depth": 2}
# By component: what a dense score counts for beside a sparse one.
_DENSE_WEIGHTS = dict(zip((*SYNTAX_PARTS, *ROLE_PARTS), (0.5, 0.4, 0.3, 0.2), strict=True))


class Data(NamedTuple):
    train: Path  # a folder of .spacy files
    dev: Path
    words: int  # in the training data
    lang: str


def role_config(
    data: Data,
    epochs: int | None,
    rolesets: Path | None,
    start: Bundle | None = None,
    started_parts: Collection[str] = (),
) -> Config:
    """The whole stack of `srl`. `started_parts` go on from those of the bundle `start`."""
    parts: dict[str, Any] = {ENCODER: dict(_NEW_ENCODER)}
    initialize: dict[str, Any] = {
        part: {"rolesets": rolesets and str(rolesets)} for part in ROLE_PARTS
    }
    if start:
        for part in started_parts:
            parts[part] = dict(start.manifest.parts[part])
            initialize[part] = {"start_from": str(start.folder / part)}
    for part, weight in _DENSE_WEIGHTS.items():
        parts.setdefault(part, {"factory": part, "dense": _dense(parts[ENCODER]["width"], weight)})
    parts["joint_srl"].update(beam_size=16, beam_margin=2.5, role_margin=1.0)
    # A network needs its updates, however small the corpus.
    batch = min(max(data.words // 60, 100), 1500)
    epochs = epochs or min(max(round(2_500_000 / data.words), 4), 16)
    config = _config(data, parts, "frames", ["sents"], epochs, batch)
    config["initialize"] = {"components": initialize}
    _train_networks(config)
    # Heads serve corpora of spans and of heads alike.
    others = ("tag_acc", "pos_acc", "lemma_acc", "sents_f", "dep_las", "srl_predicate_f")
    config["training"]["score_weights"] = dict.fromkeys(others, 0.0) | {
        "srl_head_f": 0.5,
        "srl_span_f": 0.5,
    }
    return config


def name_config(data: Data, epochs: int | None, frozen: Mapping[str, Any], width: int) -> Config:
    """A name tagger on the `frozen` blocks of `write_encoder`, whose vectors have this width.
    Without any, it trains an encoder of its own."""
    dense = _dense(width if frozen else _NEW_ENCODER["width"], 1.0)
    tagger = {"factory": NAME_TAGGER, "spans_key": GOLD_SPANS_KEY, "dense": dense}
    parts = {**(frozen or {ENCODER: dict(_NEW_ENCODER)}), NAME_TAGGER: tagger}
    batch = min(max(data.words // 60, 100), 1500)
    epochs = epochs or min(max(round(2_000_000 / data.words), 3), 12)
    config = _config(data, parts, "entities", ["sents"], epochs, batch)
    _train_networks(config)
    unused = ("tag_acc", "pos_acc", "lemma_acc", "sents_f", *(f"spans_names_{m}" for m in "prf"))
    config["training"].update(
        frozen_components=list(frozen),
        annotating_components=[ENCODER] * bool(frozen),
        score_weights=dict.fromkeys(unused) | {f"spans_{GOLD_SPANS_KEY}_f": 1.0},
    )
    return config


def entity_config(data: Data, epochs: int | None) -> Config:
    """The two phases and the transducer, as configs/bio_ner.cfg has them."""
    chain = {"method": "crf", "scheme": "BIOES", "with_classes": True, "lstm_width": 64}
    parts = {
        "term_boundary": {"factory": "term_boundary", **chain},
        "term_labeler": {"factory": "term_labeler"},
        "term_fst": {"factory": "term_fst"},
    }
    batch = min(max(data.words // 60, 100), 1200)
    config = _config(data, parts, "entities", [], epochs or 11, batch)
    adam = {"learn_rate": 0.003, "beta2": 0.99, "eps": 1e-6, "L2": 0.0, "grad_clip": 0.0}
    config["training"].update(
        dropout=0.5,
        optimizer={"@optimizers": "Adam.v1", **adam, "use_averages": False},
        score_weights={"terms_f": 0.0, "spans_bio_f": 1.0},
    )
    return config


def _dense(width: int, weight: float) -> dict[str, Any]:
    return {
        "@architectures": "spacy_srl_ner.DenseScorer.v1",
        "hidden": 96,
        "weight": weight,
        "tok2vec": {"@architectures": "spacy.Tok2VecListener.v1", "width": width},
    }


def _train_networks(config: Config) -> None:
    steps = config["training"]["max_steps"]
    schedule = {
        "@schedules": "warmup_linear.v1",
        "initial_rate": 0.004,
        "warmup_steps": min(50, steps // 10),
        "total_steps": steps + 1,
    }
    optimizer = {"@optimizers": "Adam.v1", "beta2": 0.98, "learn_rate": schedule}
    config["training"].update(dropout=0.3, optimizer=optimizer)


def _config(
    data: Data, parts: dict[str, Any], gold: str, given: list[str], epochs: int, batch: int
) -> Config:
    def corpus(reader: str, path: Path) -> dict[str, Any]:
        return {
            "@readers": f"spacy_srl_ner.{reader}",
            "path": str(path),
            "gold": gold,
            "given": given,
        }

    steps = math.ceil(epochs * data.words / batch)
    batcher = {"size": batch, "tolerance": 0.2, "discard_oversize": False}
    return Config(
        {
            "nlp": {"lang": data.lang, "pipeline": list(parts), "batch_size": 64},
            "components": parts,
            "corpora": {
                "train": corpus("StreamedCorpus.v1", data.train),
                "dev": corpus("Corpus.v1", data.dev),
            },
            "training": {
                "seed": 0,
                "gpu_allocator": None,
                "patience": 0,
                "max_epochs": 0,
                "max_steps": steps,
                "eval_frequency": math.ceil(steps / min(epochs, _MOST_EVALUATIONS)),
                "batcher": {"@batchers": "spacy.batch_by_words.v1", **batcher},
            },
        }
    )
