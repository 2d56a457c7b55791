"""The students' configs: configs/srl_lstm.cfg, on a mixture of the teacher's labels and gold."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from spacy.util import load_config
from thinc.api import Config

from spacy_srl_ner.ready.tasks import ROLE_PARTS, SYNTAX_PARTS

PARTS = (*SYNTAX_PARTS, *ROLE_PARTS)
ENCODER, MATCHER = "word_encoder", "hint_matcher"

_BASE = Path(__file__).parents[2] / "configs" / "srl_lstm.cfg"
# Each folder's share of the words that a student reads.
SHARES = {"prose": 0.58, "partial": 0.09, "altered": 0.17, "gold": 0.16}
_POLISH_SHARES = {"prose": 0.47, "partial": 0.07, "altered": 0.28, "gold": 0.18}
_ACCURATE_SHARES = {"prose": 0.55, "partial": 0.07, "altered": 0.14, "gold": 0.24}
_POLISH_RATE = 0.001
_HINT_WEIGHT = 6.0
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
    {"factory": "word_encoder", "width": 256, "depth": 2}, 256, 96, 11_000, 2000, 0.004, 0.1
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


def sparse_config(data: Path, steps: int, start: Path | None) -> Config:
    """Without `start`, it makes the labels and lexicons. Those come from the teacher's own tags and
    lemmas on unaltered text, as "TAXES" and a weaker parser's slips would spoil them."""
    config = _config(data, list(PARTS), steps, 4000, 0.15)
    for name in PARTS:
        config["components"][name] = {"factory": name}
        config["initialize"]["components"][name]["start_from"] = start and str(start / name)
    config["components"]["joint_srl"].update(entities="ents", entity_dropout=0.5, beam_size=16)
    if not start:
        unaltered = {name: share for name, share in SHARES.items() if name != "altered"}
        config["corpora"]["train"] = _corpus(data / "labelled", None, unaltered)
    return config


def dense_config(data: Path, student: Dense, start: Path) -> Config:
    names = [ENCODER, MATCHER, *PARTS]
    config = _config(data, names, student.steps, student.batch, student.dropout)
    config["paths"].update({name: str(start / name) for name in PARTS})
    components, initialize = config["components"], config["initialize"]
    components[ENCODER] = student.encoder
    components[MATCHER] = {"factory": MATCHER, "width": student.width, "weight": _HINT_WEIGHT}
    for name in PARTS:
        dense = components[name]["dense"]
        dense["hidden"], dense["tok2vec"]["width"] = student.hidden, student.width
    if student.encoder["factory"] == "word_encoder":
        initialize["components"][ENCODER].update(min_count=3, max_size=45_000)
        initialize["after_init"] = {
            "@callbacks": "start_embeddings",
            "hinted": str(data / "labelled"),
        }
    else:
        del initialize["components"][ENCODER]
    optimizer = config["training"]["optimizer"]
    optimizer["use_averages"] = False
    optimizer["learn_rate"].update(initial_rate=student.rate, warmup_steps=student.steps // 25)
    return config


def accurate_config(data: Path, bundle: Path, transformer: Path) -> Config:
    config = dense_config(data, ACCURATE, bundle)
    config["components"][ENCODER] = {**ACCURATE.encoder, "source": str(transformer.resolve())}
    config["components"]["joint_srl"]["pruning"] = 2
    config["corpora"]["train"]["weights"] = dict(_ACCURATE_SHARES)
    return config


def polish_config(data: Path, steps: int, trained: Path) -> Config:
    """A short second run of a trained student, with more of the altered text."""
    names = load_config(trained / "config.cfg")["nlp"]["pipeline"]
    if ENCODER in names:
        config = dense_config(data, FAST._replace(steps=steps, rate=_POLISH_RATE), trained)
        config["components"] = {name: {"source": str(trained)} for name in names}
        config["initialize"].update(components={}, after_init=None)
    else:
        config = sparse_config(data, steps, trained)
    config["corpora"]["train"]["weights"] = dict(_POLISH_SHARES)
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
