"""Whole runs: what they initialize from, what they write, and how they resume."""

import gc
import weakref

import numpy as np
import pytest
import spacy
from spacy.language import DEFAULT_CONFIG
from spacy.training import Example
from spacy.training.initialize import init_nlp
from spacy.util import minibatch, registry
from thinc.api import Config

from spacy_srl_ner.formats.corpora.corpus import Corpus, write_docs
from spacy_srl_ner.formats.corpora.sentence import to_doc
from spacy_srl_ner.learning import batching, examples
from spacy_srl_ner.learning.runs import train

from ..ner.corpus import SENTENCES, annotate
from ..srl.test_dense import LISTENER, with_dense
from ..training import table

STREAMED, LISTED = "spacy_srl_ner.StreamedCorpus.v1", "spacy_srl_ner.Corpus.v1"
ROLES = {
    "word_encoder": {"width": 64, "depth": 1},
    "graph_parser": {"model": table(12), "pruner": table(12), "labeler": table(12)},
    "joint_srl": with_dense(LISTENER) | {"model": table(12), "boundaries": table(12)},
}
ENTITIES = {
    "term_boundary": {"model": table(12), "lstm_width": 32},
    "term_labeler": {"model": table(12)},
    "term_fst": {},
}
FRAMES = {"gold": "frames", "given": ["tags", "parse", "predicates"]}


def config_of(components, path, reader=STREAMED, layers=FRAMES, **training):
    batcher = {"@batchers": "spacy.batch_by_words.v1", "size": 40, "tolerance": 0.2}
    config = {
        "nlp": {"lang": "en", "pipeline": list(components)},
        "components": {name: {"factory": name, **own} for name, own in components.items()},
        "corpora": {
            "train": {"@readers": reader, "path": str(path), **layers},
            "dev": {"@readers": LISTED, "path": str(path), **layers},
        },
        "training": {"batcher": batcher, "dropout": 0.2, "patience": 0, **training},
    }
    return DEFAULT_CONFIG.merge(Config(config))


@registry.readers("tests.Endless.v1")
def endless(path: str, gold: str, given: list[str]):
    def read(nlp):
        while True:
            yield from Corpus(path, gold=gold, given=given)(nlp)

    return read


@pytest.fixture
def roles(sample_sentences, tmp_path):
    vocab = spacy.blank("en").vocab
    for i, group in enumerate(minibatch(sample_sentences[:18], 6)):
        write_docs(tmp_path / "roles" / f"{i}.spacy", [to_doc(vocab, [s]) for s in group])
    return tmp_path / "roles"


@pytest.fixture
def entities(tmp_path):
    vocab = spacy.blank("en").vocab
    write_docs(tmp_path / "entities.spacy", [annotate(vocab, s) for s in SENTENCES * 2])
    return tmp_path / "entities.spacy"


class Crash(Exception):
    pass


def crash_at(step):
    def report(progress):
        if progress.step == step:
            raise Crash

    return report


def saved(folder):
    arrays = {}
    for file in sorted((folder / "model-last").rglob("weights.npz")):
        with np.load(file) as content:
            # A dense scorer's bytes hold the ids of its layers, so its weights are compared below.
            arrays |= {(file.parent.name, k): content[k].tobytes() for k in content}
    nlp = spacy.load(folder / "model-last")
    for name, component in nlp.pipeline:
        for i, node in enumerate(component.model.walk()):
            arrays |= {(name, i, p): node.get_param(p).tobytes() for p in node.param_names}
    return {key: value for key, value in arrays.items() if key[1] != "array.dense"}


@pytest.mark.parametrize("task", ["roles", "entities"])
def test_a_resumed_run_ends_with_the_weights_of_an_unbroken_one(task, request, tmp_path):
    rate = {"@schedules": "warmup_linear.v1", "initial_rate": 0.01}
    rate |= {"warmup_steps": 2, "total_steps": 10}
    optimizer = {"@optimizers": "Adam.v1", "learn_rate": rate, "use_averages": task == "roles"}
    setup = (ROLES, STREAMED, FRAMES) if task == "roles" else (ENTITIES, LISTED, {"gold": task})
    path = request.getfixturevalue(task)
    config = config_of(setup[0], path, *setup[1:], max_steps=9, optimizer=optimizer)
    whole, rest = [], []
    train(config, tmp_path / "whole", progress=whole.append)
    assert whole[6].epoch > 0
    with pytest.raises(Crash):
        train(config, tmp_path / "broken", progress=crash_at(7), checkpoint_seconds=0)
    with pytest.raises(ValueError, match=r"other settings for \['training.dropout'\]"):
        train(config, tmp_path / "broken", overrides={"training.dropout": 0.1})
    train(config, tmp_path / "broken", progress=rest.append)
    assert [(p.step, p.epoch, p.words) for p in rest] == [
        (p.step, p.epoch, p.words) for p in whole[7:]
    ]
    assert saved(tmp_path / "broken") == saved(tmp_path / "whole")
    assert sorted(p.name for p in (tmp_path / "broken").iterdir()) == ["model-best", "model-last"]


def test_a_run_is_scored_at_intervals_and_at_its_end(roles, tmp_path):
    seen = []
    config = config_of({"joint_srl": {"model": table(12)}}, roles)
    overrides = {"training.max_epochs": 2, "training.eval_frequency": 5}
    overrides["components.joint_srl.boundaries"] = table(12)
    nlp = train(config, tmp_path / "out", overrides=overrides, progress=seen.append)
    scored = [p for p in seen if p.score is not None]
    assert [p.step for p in scored] == sorted({*range(5, seen[-1].step, 5), seen[-1].step})
    assert seen[-1].words == 2 * sum(map(len, Corpus(roles, **FRAMES)(nlp)))
    best = spacy.load(tmp_path / "out" / "model-best").meta["performance"]["srl_span_f"]
    assert best == pytest.approx(max(p.score for p in scored))


@pytest.mark.parametrize("reader", [STREAMED, LISTED, "tests.Endless.v1"])
def test_a_streamed_run_has_the_labels_and_words_of_all_the_data(
    reader, sample_sentences, tmp_path
):
    vocab = spacy.blank("en").vocab
    docs = [to_doc(vocab, [s]) for s in [sample_sentences[0]] * 110 + sample_sentences[1:30]]
    write_docs(tmp_path / "train.spacy", docs)

    def known(reader, max_epochs):
        config = config_of(ROLES, tmp_path / "train.spacy", reader, max_steps=60)
        config["training"]["max_epochs"] = max_epochs
        config["initialize"]["components"]["word_encoder"] = {"min_count": 1}
        nlp = init_nlp(config)
        features = nlp.get_pipe("word_encoder").model.attrs["vocabulary"].features.tolist()
        return features, nlp.pipe_labels, nlp.get_pipe("joint_srl").inventory.names

    assert known(reader, -1) == known(LISTED, 1)


@pytest.mark.parametrize("name", ["chain_tagger", "graph_parser", "joint_srl", "word_encoder"])
def test_initializing_holds_only_some_docs_at_a_time(name, sample_sentences, monkeypatch):
    monkeypatch.setattr(examples, "_WORDS_PER_CHUNK", 200)
    monkeypatch.setattr(batching, "_TOKENS_PER_BATCH", 200)
    nlp, alive = spacy.blank("en"), []

    def stream():
        made = []
        for sentence in sample_sentences * 3:
            made.append(weakref.ref(doc := to_doc(nlp.vocab, [sentence])))
            yield Example(doc, doc)
        gc.collect()
        alive.append(sum(reference() is not None for reference in made))

    nlp.add_pipe(name).initialize(stream, nlp=nlp)
    assert 0 < max(alive) < len(sample_sentences)
