"""The accurate weights, and a user's own transformer as a bundle."""

import json
import pickle
import subprocess
import sys
from collections import Counter
from importlib.util import find_spec

import pytest
import spacy
from spacy.tokens import Doc
from typer.testing import CliRunner

import spacy_srl_ner
from scripts.roles.convert_ewt import paragraphs
from scripts.scores import predict
from scripts.training import train_quietly
from spacy_srl_ner.annotations.storage import read_frames
from spacy_srl_ner.cli import app
from spacy_srl_ner.formats.corpus import input_doc, write_docs
from spacy_srl_ner.formats.sentence import to_doc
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
    with pytest.raises(ValueError, match="python -m pip install . ./accurate") as error:
        spacy_srl_ner.load("srl:accurate")
    assert str(error.value).partition("run: ")[2] in (ROOT / "README.md").read_text("utf-8")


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


def test_workers_need_no_pytorch(nlp, tmp_path):
    (tmp_path / "in.txt").write_text("\n".join(TEXTS))
    (tmp_path / "torch.py").write_text("raise ImportError")
    command = [sys.executable, "-m", "spacy_srl_ner", "annotate", "in.txt", "--split", "line"]
    output = subprocess.check_output(
        [*command, "--pipe", "srl:accurate", "--workers", "2"], cwd=tmp_path
    )
    senses = [[f["sense"] for f in json.loads(line)["frames"]] for line in output.splitlines()]
    assert senses == [[f.sense for f in doc._.frames] for doc in nlp.pipe(TEXTS)]


def test_providers(nlp):
    def add(**config):
        return spacy.blank("en").add_pipe("srl", config=config)

    on_cpu = add(weights="accurate", provider="CPUExecutionProvider")
    assert summary(on_cpu(nlp.make_doc(TEXTS[0]))) == summary(nlp(TEXTS[0]))
    with pytest.raises(ValueError, match="no provider 'Abacus'"):
        add(weights="accurate", provider="Abacus")
    with pytest.raises(ValueError, match="for weights with a transformer"):
        add(provider="CUDAExecutionProvider")


def test_dev_score_and_size(nlp, corpora):
    gold = [to_doc(nlp.vocab, group) for group in paragraphs(corpora, "dev", Counter())]
    assert score_frames(predict([nlp], gold, ["sents"]))["srl_span_f"] >= 0.81
    assert sum(f.stat().st_size for f in nlp.get_pipe("srl").bundle.folder.rglob("*.npz")) <= 70e6


@pytest.mark.skipif(not find_spec("spacy_transformers"), reason="needs the transformers extra")
def test_a_transformer_is_trained_bundled_and_run(sample_sentences, tmp_path):
    import transformers

    docs = [to_doc(spacy.blank("en").vocab, [sentence]) for sentence in sample_sentences[:30]]
    write_docs(data := tmp_path / "data.spacy", docs)
    words = [
        "[PAD]",
        "[UNK]",
        "[CLS]",
        "[SEP]",
        "[MASK]",
        *sorted({t.lower_ for d in docs for t in d}),
    ]
    (tmp_path / "bert").mkdir()
    (tmp_path / "bert" / "vocab.txt").write_text("\n".join(words))
    sizes = {"hidden_size": 64, "intermediate_size": 64, "num_attention_heads": 2}
    config = transformers.BertConfig(vocab_size=len(words), num_hidden_layers=1, **sizes)
    transformers.BertModel(config).save_pretrained(tmp_path / "bert")
    paths = {"train": data, "dev": data, "transformer": tmp_path / "bert"}
    overrides = {f"paths.{key}": str(path) for key, path in paths.items()}
    trained = train_quietly(
        ROOT / "configs" / "srl_transformer.cfg", overrides | {"training.max_steps": 25}
    )
    trained.to_disk(tmp_path / "model")
    arguments = ["bundle", tmp_path / "model", "--dev", data, "-o", tmp_path / "bundle"]
    result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0, result.stderr
    assert {file.suffix for file in (tmp_path / "bundle").rglob("*.*")} == {".npz", ".json"}
    bundled = spacy_srl_ner.load(f"srl:{tmp_path / 'bundle'}")
    assert score_frames(predict([bundled], docs, ["sents"]))["srl_span_f"] > 0.8
    encoder = bundled.get_pipe("srl").bundle.part("encoder")
    ours = encoder(input_doc(docs[0], ["sents"])).tensor
    theirs = trained.get_pipe("joint_srl").dense.predict([trained(input_doc(docs[0], ["sents"]))])[
        0
    ]
    assert ours == pytest.approx(theirs, abs=0.1)
