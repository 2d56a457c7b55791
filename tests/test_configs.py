"""spaCy's own commands accept the shipped configs, and `model-best` means what it says."""

import json

import pytest
import spacy
from spacy.cli.debug_config import debug_config
from spacy.cli.debug_data import debug_data
from spacy.cli.train import train
from spacy.tokens import Span

from spacy_srl_ner.formats.corpora.corpus import write_docs

from .conftest import ROOT
from .srl.classic.toy import make_docs
from .training import examples_of

CONFIGS = ROOT / "configs"
# It has no corpora, and the test of the classic labelers assembles it.
TRAINABLE = sorted(set(CONFIGS.glob("*.cfg")) - {CONFIGS / "phrase_pipeline.cfg"})


@pytest.fixture(scope="module")
def corpus(tmp_path_factory):
    """Paths to Docs that have every layer."""
    docs = make_docs(spacy.blank("en").vocab, 4)
    for doc in docs:
        doc.spans["bio"] = [Span(doc, 1, 2, "animal")]
    write_docs(file := tmp_path_factory.mktemp("corpus") / "toy.spacy", docs)
    return {"paths.train": str(file), "paths.dev": str(file)}


@pytest.mark.parametrize("path", TRAINABLE, ids=lambda path: path.name)
def test_spacy_debugs_every_config(path, corpus, capsys):
    if "spacy-transformers" in path.read_text():
        pytest.importorskip("spacy_transformers")
    debug_config(path, overrides=corpus)
    # Its only complaint may be that the corpus is small, which it makes by exiting.
    with pytest.raises(SystemExit):
        debug_data(path, config_overrides=corpus, silent=False)
    output = capsys.readouterr().out
    assert "Config is valid" in output and "Low number of examples" in output
    assert "\n1 error" in output


def test_a_small_corpus_is_scored_after_every_epoch(sample_sentences, tmp_path, capsys):
    docs = [example.reference for example in examples_of(spacy.blank("en"), sample_sentences, [])]
    write_docs(file := tmp_path / "demo.spacy", docs)
    overrides = {"paths.train": str(file), "paths.dev": str(file), "training.batcher.size": 100}
    train(CONFIGS / "tagger.cfg", tmp_path, overrides=overrides | {"training.max_epochs": 3})
    rows = [line.split() for line in capsys.readouterr().out.splitlines()]
    assert [row[0] for row in rows if row and row[0].isdigit()] == ["0", "0", "1", "2"]
    meta = json.loads((tmp_path / "model-best" / "meta.json").read_text())
    assert meta["performance"]["tag_acc"] > 0.95
