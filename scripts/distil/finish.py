"""Turn a trained student into a bundle: set its search, thin its tables and learn words' case."""

from pathlib import Path
from typing import Any

import numpy as np
import spacy
import typer
from spacy.language import Language
from spacy.util import fix_random_seed

from spacy_srl_ner.cli.bundle import finish_bundle
from spacy_srl_ner.formats.corpora.corpus import read_docs
from spacy_srl_ner.learning.archive import WEIGHTS_FILE, read_trained
from spacy_srl_ner.ready.tasks import NAME_TAGGER

from ..corpora.fetch import hash_of, hashes
from ..pretrained import NEWS_NAMES
from . import hints, optimizer  # noqa: F401  (they register what the configs name)
from .sources import CORPORA
from .students import ENCODER, MATCHER, PARTS

LICENCE = "CC-BY-SA-4.0"
# Chosen on the dev sets of EWT and MASC.
SETTINGS: dict[str, dict[str, Any]] = {
    "fast": {
        "chain_tagger.dense.weight": 0.7,
        "graph_parser.dense.weight": 0.8,
        "graph_parser.dense_margin": 1.0,
        "graph_parser.dense.margin": 1.5,
        "predicate_identifier.dense.weight": 1.4,
        "predicate_identifier.dense.margin": 0.5,
        "joint_srl.dense.margin": 0.7,
        "joint_srl.recall_bias": -0.2,
        "joint_srl.role_margin": 0.4,
        "joint_srl.cut_margin": 0.5,
        "joint_srl.beam_size": 6,
    },
    "accurate": {
        "chain_tagger.dense.weight": 0.7,
        "graph_parser.dense.weight": 0.5,
        "predicate_identifier.dense.weight": 0.7,
        "joint_srl.dense.weight": 0.4,
        "joint_srl.beam_margin": 10.0,
        "joint_srl.role_margin": 4.0,
        "joint_srl.beam_size": 8,
    },
    "host": {},
}
# The most weights that a table keeps. The rest are too small to decide anything.
KEPT = {
    ("chain_tagger", "tags"): 900_000,
    ("graph_parser", "parts"): 1_800_000,
    ("graph_parser", "labels"): 700_000,
    ("predicate_identifier", "predicates"): 400_000,
    ("joint_srl", "frames"): 3_500_000,
    ("joint_srl", "cuts"): 500_000,
    (NAME_TAGGER, "terms"): 1_500_000,
}


def thinned(nlp: Language) -> Language:
    for (name, table), kept in KEPT.items():
        if name in nlp.pipe_names:
            weights = nlp.get_pipe(name).weights(table)
            least = np.partition(np.abs(weights), -kept)[-kept]
            nlp.get_pipe(name).set_weights(table, weights * (np.abs(weights) >= least))
    return nlp


def _load(name: str, training: Path) -> Language:
    overrides = {f"components.{key}": value for key, value in SETTINGS[name].items()}
    nlp = spacy.load(training / name / "model-last", config=overrides)
    for other in {MATCHER, NAME_TAGGER}.intersection(nlp.pipe_names):
        nlp.remove_pipe(other)
    return nlp


def _fast(data: Path, training: Path) -> Language:
    nlp = _load("fast", training)
    for part in PARTS:
        _, tables, _ = read_trained(training / "sparse" / "model-last" / part, part)
        for table, weights in tables.items():
            if table != "sentences":  # the start's splitter has learned from true boundaries
                nlp.get_pipe(part).set_weights(table, weights)
    texts = (data / "texts" / folder for folder in ("more", "prose"))
    nlp.get_pipe("chain_tagger").fit_case(
        doc for path in texts for doc in read_docs(path, nlp.vocab)
    )
    # The dense scorer prunes the arcs.
    parser = nlp.get_pipe("graph_parser")
    parser.set_weights("pruner", np.zeros_like(parser.weights("pruner")))
    return thinned(nlp)


def _accurate(data: Path, training: Path) -> Language:
    from . import torch_encoder  # noqa: F401

    nlp = _load("accurate", training)
    sample = list(read_docs(data / "labelled" / "prose" / "000.spacy", nlp.vocab))
    return nlp.get_pipe(ENCODER).exported(nlp, sample)


def _host(data: Path, training: Path) -> Language:
    return thinned(_load("host", training))


_OWN_DEV = ("ewt/dev.spacy", "masc/dev.spacy")
# Each student as it will predict, but for rounding and calibration, and its files for the latter.
_STUDENTS = {
    "fast": (_fast, _OWN_DEV),
    "accurate": (_accurate, _OWN_DEV),
    "host": (_host, ("host/dev.spacy", "host/masc.spacy")),
}


def inputs(corpora: Path, start: Path) -> dict[str, str]:
    """What the students derive from, for their bundles to record."""
    weights = {f"start/{b.name}": hash_of(b, [WEIGHTS_FILE]) for b in sorted(start.iterdir())}
    read = {
        name: h for name, h in hashes(corpora, CORPORA).items() if "evaluation-only" not in name
    }
    return read | dict([NEWS_NAMES]) | weights


def main(name: str, corpora: Path, data: Path, training: Path, start: Path, output: Path) -> None:
    """NAME is fast, accurate or host."""
    fix_random_seed(0)
    load, files = _STUDENTS[name]
    nlp = load(data, training)
    dev = [doc for file in files for doc in read_docs(data / file, nlp.vocab)]
    recorded = inputs(corpora, start)
    finish_bundle(nlp, dev, output, LICENCE, narrow=name == "fast", inputs=recorded)


if __name__ == "__main__":
    typer.run(main)
