"""The accurate weights."""

import json
import pickle
import subprocess
import sys
from collections import Counter

import pytest
import spacy
from spacy.tokens import Doc

import spacy_srl_ner
from scripts.roles.convert_ewt import paragraphs
from scripts.scores import mean_gap, predict, reliability
from spacy_srl_ner.allennlp import SrlPredictor
from spacy_srl_ner.annotations.storage import read_frames
from spacy_srl_ner.formats.corpora.sentence import to_doc
from spacy_srl_ner.ready import catalog
from spacy_srl_ner.scoring.frames import score_frames

from ..conftest import ROOT
from .test_srl import CASES, TEXTS, roles, summary


@pytest.fixture(scope="module")
def nlp():
    if not catalog.is_name("srl", "accurate"):
        pytest.skip("needs the accurate weights")
    return spacy_srl_ner.load("srl:accurate")


def test_without_them_the_error_has_the_command(monkeypatch):
    monkeypatch.setattr(catalog, "entry_points", lambda group: [])
    monkeypatch.chdir(ROOT)
    with pytest.raises(ValueError, match="python -m pip install . ./accurate") as error:
        spacy_srl_ner.load("srl:accurate")
    assert str(error.value).partition("run: ")[2] in (ROOT / "README.md").read_text("utf-8")


def test_without_them_a_users_bundle_of_that_name_still_loads(monkeypatch, tmp_path):
    catalog.find_bundle("srl", "fast").for_host().copy_to(tmp_path / "accurate")
    monkeypatch.setattr(catalog, "entry_points", lambda group: [])
    monkeypatch.chdir(tmp_path)
    assert catalog.find_bundle("srl", "accurate").folder == (tmp_path / "accurate").resolve()


@pytest.mark.parametrize(("text", "sense", "expected"), CASES)
def test_plain_sentences(nlp, text, sense, expected):
    frame = next(f for f in nlp(text)._.frames if not f.is_auxiliary)
    assert (frame.sense, roles(frame)) == (sense, expected)


def test_frames_depend_on_no_neighbour_and_survive_saving(nlp, tmp_path):
    alone = [nlp(text) for text in TEXTS]
    assert summary(nlp(" ".join(TEXTS))) == [frame for doc in alone for frame in summary(doc)]
    nlp.to_disk(tmp_path)
    for copy in (spacy.load(tmp_path), pickle.loads(pickle.dumps(nlp))):
        assert list(map(read_frames, copy.pipe(TEXTS))) == list(map(read_frames, alone))


def test_debris_is_passed_over(nlp):
    (frame,) = nlp("\ufeff• Ana <i>sold</i> the bo\u00adat on Monday.[3]")._.frames
    assert frame.score == nlp(TEXTS[0])._.frames[0].score


def test_long_tokens_and_sentences_of_too_many_subwords(nlp):
    assert nlp(f"Ana sold {'acgt' * 2000} on Monday.")[1]._.frame.get("ARG0").span.text == "Ana"
    words = ["zxqjvkwzxqjvkwzxqjvkw"] * 100 + ["Ana", "sold", "the", "boat"]
    doc = nlp(Doc(nlp.vocab, words, sent_starts=[i == 0 for i in range(len(words))]))
    assert doc[-3]._.frame.sense == "sell.01"
    assert [doc._.frames for doc in nlp.pipe(["", " ", "\u200b"])] == [[], [], []]


def test_workers_and_threads_give_the_same_frames(nlp, tmp_path):
    (tmp_path / "in.txt").write_text("\n".join(TEXTS))
    command = [sys.executable, "-m", "spacy_srl_ner", "annotate", "in.txt", "--split", "line"]
    output = subprocess.check_output(
        [*command, "--pipe", "srl:accurate", "--workers", "2"], cwd=tmp_path
    )
    docs = list(nlp.pipe(TEXTS))
    senses = [[f["sense"] for f in json.loads(line)["frames"]] for line in output.splitlines()]
    assert senses == [[f.sense for f in doc._.frames] for doc in docs]
    threaded = spacy.blank("en")
    threaded.add_pipe("srl", config={"weights": "accurate", "threads": 2})
    found = threaded.pipe(TEXTS * 4, batch_size=2)
    assert list(map(read_frames, found)) == list(map(read_frames, docs)) * 4


def test_the_allennlp_predictor_takes_them_by_name(nlp):
    (verb,) = SrlPredictor(weights="accurate").predict("Ana sold the boat.")["verbs"]
    assert verb["tags"] == ["B-ARG0", "B-V", "B-ARG1", "I-ARG1", "O"]


def test_dev_score_calibration_and_size(nlp, corpora):
    gold = [to_doc(nlp.vocab, group) for group in paragraphs(corpora, "dev", Counter())]
    examples = predict([nlp], gold, ["sents"])
    assert score_frames(examples)["srl_span_f"] >= 0.82
    assert max(map(mean_gap, reliability(examples).values())) < 0.02
    assert sum(f.stat().st_size for f in nlp.get_pipe("srl").bundle.folder.rglob("*.npz")) <= 70e6
