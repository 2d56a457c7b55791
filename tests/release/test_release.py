"""What a release offered and saved works in every later one.

Each folder of tests/stored/releases/ was written by the release that it is named after. Never
regenerate one. To add the present code's, run `python -m tests.release.test_release NAME`.
"""

import json
import shutil
import sys
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
import spacy
from spacy.tokens import Doc, DocBin
from typer.testing import CliRunner

from spacy_srl_ner.cli import app

from .surface import surface

RELEASES = Path(__file__).parents[1] / "stored" / "releases"
TEXT = "Ana sold the boat on Monday. Aspirin blocks IL-2 receptor expression in New York."
RULES = [
    {"pattern": "IL-2 receptor expression", "entities": [[0, 13, "protein"]]},
    {"pattern": "Aspirin", "label": "drug"},
]
FRAME_FILE = """<frameset><predicate lemma="sell"><roleset id="sell.01" name="trade away">
<roles><role n="0" f="PAG" descr="trader"/></roles></roleset></predicate></frameset>"""
PARSE = "(S (NP (NNP Ana)) (VP (VBD left)))"
JSON_FIELDS = ["frame_dicts", "entity_records"]
SHARDS = ["annotate", "--text", TEXT, "--text", "Kai left.", "--shard-size", "1", "-o"]

each_release = pytest.mark.parametrize("release", sorted(RELEASES.glob("*")), ids=lambda p: p.name)


def annotations(doc):
    entities = [[span.text, span.label_, span._.confidence] for span in doc.ents]
    return json.loads(json.dumps({"frames": doc._.frame_dicts, "entities": entities}))


def run(*arguments):
    result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0, result.stderr
    return result


@each_release
def test_nothing_has_left_the_public_surface(release):
    assert set((release / "surface.txt").read_text().splitlines()) - surface() == set()


@each_release
def test_a_saved_pipeline_keeps_its_settings_rules_dictionary_and_descriptions(release):
    nlp = spacy.load(release / "pipeline")
    doc = nlp(TEXT)
    assert (doc._.frames[0].sense, doc._.frames[0].description) == ("sell.01", "trade away")
    found = [(span.text, span.label_) for span in doc.spans["terms"]]
    assert found == [("Aspirin", "drug"), ("IL-2 receptor", "protein")]
    assert [span.text for span in doc.spans["gazetteer"]] == ["New York"]
    assert (nlp.get_pipe("bio_ner").threshold, nlp.get_pipe("srl").syntax) == (0.6, "own")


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


def store(folder):
    folder.mkdir(parents=True)
    (folder / "surface.txt").write_text("".join(line + "\n" for line in sorted(surface())))
    nlp = spacy.blank("en")
    nlp.add_pipe("srl", config={"syntax": "own"})
    nlp.add_pipe("bio_ner", config={"spans_key": "terms", "threshold": 0.6}).add_rules(RULES)
    nlp.add_pipe("ne_gazetteer").add_patterns([{"label": "LOC", "pattern": "New York"}])
    with TemporaryDirectory() as scratch, chdir(scratch):
        Path("frames").mkdir()
        Path("frames/sell.xml").write_text(FRAME_FILE)
        nlp.add_pipe("srl_descriptions", config={"folder": "frames"})
        doc, parsed = nlp(TEXT), nlp.make_doc("Ana left")
        nlp.to_disk(folder / "pipeline")
    parsed._.phrase_trees = [PARSE]
    DocBin(docs=[doc, parsed], store_user_data=True).to_disk(folder / "docs.spacy")
    (folder / "doc.json").write_text(json.dumps(doc.to_json(underscore=JSON_FIELDS)) + "\n")
    (folder / "annotations.json").write_text(json.dumps(annotations(doc)) + "\n")
    run(*SHARDS, folder / "shards")


if __name__ == "__main__":
    store(RELEASES.resolve() / sys.argv[1])
