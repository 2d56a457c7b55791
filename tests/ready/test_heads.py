"""`general_ner` with a user's own classes, and the vectors that it shares with `srl`."""

import gc
import json
import pickle
import shutil
from unittest.mock import patch

import pytest
import spacy
from spacy.tokens import DocBin
from typer.testing import CliRunner

import spacy_srl_ner
from spacy_srl_ner.building.writer import borrow_encoder
from spacy_srl_ner.cli import app
from spacy_srl_ner.formats.corpora.kinds import format_doc
from spacy_srl_ner.syntax.encoder import WordEncoder

from ..ner.test_name_tagger import found, voyage_docs

TEXTS = ["The Black Swan has left Oslo. It was a calm day.", "", "At Riga we saw the Vega."]
NAMES = [[("Black Swan", "SHIP"), ("Oslo", "PORT")], [], [("Riga", "PORT"), ("Vega", "SHIP")]]


def train(folder, *options):
    file = folder / "voyages.iob2"
    file.write_text("".join(format_doc(d, "iob2") for d in voyage_docs(spacy.blank("en").vocab)))
    arguments = "train", file, "--dev", file, "--task", "names", "--epochs", 5, *options
    result = CliRunner().invoke(app, [*map(str, arguments), "-o", str(folder / "ships")])
    assert result.exit_code == 0, result.output
    return folder / "ships"


@pytest.fixture(scope="module")
def ships(tmp_path_factory):
    return train(tmp_path_factory.mktemp("names"), "--lang", "en")


@pytest.fixture
def encoder_runs():
    with patch.object(WordEncoder, "encode", autospec=True, side_effect=WordEncoder.encode) as runs:
        yield runs


def results(docs):
    return [[(s.start, s.end, s.label_, s._.confidence) for s in d.spans["names"]] for d in docs]


def test_it_works_alone_and_leaves_the_sentences_open(ships):
    docs = list(spacy_srl_ner.load(f"general_ner:{ships}").pipe(TEXTS))
    assert list(map(found, docs)) == NAMES
    assert [e.text for e in docs[0].ents] == [e.text for e in docs[0]._.entities] != []
    assert not docs[0].has_annotation("SENT_START")


@pytest.mark.parametrize("threads", [1, 2])
def test_after_srl_the_encoder_runs_once_to_the_same_end(ships, encoder_runs, threads):
    alone = results(spacy_srl_ner.load(f"general_ner:{ships}").pipe(TEXTS * 2, batch_size=3))
    nlp = spacy_srl_ner.load("srl", f"general_ner:{ships}")
    nlp.add_pipe("general_ner", "second", config={"weights": str(ships), "spans_key": "others"})
    for _, pipe in nlp.pipeline:
        pipe.threads = threads
    nlp("")  # a second reader of one folder opens it at its first call
    encoder_runs.reset_mock()
    assert results(nlp.pipe(TEXTS * 2, batch_size=3)) == alone
    assert encoder_runs.call_count == 2
    assert not nlp.get_pipe("srl").shelf._batches


def test_vectors_of_changed_tokens_are_not_taken(ships):
    nlp = spacy_srl_ner.load("srl", f"general_ner:{ships}")
    doc = nlp.get_pipe("srl")(nlp.make_doc("At Riga we saw the Vega."))
    with doc.retokenize() as edits:
        edits.merge(doc[2:4])
    assert found(nlp.get_pipe("general_ner")(doc)) == NAMES[2]


def test_vectors_that_no_head_takes_go_with_their_docs(ships):
    nlp = spacy_srl_ner.load("srl", f"general_ner:{ships}")
    docs, shelf = list(nlp.pipe(TEXTS, disable=["general_ner"])), nlp.get_pipe("srl").shelf
    assert len(shelf._batches) == 1
    assert not pickle.loads(pickle.dumps(shelf))._batches
    del docs
    gc.collect()
    assert not shelf._batches


def test_a_head_with_an_encoder_of_its_own_runs_that(tmp_path, encoder_runs):
    own = train(tmp_path, "--from-scratch", "--lang", "en")
    nlp = spacy_srl_ner.load("srl", f"general_ner:{own}")
    encoder_runs.reset_mock()
    text, names = "At Brest we saw the Vega. It was a calm day.", [("Brest", "PORT"), NAMES[2][1]]
    assert found(nlp(text)) == names
    assert encoder_runs.call_count == 2
    assert found(spacy_srl_ner.load(f"general_ner:{own}")(text)) == names
    with pytest.raises(ValueError, match="another encoder"):
        borrow_encoder(own, "fast")


def test_a_borrowed_encoder_is_checked_and_is_copied_on_saving(ships, tmp_path):
    folder = shutil.copytree(ships, tmp_path / "borrowing")
    borrow_encoder(folder, "fast")
    assert not (folder / "encoder").exists()
    spacy_srl_ner.load(f"general_ner:{folder}").to_disk(tmp_path / "saved")
    assert (tmp_path / "saved" / "general_ner" / "weights" / "encoder").is_dir()
    docs = list(spacy.load(tmp_path / "saved").pipe(TEXTS))
    stored = DocBin().from_bytes(DocBin(docs=docs, store_user_data=True).to_bytes())
    assert list(map(found, stored.get_docs(docs[0].vocab))) == NAMES
    manifest = json.loads((folder / "bundle.json").read_text())
    (folder / "bundle.json").write_text(json.dumps(manifest | {"encoder_hash": "0" * 64}))
    with pytest.raises(ValueError, match="trained on another encoder"):
        spacy_srl_ner.load(f"general_ner:{folder}")


def test_options(ships):
    nlp = spacy.blank("en")
    nlp.add_pipe("entity_ruler").add_patterns([{"label": "CITY", "pattern": "Riga"}])
    names = nlp.add_pipe("general_ner", config={"weights": str(ships)})
    assert [e.label_ for e in nlp(TEXTS[2]).ents] == ["CITY", "SHIP"]
    names.overwrite_ents = True
    assert [e.label_ for e in nlp(TEXTS[2]).ents] == ["PORT", "SHIP"]
    names.threshold = 1.01
    assert found(doc := nlp(TEXTS[2])) == [] and len(doc.ents) == 1
    with pytest.raises(ValueError, match="would replace the entities of 'general_ner'"):
        nlp.add_pipe("bio_ner", config={"spans_key": "names"})
