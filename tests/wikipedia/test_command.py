import json

import pytest
import spacy
from typer.testing import CliRunner

from spacy_srl_ner.cli import app

from .samples import write_site


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    seeds = write_site(tmp_path / "pages")
    (tmp_path / "seeds.tsv").write_text("".join(f"{t}\t{label}\n" for t, label in seeds.items()))
    return lambda *more: CliRunner().invoke(
        app, ["gazetteer", "pages", "--labels", "seeds.tsv", *more]
    )


@pytest.mark.parametrize("factory", ["ne_gazetteer", "entity_ruler", "span_ruler"])
def test_the_dictionary_loads(run, tmp_path, factory):
    assert run("--threshold", "0.9", "-o", "out.jsonl").exit_code == 0
    nlp = spacy.blank("en")
    if factory == "span_ruler":
        patterns = map(json.loads, (tmp_path / "out.jsonl").read_text().splitlines())
        nlp.add_pipe(factory, config={"annotate_ents": True}).add_patterns(list(patterns))
    else:
        nlp.add_pipe(factory).from_disk("out.jsonl")
    found = [(ent.text, ent.label_) for ent in nlp("Zorblat0 sailed to Quux1.").ents]
    assert found == [("Zorblat0", "PERSON"), ("Quux1", "LOCATION")]


def test_the_threshold_drops_unsure_entries_and_never_a_seed(run):
    def confidences(threshold):
        lines = run("--edges", "I", "--threshold", threshold).stdout.splitlines()
        return {entry["pattern"]: entry["confidence"] for entry in map(json.loads, lines)}

    everything, sure = confidences("0"), confidences("0.9")
    assert (len(everything), len(sure)) == (96, 84)
    assert everything["Quux1"] < 0.9
    assert sure["Plain0"] == 1


def test_first_sentences_are_used(run, tmp_path):
    sentences = {f"Plain{i}": ["a poet", "a port"][i % 2] for i in range(12)} | {"Quux1": "a poet"}
    lines = [json.dumps({"title": t, "first_sentence": s}) for t, s in sentences.items()]
    (tmp_path / "articles.jsonl").write_text("\n".join(lines))
    result = run("--edges", "I", "--threshold", "0.8", "--articles", "articles.jsonl")
    assert '{"label": "PERSON", "pattern": "Quux1"' in result.stdout


def test_a_bad_page_is_reported_and_the_rest_are_used(run, tmp_path):
    (tmp_path / "pages" / "bad.html").touch()
    result = run("-o", "out.jsonl")
    assert result.exit_code == 1
    assert "bad.html: the file holds no HTML" in result.stderr
    assert "Plain0" in (tmp_path / "out.jsonl").read_text()


@pytest.mark.parametrize(
    ("seeds", "options", "message"),
    [
        ("Nobody\tPERSON", [], "link to none"),
        ("Plain0\tPERSON", [], "link to PERSON alone"),
        ("Plain0\tPERSON", ["--edges", "X"], "'X' names no edges"),
        ("Plain0\tPERSON", ["-o", "seeds.tsv"], "is an input too"),
    ],
)
def test_errors_leave_the_files_as_they_were(run, tmp_path, seeds, options, message):
    (tmp_path / "seeds.tsv").write_text(seeds)
    (tmp_path / "out.jsonl").write_text("old")
    result = run(*["-o", "out.jsonl"] * ("-o" not in options), *options)
    assert result.exit_code == 1
    assert message in result.stderr
    assert [(tmp_path / name).read_text() for name in ("seeds.tsv", "out.jsonl")] == [seeds, "old"]
