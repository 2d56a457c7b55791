"""Bundles that users make, by name and by folder, through Python and the command."""

import json
import pickle
import shutil
from pathlib import Path

import pytest
import spacy
from spacy.cli.package import get_meta
from spacy.tokens import Span
from spacy.training import Example

import spacy_srl_ner
from spacy_srl_ner.annotations.storage import read_frames
from spacy_srl_ner.building.writer import write_bundle
from spacy_srl_ner.formats.corpora.corpus import input_doc, write_docs
from spacy_srl_ner.ready.catalog import find_bundle

from ..test_stored_formats import COMPONENTS, DENSE, TEXT, untrained
from ..training import examples_of, table, trained

CNN = {
    "@architectures": "spacy.HashEmbedCNN.v2",
    "width": 64,
    "depth": 1,
    "embed_size": 100,
    "window_size": 1,
    "maxout_pieces": 2,
    "subword_features": False,
    "pretrained_vectors": None,
}
SPARSE = {name: config | {"dense": None} for name, config in list(COMPONENTS.items())[1:]}
ENCODERS = {
    "word_encoder": COMPONENTS,
    "tok2vec": {"tok2vec": {"model": CNN}} | dict(list(COMPONENTS.items())[1:]),
    "none": SPARSE,
}
DRUGS = ["zorbin", "quaxol", "fentrazole", "mibrol"]
MIXED = "GATA-3 rose after we gave zorbin daily."


def drug_docs(vocab):
    docs = []
    for i, drug in enumerate(DRUGS * 6):
        words = [*["Then", "Later", "Today"][i % 3 :], "we", "gave", drug, "daily", "."]
        docs.append(spacy.tokens.Doc(vocab, words))
        docs[-1].spans["bio"] = [Span(docs[-1], len(words) - 3, len(words) - 2, "drug")]
    return docs


def drug_pipeline(dense=False):
    extra = {"dense": DENSE} if dense else {}
    nlp = untrained(
        ({"tok2vec": {"model": CNN}} if dense else {})
        | {
            "term_boundary": {"model": table(12), **extra},
            "term_labeler": {"model": table(12), "threshold": 0.3, **extra},
            "term_fst": {},
        }
    )
    examples = [Example(input_doc(doc, []), doc) for doc in drug_docs(nlp.vocab)]
    optimizer = nlp.initialize(examples.copy)
    for _ in range(15):
        nlp.update(examples, sgd=optimizer)
    return nlp


@pytest.fixture(scope="module")
def drugs(tmp_path_factory):
    nlp, folder = drug_pipeline(), tmp_path_factory.mktemp("weights") / "drugs"
    nlp.get_pipe("term_fst").add_rules([{"pattern": "tea", "label": "drink"}])
    write_bundle(nlp, drug_docs(nlp.vocab), folder, "MIT")
    return folder


def listed(spans):
    return [(span.text, span.label_) for span in spans]


@pytest.mark.parametrize("encoder", ENCODERS)
def test_a_role_bundle_does_what_its_pipeline_does(encoder, sample_sentences, tmp_path):
    nlp = trained(ENCODERS[encoder], sample_sentences[:8], [], epochs=30)
    dev = [example.reference for example in examples_of(nlp, sample_sentences[4:24], [])]
    manifest = write_bundle(nlp, dev, tmp_path, None)
    ready = spacy_srl_ner.load(f"srl:{tmp_path}")
    assert ready.get_pipe("srl").labels == nlp.get_pipe("joint_srl").labels
    assert ("encoder" in manifest.parts) == (encoder != "none")
    expected, found = (
        [read_frames(pipeline(input_doc(gold, ["sents"]))) for gold in dev]
        for pipeline in (nlp, ready)
    )
    assert any(expected) and found == expected
    with pytest.raises(ValueError, match="lack role models for a host's parse"):
        spacy.blank("en").add_pipe("srl", config={"weights": str(tmp_path), "syntax": "host"})


def test_an_entity_bundle_keeps_its_encoder(tmp_path):
    nlp = drug_pipeline(dense=True)
    write_bundle(nlp, drug_docs(nlp.vocab), tmp_path, None)
    expected, found = nlp(MIXED), spacy_srl_ner.load(f"bio_ner:{tmp_path}")(MIXED)
    assert ("zorbin", "drug") in listed(found.ents)
    assert [s._.confidence for s in found.ents] == [s._.confidence for s in expected.ents]
    assert not found.tensor.size


def test_a_bundle_carries_its_labels_threshold_rules_and_licence(drugs):
    nlp = spacy_srl_ner.load(f"bio_ner:{drugs}")
    pipe = nlp.get_pipe("bio_ner")
    assert (pipe.labels, pipe.threshold) == (("drink", "drug"), 0.3)
    assert pipe.bundle.manifest.licence == "MIT"
    assert ("tea", "drink") in listed(nlp("We had tea.").ents)


def test_two_entity_bundles_through_saving_and_moving(drugs, tmp_path):
    source = shutil.copytree(drugs, tmp_path / "drugs")
    nlp = spacy_srl_ner.load("bio_ner", f"bio_ner:{source}")
    nlp.to_disk(tmp_path / "saved")
    pickled = pickle.loads(pickle.dumps(nlp))
    docs = [nlp(MIXED), pickled(MIXED)]
    shutil.rmtree(source)
    moved = spacy.load((tmp_path / "saved").rename(tmp_path / "moved"))
    moved.to_disk(tmp_path / "moved")
    for doc in (*docs, moved(MIXED), spacy.load(tmp_path / "moved")(MIXED)):
        assert listed(doc.spans["bio"]) == [("GATA-3", "protein")]
        assert ("zorbin", "drug") in listed(doc.spans["bio_drugs"])
        assert {("GATA-3", "protein"), ("zorbin", "drug")} <= set(listed(doc.ents))


def test_a_second_bundle_may_not_replace_the_entities_of_the_first(drugs):
    nlp = spacy_srl_ner.load("bio_ner")
    with pytest.raises(ValueError, match="another spans_key"):
        nlp.add_pipe("bio_ner", "drugs", config={"weights": str(drugs)})


def test_another_package_can_register_weights(drugs, tmp_path, monkeypatch):
    (tmp_path / "pharma.py").write_text(f"def folder(): return {str(drugs)!r}\n")
    (package := tmp_path / "pharma-1.dist-info").mkdir()
    (package / "METADATA").write_text("Name: pharma\nVersion: 1\n")
    (package / "entry_points.txt").write_text(
        "[spacy_srl_ner_weights]\nbio_ner.drugs = pharma:folder\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    nlp = spacy_srl_ner.load("bio_ner:drugs")
    assert ("zorbin", "drug") in listed(nlp(MIXED).ents)
    nlp.to_disk(tmp_path / "saved")
    assert not list((tmp_path / "saved").rglob("*.npz"))
    assert get_meta(tmp_path / "saved", {})["requirements"].count("pharma>=1") == 1
    with pytest.raises(ValueError, match="known names are: drugs, jnlpba"):
        spacy_srl_ner.load("bio_ner:drug")
    with pytest.raises(ValueError, match="known names are: accurate, fast"):
        spacy.blank("en").add_pipe("srl", config={"weights": "drugs"})


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda folder: (folder / "bundle.json").unlink(), "holds no bundle.json"),
        (lambda folder: (folder / "bundle.json").write_text("{"), "is damaged"),
        (lambda folder: (folder / "bundle.json").write_text('{"format": 1}'), "lacks 'component'"),
        (lambda folder: (folder / "bundle.json").write_text('{"format": 2}'), "Upgrade"),
        (lambda folder: shutil.rmtree(folder / "term_labeler"), "lacks the folder 'term_labeler'"),
    ],
)
def test_a_bad_bundle_is_named_when_it_is_added(drugs, tmp_path, spoil, message):
    spoil(folder := shutil.copytree(drugs, tmp_path / "copy"))
    with pytest.raises(ValueError, match=message):
        spacy.blank("en").add_pipe("bio_ner", config={"weights": str(folder)})


@pytest.mark.parametrize(
    ("pipes", "message"),
    [
        (["srl:{}"], "weights for bio_ner, not for srl"),
        (["ner"], "is srl or bio_ner.*, not 'ner'"),
        (["srl", "srl:other"], "one set of frames"),
        (["srl:"], "no weights named ''"),
    ],
)
def test_bad_choices(drugs, pipes, message):
    with pytest.raises(ValueError, match=message):
        spacy_srl_ner.load(*(pipe.format(drugs) for pipe in pipes))


@pytest.mark.parametrize(
    ("components", "message"),
    [
        ({"chain_tagger": {}}, "needs predicate_identifier and joint_srl"),
        (SPARSE | {"entity_ruler": {}}, "cannot hold 'entity_ruler'"),
        (dict(list(SPARSE.items())[1:]), "both chain_tagger and graph_parser"),
        ({"tok2vec": {"model": CNN}} | COMPONENTS, "one encoder"),
        ({"tok2vec": {"model": CNN | {"pretrained_vectors": True}}} | SPARSE, "word vectors"),
    ],
)
def test_a_pipeline_that_a_bundle_cannot_stand_for_is_refused(components, message, tmp_path):
    with pytest.raises(ValueError, match=message):
        write_bundle(untrained(components), [], tmp_path / "bundle", None)
    assert not (tmp_path / "bundle").exists()


def test_role_models_alone_are_bundled_only_for_the_hosts_scheme(sample_sentences, tmp_path):
    nlp = untrained(dict(list(SPARSE.items())[2:]))
    dev = [example.reference for example in examples_of(nlp, sample_sentences, [])]
    with pytest.raises(ValueError, match="another label scheme"):
        write_bundle(nlp, dev, tmp_path, None)


def test_role_models_alone_read_the_hosts_parse(host):
    folder = str(find_bundle("srl", "fast").folder / "host")
    nlp = spacy.load(host)
    nlp.add_pipe("srl", config={"weights": folder})
    assert nlp(TEXT)._.frames[0].get("ARG1").span.text == "the shop"
    with pytest.raises(ValueError, match="no dependency parse"):
        spacy_srl_ner.load(f"srl:{folder}")(TEXT)


def test_the_command_bundles_scores_and_then_takes_the_folder(run):
    nlp = drug_pipeline()
    nlp.to_disk("trained")
    write_docs(Path("dev.spacy"), drug_docs(nlp.vocab))
    assert (
        "no bundle"
        in run("bundle", "trained", "--dev", "dev.spacy", "-o", "trained", status=1).stderr
    )
    table = run("bundle", "trained", "--dev", "dev.spacy", "-o", "mine").stdout
    assert table.splitlines()[1].split() == ["entities", *["100.00"] * 3]
    assert json.loads(Path("mine/bundle.json").read_text())["dev_scores"]["spans_bio_f"] == 1
    result = run("annotate", "--pipe", "bio_ner:mine", "--text", MIXED, "--format", "jsonl")
    assert "zorbin" in [entity["text"] for entity in json.loads(result.stdout)["entities"]]
    assert "it is a bundle" in run("annotate", "-m", "mine", "--text", MIXED, status=1).stderr
    assert (
        "srl-ner bundle" in run("annotate", "--pipe", "bio_ner:trained", "-t", "a", status=1).stderr
    )


@pytest.mark.parametrize("choice", [("srl", "fast"), ("bio_ner", "jnlpba")])
def test_our_own_bundles_are_described_in_full(choice):
    bundle = find_bundle(*choice)
    labeler = bundle.part("joint_srl" if choice[0] == "srl" else "term_labeler")
    assert bundle.manifest.labels == sorted(labeler.labels)
    assert bundle.manifest.licence and max(bundle.manifest.dev_scores.values()) > 0.7
