"""What a release offered and saved works in every later one.

Each folder of tests/stored/releases/ was written, through store.py, by the release that it is named
after. Never regenerate one.
"""

import csv
import io
import json
import re
import shutil

import pytest
import spacy
from spacy.tokens import Doc, DocBin

import spacy_srl_ner
from spacy_srl_ner.learning.runs import train

from .store import (
    BUNDLES,
    LAST_STEP,
    OWN_TEXT,
    PARSE,
    RELEASES,
    SHARDS,
    STATEMENTS,
    TEXT,
    annotations,
    run,
)
from .surface import surface


def releases_with(name):
    folders = [file.parent for file in sorted(RELEASES.glob(f"*/{name}"))]
    assert folders
    return pytest.mark.parametrize("release", folders, ids=lambda folder: folder.name)


each_release = releases_with("surface.txt")


def statement_table(text):
    return list(csv.DictReader(io.StringIO(text)))


@each_release
def test_nothing_has_left_the_public_surface(release):
    now = surface()
    # A flag may become repeatable, and then its default is a list of one.
    now |= {re.sub(r"^(srl-ner .* = )\['(\w+)'\]$", r"\1\2", line) for line in now}
    assert set((release / "surface.txt").read_text().splitlines()) - now == set()


@each_release
def test_a_saved_pipeline_keeps_its_settings_rules_dictionary_and_descriptions(release):
    nlp = spacy.load(release / "pipeline")
    doc = nlp(TEXT)
    assert (doc._.frames[0].sense, doc._.frames[0].description) == ("sell.01", "trade away")
    found = [(span.text, span.label_) for span in doc.spans["terms"]]
    assert found == [("Aspirin", "drug"), ("IL-2 receptor", "protein")]
    assert [span.text for span in doc.spans["gazetteer"]] == ["New York"]
    assert nlp.get_pipe("bio_ner").threshold == pytest.approx(0.6)
    assert nlp.get_pipe("srl").syntax == "own"


@each_release
def test_stored_docs_hold_what_they_did(release):
    vocab = spacy.blank("en").vocab
    expected = json.loads((release / "annotations.json").read_text())
    assert expected["frames"] and expected["entities"]
    doc, parsed = DocBin().from_disk(release / "docs.spacy").get_docs(vocab)
    assert annotations(doc) == expected
    assert list(parsed._.phrase_trees) == [PARSE]
    from_json = Doc(vocab).from_json(json.loads((release / "doc.json").read_text()))
    assert annotations(from_json) == expected


@each_release
def test_a_folder_of_shards_is_recognised_as_finished(release, tmp_path):
    folder = shutil.copytree(release / "shards", tmp_path / "shards")
    assert "wrote 0 shard(s), and skipped 2" in run(*SHARDS, folder).stderr


@each_release
def test_json_results_keep_their_fields(release):
    old = json.loads(min((release / "shards").glob("part-*")).read_text())
    new = json.loads(run("annotate", "--text", TEXT, "--format", "jsonl").stdout)
    for then, now in [(old, new), *((old[key][0], new[key][0]) for key in ("frames", "entities"))]:
        assert {(k, type(v)) for k, v in then.items()} <= {(k, type(v)) for k, v in now.items()}


@releases_with("statements.csv")
def test_a_table_of_statements_keeps_its_columns_in_their_places(release):
    old = statement_table((release / "statements.csv").read_text())[0]
    new = statement_table(run(*STATEMENTS).stdout)[0]
    assert old["agent"] == "Ana"
    assert list((new | {"score": old["score"]}).items())[: len(old)] == list(old.items())


@releases_with("statement-shards")
def test_a_folder_of_statements_is_recognised_as_finished(release, tmp_path):
    folder = shutil.copytree(release / "statement-shards", tmp_path / "shards")
    assert "wrote 0 shard(s), and skipped 1" in run(*STATEMENTS, "-o", folder).stderr


@releases_with("loaded")
def test_a_saved_pipeline_keeps_our_tokenizer_and_its_named_weights(release):
    doc = spacy.load(release / "loaded")("<b>Gefitinib</b> inhibits EGFR.")
    (statement,) = doc._.statements
    assert doc[1].text == statement.agent_term == "Gefitinib"
    assert statement.patient_entity.label_ == "gene"


@releases_with("article.spacy")
def test_a_stored_article_keeps_its_passages_long_forms_and_statements(release):
    (doc,) = DocBin().from_disk(release / "article.spacy").get_docs(spacy.blank("en").vocab)
    assert doc._.entities[-1]._.long_form == "Tumor necrosis factor"
    last = doc._.statements[-1]
    assert (last.agent_term, last.negated, last.patient_term) == ("Aspirin", True, "TNF")
    written = run("convert", release / "article.spacy", "--to", "pubtator").stdout
    assert written.startswith("1|t|Tumor necrosis factor (TNF) in mice.\n1|a|RESULTS: Aspirin")


@releases_with("bundles")
def test_a_users_bundles_predict_what_they_did(release, monkeypatch):
    def without_scores(data):
        if isinstance(data, dict):
            return {key: without_scores(value) for key, value in data.items() if key != "score"}
        if isinstance(data, list):
            return [without_scores(item) for item in data if not isinstance(item, float)]
        return data

    monkeypatch.chdir(release)
    expected = json.loads((release / "bundles" / "annotations.json").read_text())
    assert expected["frames"] and expected["entities"]
    found = annotations(spacy_srl_ner.load(*BUNDLES)(OWN_TEXT))
    assert without_scores(found) == without_scores(expected)


@releases_with("run")
@pytest.mark.parametrize("resume", [True, False])
def test_a_checkpoint_resumes_and_word_classes_start_a_run(release, resume, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(release, tmp_path / "copy"))
    steps = []
    train("run.cfg", "run", progress=lambda state: steps.append(state.step), resume=resume)
    assert (steps[0], steps[-1]) == (LAST_STEP // 2 + 1 if resume else 1, LAST_STEP)
