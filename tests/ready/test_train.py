"""`srl-ner train`, from a corpus file to weights in use."""

import json
from dataclasses import replace
from pathlib import Path

import pytest
import spacy
from spacy.util import load_config

import spacy_srl_ner
from spacy_srl_ner.building import writer
from spacy_srl_ner.building.recipes import Data, entity_config
from spacy_srl_ner.formats.corpora.kinds import format_doc
from spacy_srl_ner.formats.corpora.sentence import to_doc
from spacy_srl_ner.learning import runs

from ..conftest import ROOT
from .test_bundles import drug_docs

VOCAB = spacy.blank("xx").vocab


def write(name, docs):
    Path(name).write_text("".join(format_doc(doc, name.split(".")[1]) for doc in docs))


def write_roles(suffix, sentences):
    for name, part in (("train", sentences[:60]), ("dev", sentences[50:70])):
        write(f"{name}.{suffix}", [to_doc(VOCAB, part)])
    return "train", f"train.{suffix}", "--dev", f"dev.{suffix}", "-o", "mine"


def reversed_words(sentences):
    """A language that our weights know nothing of."""
    return [replace(s, words=[word[::-1] + "o" for word in s.words]) for s in sentences]


def manifest():
    return json.loads(Path("mine/bundle.json").read_text())


@pytest.fixture
def entities(run):
    write("drugs.iob2", drug_docs(VOCAB))
    return "train", "drugs.iob2", "--dev", "drugs.iob2", "-o", "mine"


def test_entities(run, entities):
    result = run(*entities, "--licence", "MIT")
    assert "Learning entities" in result.stderr and "100.00" in result.stdout
    assert {file.name[:4] for file in Path("mine").iterdir()} == {"bund", "term"}
    assert (manifest()["labels"], manifest()["licence"]) == (["drug"], "MIT")
    assert "quaxol" in [
        span.text for span in spacy_srl_ner.load("bio_ner:mine")("We gave quaxol daily.").ents
    ]


def test_english_spans_without_trees_start_from_our_weights(run, sample_sentences):
    result = run(*write_roles("conll2012", sample_sentences), "--epochs", 4)
    assert "gets those of our parser" in result.stderr
    assert (manifest()["lang"], manifest()["licence"]) == ("en", "CC-BY-SA-4.0")
    assert manifest()["dev_scores"]["srl_span_f"] > 0.7
    (frame,) = spacy_srl_ner.load("srl:mine")("The sailor painted a mast.")._.frames
    assert [(a.role, a.span.text) for a in frame.arguments] == [
        ("ARG0", "The sailor"),
        ("ARG1", "a mast"),
    ]


def test_heads_in_another_language(run, sample_sentences):
    sentences = reversed_words(sample_sentences)
    run(*write_roles("conll2009", sentences), "--lang", "es", "--epochs", 5)
    assert manifest()["dev_scores"]["srl_head_f"] > 0.5 and manifest()["licence"] is None
    nlp = spacy_srl_ner.load("srl:mine")
    assert nlp.lang == "es" and nlp(" ".join(sentences[0].words))._.frames[0].predicate.i == 2
    with pytest.raises(ValueError, match="are 'es', and this pipeline's language is 'en'"):
        spacy.blank("en").add_pipe("srl", config={"weights": "mine"})


def test_an_interrupted_run_goes_on_to_the_same_weights(run, entities, monkeypatch):
    run(*entities[:-1], "whole")

    def interrupted(*arguments, **options):
        def stop(state):
            if state.step == 5:
                raise OSError("no power")

        train(*arguments, progress=stop, checkpoint_seconds=0)

    train = runs.train
    with monkeypatch.context() as patch:
        patch.setattr(runs, "train", interrupted)
        run(*entities, status=1)
    assert "starts anew" in run(*entities, "--task", "roles", status=1).stderr
    assert "Going on from the last checkpoint" in run(*entities).stderr
    file = "term_boundary/weights.npz"
    assert Path("mine", file).read_bytes() == Path("whole", file).read_bytes()
    assert not Path("mine/.training").exists()


def test_training_is_not_lost_when_the_bundle_cannot_be_written(run, entities, monkeypatch):
    def disk_full(*arguments):
        raise OSError("no space left")

    with monkeypatch.context() as patch:
        patch.setattr(writer, "write_bundle", disk_full)
        assert "dev F1" in run(*entities, status=1).stderr
    assert "dev F1" not in run(*entities).stderr
    assert manifest()["labels"] == ["drug"]


def test_bad_corpora_are_named_and_leave_no_folder(run, entities, sample_sentences):
    spans = write_roles("conll2012", reversed_words(sample_sentences))
    Path("bad.iob2").write_text("We\tO\ngave\tX-?\tY\n")
    for arguments, message in [
        (spans, "--parse-with"),
        ((*entities, "--task", "roles"), "drugs.iob2 holds no gold frames"),
        ((*spans[:3], "drugs.iob2", "-o", "mine"), "drugs.iob2 holds no gold frames"),
        ((*entities, "--lang", "klingon"), "cannot read the language"),
        (("train", "bad.iob2", *entities[2:]), "bad.iob2"),
    ]:
        assert message in run(*arguments, status=1).stderr
        assert not Path("mine").exists()


def test_the_entity_recipe_is_our_own_config():
    ours = load_config(ROOT / "configs" / "bio_ner.cfg")
    recipe = entity_config(Data(Path(), Path(), 500_000, "en"), None)
    assert recipe["components"] == ours["components"]
    for key in ("dropout", "optimizer"):
        assert recipe["training"][key] == ours["training"][key]
