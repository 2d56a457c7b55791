from pathlib import Path

import pytest
import spacy
from spacy.cli.train import train
from spacy.util import load_config, load_model_from_config

from spacy_srl_ner.formats.corpora.corpus import write_docs

from .toy import make_docs

CONFIGS = Path(__file__).parents[3] / "configs"


@pytest.mark.parametrize(
    "name", ["tree_park", "tree_toutanova", "chunk_svm", "chunk_memm", "chunk_tbl"]
)
def test_configs_spell_out_the_defaults(name):
    kind, _, method = name.partition("_")
    settings = load_config(CONFIGS / f"{name}.cfg")["components"][f"{kind}_srl"]["settings"]
    pipe = spacy.blank("en").create_pipe(f"{kind}_srl", config={"method": method})
    assert settings == {k: list(v) if type(v) is tuple else v for k, v in pipe.settings.items()}


def test_trained_configs_assemble_into_a_pipeline_for_plain_text(tmp_path):
    corpus = tmp_path / "toy.spacy"
    write_docs(corpus, make_docs(spacy.blank("en").vocab, 30))
    paths = {"paths.train": str(corpus), "paths.dev": str(corpus)}
    brief = {"training.max_epochs": 4, "training.batcher.size": 200}
    syntax = ["chain_tagger", "graph_parser", "predicate_identifier"]
    for name, overrides in {
        "pipeline": {"nlp.lang": "en", "nlp.pipeline": syntax, **brief},
        "phrases": brief,
        "chunk_memm": {},
    }.items():
        train(CONFIGS / f"{name}.cfg", tmp_path / name, overrides=paths | overrides)
    sources = dict.fromkeys(["tagger", "parser", "predicates"], "pipeline")
    sources.update(phrases="phrases", labeler="chunk_memm")
    overrides = {f"paths.{k}": str(tmp_path / name / "model-last") for k, name in sources.items()}
    config = load_config(
        CONFIGS / "phrase_pipeline.cfg", overrides | {"paths.component": "chunk_srl"}
    )
    nlp = load_model_from_config(config, auto_fill=True)
    assert repr(nlp("the yak saw a judge today.")._.frames) == (
        "[Frame(see.01='saw', ARG0='the yak', ARG1='a judge', ARGM-TMP='today')]"
    )
