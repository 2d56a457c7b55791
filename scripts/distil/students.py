"""The configs of the teacher and its students, as changes to configs/srl_lstm.cfg."""

import copy
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from spacy.language import Language
from spacy.util import load_config, registry
from thinc.api import Config

from spacy_srl_ner.ready.bundle import read_manifest
from spacy_srl_ner.ready.tasks import NAME_TAGGER, ROLE_PARTS, SYNTAX_PARTS

from ..names.marked import CLASSES

PARTS = (*SYNTAX_PARTS, *ROLE_PARTS)
ENCODER, MATCHER = "word_encoder", "hint_matcher"

_BASE = Path(__file__).parents[2] / "configs" / "srl_lstm.cfg"
# Each folder's share of the words that a student reads.
SHARES = {
    "prose": 0.14,
    "more": 0.44,
    "partial": 0.07,
    "patterns": 0.015,
    "altered": 0.215,
    "gold": 0.12,
}
_ACCURATE_SHARES = SHARES | {"more": 0.39, "altered": 0.145, "gold": 0.24}
_UNALTERED = ("prose", "more", "partial", "gold")
_MOST_FEATURES = 60_000  # that have an embedding
_HINT_WEIGHT = 6.0
_SOAP = {"beta1": 0.9, "beta2": 0.98, "L2": 0.01}
_GIVEN = ["tags", "parse", "ents"]


class Dense(NamedTuple):
    """The dense side of a student."""

    encoder: dict[str, Any]
    width: int
    hidden: int
    steps: int
    batch: int  # words
    rate: float
    dropout: float


FAST = Dense(
    {"factory": "word_encoder", "width": 256, "depth": 2}, 256, 96, 12_000, 2000, 0.003, 0.1
)
ACCURATE = Dense(
    {"factory": "torch_encoder", "rate": 0.15, "drop": 0.04},
    384,
    192,
    15_000,
    1000,
    0.002,
    0.05,
)
TEACHER = ACCURATE._replace(batch=700, rate=0.001)


def _corpus(labelled: Path, inputs: Path | None, shares: Mapping[str, float]) -> dict[str, Any]:
    reader = {
        "@readers": "spacy_srl_ner.StreamedCorpus.v1",
        "gold": "frames",
        "given": _GIVEN,
        "shuffle_words": 100_000,
    }
    corpora = {
        name: {**reader, "path": str(labelled / name), "inputs": inputs and str(inputs / name)}
        for name in shares
    }
    return {"@readers": "spacy_srl_ner.MixedCorpus.v1", "corpora": corpora, "weights": dict(shares)}


def _config(data: Path, names: list[str], steps: int, batch: int, dropout: float) -> Config:
    config = load_config(_BASE)
    config["paths"].update(
        dev=str(data / "ewt" / "dev.spacy"),
        word_list=str(data / "word_list.json"),
        rolesets=str(data / "rolesets.json"),
    )
    config["nlp"]["pipeline"] = names
    for section in config["components"], config["initialize"]["components"]:
        for name in set(section) - set(names):
            del section[name]
    config["corpora"]["train"] = _corpus(data / "labelled", data / "inputs", SHARES)
    config["training"].update(max_steps=steps, eval_frequency=max(steps // 4, 1), dropout=dropout)
    config["training"]["batcher"]["size"] = batch
    return config


def sparse_config(data: Path, steps: int, start: Path) -> Config:
    config = _config(data, list(PARTS), steps, 4000, 0.1)
    for name in PARTS:
        config["components"][name] = {"factory": name}
        config["initialize"]["components"][name] = {"start_from": str(start / name)}
    config["components"]["joint_srl"].update(entities="ents", entity_dropout=0.5, beam_size=16)
    return config


def encoder_config(data: Path, start: Path) -> Config:
    """Initializing it gives the fast encoder embeddings for the words that are new to it."""
    config = _config(data, [ENCODER], 1, FAST.batch, 0.0)
    config["corpora"]["train"] = _corpus(data / "labelled", None, dict.fromkeys(_UNALTERED, 1.0))
    config["components"][ENCODER] = FAST.encoder
    config["initialize"]["components"][ENCODER] = {
        "start_from": str(start / "encoder"),
        "min_count": 5,
        "max_size": _MOST_FEATURES,
    }
    hinted = [str(data / "labelled" / folder) for folder in ("prose", "more")]
    config["initialize"]["after_init"] = {"@callbacks": "guess_embeddings", "hinted": hinted}
    return config


def _dense_config(data: Path, student: Dense, encoder: dict[str, Any]) -> Config:
    config = _config(
        data, [ENCODER, MATCHER, *PARTS], student.steps, student.batch, student.dropout
    )
    components = config["components"]
    components[ENCODER] = encoder
    del config["initialize"]["components"][ENCODER]
    components[MATCHER] = {"factory": MATCHER, "width": student.width, "weight": _HINT_WEIGHT}
    for name in PARTS:
        dense = components[name]["dense"]
        dense["hidden"], dense["tok2vec"]["width"] = student.hidden, student.width
    rate = config["training"]["optimizer"]["learn_rate"]
    rate.update(initial_rate=student.rate, warmup_steps=student.steps // 50)
    return config


@registry.callbacks("freeze_sparse")
def make_freeze_sparse() -> Callable[[Language], Language]:
    def after_init(nlp: Language) -> Language:
        for name in PARTS:
            nlp.get_pipe(name).is_sparse_frozen = True
            nlp.get_pipe(name).restore_float_heads()
        return nlp

    return after_init


def _go_on_from(config: Config, start: Path) -> None:
    """The dense side alone learns."""
    config["initialize"]["components"] = {n: {"start_from": str(start / n)} for n in PARTS}
    config["initialize"]["after_init"] = {"@callbacks": "freeze_sparse"}


def _add_names(config: Config, word_list: Path, weight: float) -> None:
    dense = {**copy.deepcopy(config["components"]["chain_tagger"]["dense"]), "weight": weight}
    config["nlp"]["pipeline"].append(NAME_TAGGER)
    config["components"][NAME_TAGGER] = {"factory": NAME_TAGGER, "dense": dense, "set_ents": False}
    first = {"labels": list(CLASSES), "word_list": str(word_list)}
    config["initialize"]["components"][NAME_TAGGER] = first


def teacher_config(data: Path, start: Path) -> Config:
    config = _config(data, [ENCODER, *PARTS], 1, TEACHER.batch, TEACHER.dropout)
    parts = read_manifest(start).parts
    config["components"].update({name: parts[name] for name in PARTS})
    config["components"][ENCODER] = {**TEACHER.encoder, "source": str(start.resolve() / "encoder")}
    reader = {**config["corpora"]["dev"], "path": str(data / "names" / "ewt.spacy")}
    config["corpora"]["train"] = reader
    _go_on_from(config, start)
    _add_names(config, data / "name_word_list.json", 2.0)
    return config


def fast_config(data: Path, encoder: Path, start: Path, *, learns_names: bool = True) -> Config:
    config = _dense_config(data, FAST, {"source": str(encoder)})
    _go_on_from(config, start)
    rate = config["training"]["optimizer"]["learn_rate"]
    config["training"]["optimizer"] = {"@optimizers": "soap", "learn_rate": rate, **_SOAP}
    if learns_names:
        _add_names(config, data / "word_list.json", 1.0)
    return config


def accurate_config(data: Path, sparse: Path, transformer: Path) -> Config:
    encoder = {**ACCURATE.encoder, "source": str(transformer.resolve())}
    config = _dense_config(data, ACCURATE, encoder)
    config["paths"].update({name: str(sparse / name) for name in PARTS})
    config["components"]["joint_srl"]["pruning"] = 2
    config["corpora"]["train"] = _corpus(data / "labelled", data / "inputs", _ACCURATE_SHARES)
    return config


def host_config(data: Path, steps: int) -> Config:
    """Role models alone, whose inputs are the tags, trees and entities of spaCy's pipeline."""
    config = _config(data, list(ROLE_PARTS), steps, 4000, 0.2)
    config["components"]["predicate_identifier"] = {"factory": "predicate_identifier"}
    roles = config["components"]["joint_srl"]
    del roles["dense"]
    roles["entity_dropout"] = 0.3
    folders = {"prose": 0.62, "partial": 0.14, "gold": 0.24}
    config["corpora"]["train"] = _corpus(data / "host_labelled", None, folders)
    config["corpora"]["dev"].update(path=str(data / "host" / "dev.spacy"), given=_GIVEN)
    config["training"]["score_weights"] = {}
    return config
