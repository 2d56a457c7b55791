"""A user's own transformer: trained, bundled, and run on ONNX Runtime."""

import json
import pickle
import subprocess
import sys
from importlib.metadata import distribution
from importlib.util import find_spec

import pytest
import spacy
from spacy.tokens import Doc
from typer.testing import CliRunner

import spacy_srl_ner
from scripts.scores import predict
from scripts.training import train_quietly
from spacy_srl_ner.annotations.storage import read_frames
from spacy_srl_ner.cli import app
from spacy_srl_ner.formats.corpora.corpus import input_doc, write_docs
from spacy_srl_ner.formats.corpora.sentence import to_doc
from spacy_srl_ner.scoring.frames import score_frames
from spacy_srl_ner.syntax.subwords import Subwords, Window

from ..conftest import ROOT
from .test_srl import summary

pytestmark = pytest.mark.skipif(
    not find_spec("spacy_transformers"), reason="needs the transformers extra"
)


@pytest.fixture(scope="module")
def docs(sample_sentences):
    vocab = spacy.blank("en").vocab
    return [to_doc(vocab, [sentence]) for sentence in sample_sentences[:30]]


@pytest.fixture(scope="module")
def texts(docs):
    return [doc.text.strip() for doc in docs[:6]]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("transformer")


@pytest.fixture(scope="module")
def trained(docs, folder):
    import transformers

    write_docs(data := folder / "data.spacy", docs)
    special = ["[PAD]", "[UNK]", "[CLS]", "[SEP]", "[MASK]", "z", "##z"]
    words = [*special, *sorted({token.lower_ for doc in docs for token in doc})]
    (folder / "bert").mkdir()
    (folder / "bert" / "vocab.txt").write_text("\n".join(words))
    sizes = {"hidden_size": 64, "intermediate_size": 64, "num_attention_heads": 2}
    config = transformers.BertConfig(vocab_size=len(words), num_hidden_layers=1, **sizes)
    transformers.BertModel(config).save_pretrained(folder / "bert")
    paths = {"train": data, "dev": data, "transformer": folder / "bert"}
    overrides = {f"paths.{key}": str(path) for key, path in paths.items()}
    return train_quietly(
        ROOT / "configs" / "srl_transformer.cfg", overrides | {"training.max_steps": 25}
    )


@pytest.fixture(scope="module")
def bundle(trained, folder):
    trained.to_disk(folder / "model")
    arguments = ["bundle", folder / "model", "--dev", folder / "data.spacy", "-o", folder / "out"]
    result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0, result.stderr
    return folder / "out"


@pytest.fixture(scope="module")
def nlp(bundle):
    return spacy_srl_ner.load(f"srl:{bundle}")


def test_the_bundle_has_no_pickle_and_gives_what_the_pipeline_gave(bundle, nlp, trained, docs):
    assert {file.suffix for file in bundle.rglob("*.*")} == {".npz", ".json"}
    assert score_frames(predict([nlp], docs, ["sents"]))["srl_span_f"] > 0.8
    ours = nlp.get_pipe("srl").bundle.part("encoder")(input_doc(docs[0], ["sents"])).tensor
    read = trained(input_doc(docs[0], ["sents"]))
    assert ours == pytest.approx(trained.get_pipe("joint_srl").dense.predict([read])[0], abs=0.1)


def test_frames_depend_on_no_neighbour_and_survive_saving(nlp, texts, tmp_path):
    alone = [nlp(text) for text in texts]
    assert all(doc._.frames for doc in alone)
    assert summary(nlp("\n\n".join(texts))) == [frame for doc in alone for frame in summary(doc)]
    nlp.to_disk(tmp_path)
    for copy in (spacy.load(tmp_path), pickle.loads(pickle.dumps(nlp))):
        assert list(map(read_frames, copy.pipe(texts))) == list(map(read_frames, alone))


def test_debris_is_passed_over(nlp, texts):
    clean, marked = (nlp(text)._.frames for text in (texts[0], f"\ufeff• <i>{texts[0]}</i>"))
    assert [frame.score for frame in marked] == [frame.score for frame in clean]


def test_long_tokens_and_sentences_of_too_many_subwords(nlp):
    encoder = nlp.get_pipe("srl").bundle.part("encoder")
    for words in (["Ana", "sold", "z" * 8000], ["z" * 20] * 100):
        doc = Doc(nlp.vocab, words, sent_starts=[i == 0 for i in range(len(words))])
        assert encoder(doc).tensor.any(axis=1).tolist() == [True] * len(words)
    assert [doc._.frames for doc in nlp.pipe(["", " ", "\u200b"])] == [[], [], []]


def test_workers_need_no_pytorch(nlp, bundle, texts, tmp_path):
    (tmp_path / "in.txt").write_text("\n".join(texts))
    (tmp_path / "torch.py").write_text("raise ImportError")
    # spaCy loads every installed plugin, and that one imports PyTorch, so it gets a stand-in.
    for point in distribution("spacy-transformers").entry_points:
        package = tmp_path.joinpath(*point.module.split("."))
        package.mkdir(parents=True, exist_ok=True)
        (tmp_path / "spacy_transformers" / "__init__.py").touch()
        with (package / "__init__.py").open("a") as file:
            file.write(f"from unittest.mock import Mock\n{point.attr.split('.')[0]} = Mock()\n")
    command = [sys.executable, "-m", "spacy_srl_ner", "annotate", "in.txt", "--split", "line"]
    output = subprocess.check_output(
        [*command, "--pipe", f"srl:{bundle}", "--workers", "2"], cwd=tmp_path
    )
    senses = [[f["sense"] for f in json.loads(line)["frames"]] for line in output.splitlines()]
    assert senses == [[f.sense for f in doc._.frames] for doc in nlp.pipe(texts)]


def test_a_tokenizer_without_offsets_is_refused():
    with pytest.raises(ValueError, match="tokenizers<1"):
        Subwords(object(), 512, marks_case=False)


def test_providers(nlp, bundle, texts):
    def add(**config):
        return spacy.blank("en").add_pipe("srl", config=config)

    on_cpu = add(weights=str(bundle), provider="CPUExecutionProvider")
    assert summary(on_cpu(nlp.make_doc(texts[0]))) == summary(nlp(texts[0]))
    with pytest.raises(ValueError, match="no provider 'Abacus'"):
        add(weights=str(bundle), provider="Abacus")
    with pytest.raises(ValueError, match="for weights with a transformer"):
        add(provider="CUDAExecutionProvider")


def test_a_unit_that_fires_hugely_on_one_token_spoils_no_other():
    import onnxruntime
    import torch
    import transformers

    from spacy_srl_ner.building.onnx_graph import export_graph

    torch.manual_seed(0)
    sizes = {"hidden_size": 64, "intermediate_size": 256, "num_attention_heads": 2}
    config = transformers.BertConfig(vocab_size=12, num_hidden_layers=1, **sizes)
    model = transformers.BertModel(config).eval().requires_grad_(False)
    model.embeddings.word_embeddings.weight[11, 0] = 100
    layer = model.encoder.layer[0]
    layer.intermediate.dense.weight[0, 0], layer.intermediate.dense.bias[0] = 2, -12
    layer.output.dense.weight *= 20
    layer.output.dense.weight[:, 0] = 0
    layer.output.dense.weight[0] = torch.eye(256)[0] * 10_000
    ids = torch.arange(12)[None]
    window = Window(ids[0].numpy(), 0 * ids[0].numpy(), None)
    session = onnxruntime.InferenceSession(export_graph(model, [window]))
    (found,) = session.run(None, {"ids": window.ids[None], "types": window.types[None]})
    assert found == pytest.approx(model(ids)[0].numpy(), abs=0.3)
