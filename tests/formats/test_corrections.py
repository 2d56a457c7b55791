"""Reviews, JSONL and Label Studio's tasks, written and read back."""

import io
import json
import random
import shutil
import subprocess

import pytest
import spacy

from spacy_srl_ner.annotations.marked_labels import is_model_labelled
from spacy_srl_ner.annotations.reviews import Findings, shown_in
from spacy_srl_ner.cli.encoding import Encoder, OutputDoc
from spacy_srl_ner.formats.corpora.kinds import read_corpus
from spacy_srl_ner.formats.corrections.findings import findings_doc, findings_of
from spacy_srl_ner.formats.corrections.label_studio import labeling_config, labels_in
from spacy_srl_ner.formats.records.name_tables import read_name_table
from spacy_srl_ner.tables.review import Draw

VOCAB = spacy.blank("xx").vocab
WORDS = [
    *("the", "the", "cell", "Cell", "cells", "IL-2", "SEPT2", "1.50", "50%", "=SUM(A1)", "-5", "é"),
    *("[3H]", "[[x]]", '"so"', "a;b", "a,b", "TRUE", "😀", "_x000D_", "007", "'tis", "@x", "1/2"),
]


def random_docs(n=60):
    rng, docs = random.Random(0), []
    for _ in range(n):
        words = [*rng.choices(WORDS, k=rng.randint(5, 9)), "ends"]
        text, starts = " ".join(words), [0]
        for word in words:
            starts.append(starts[-1] + len(word) + 1)
        a, b, c, d = sorted(rng.sample(range(len(words)), 4))
        first, second = (starts[a], starts[b] - 1), (starts[c], starts[d] - 1)
        own = len(text) - 4, len(text)
        frames = [(*own, -1, -1, "end.01"), (*own, *first, "ARG0"), (*own, *second, "ARGM-TMP")]
        entities = [(*second, "gene"), (starts[b], starts[b + 1] - 1, "cell_line")]
        doc = findings_doc(VOCAB, text, Findings.of(frames, entities), "bio")
        for token in doc[1:]:
            token.is_sent_start = False
        docs.append(doc)
    return docs


def write(path, format, docs):
    if format == "review-xlsx":
        pytest.importorskip("openpyxl")
    encoder, file = Encoder(format, draw=Draw(seed=0)), io.BytesIO()
    encoder.write(file, [encoder.encode([OutputDoc(d, {}, i)]) for i, d in enumerate(docs, 1)])
    path.write_bytes(file.getvalue())
    return path


def contents(docs):
    return sorted((doc.text, findings_of(doc, "bio")) for doc in docs)


def read(path):
    errors = []
    return list(read_corpus(path, VOCAB, on_error=errors.append)), list(map(str, errors))


@pytest.mark.parametrize("format", ["review", "review-tsv", "review-xlsx", "jsonl", "label-studio"])
def test_round_trip(tmp_path, format):
    docs = random_docs()
    found, errors = read(write(tmp_path / "file", format, docs))
    assert errors == [] and contents(found) == contents(docs)
    if format != "jsonl":
        assert all(is_model_labelled(doc, "bio") for doc in found)


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_a_review_that_libreoffice_saved(tmp_path):
    docs = [doc for doc in random_docs() if "_x000D_" not in doc.text]  # openpyxl reads it twice
    files = (
        write(tmp_path / "a.xlsx", "review-xlsx", docs),
        write(tmp_path / "b.csv", "review", docs),
    )
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    for file, options in [
        (files[0], ["--convert-to", "xlsx"]),
        (files[0], ["--convert-to", "csv:Text - txt - csv (StarCalc):59,34,76"]),
        (files[1], ["--infilter=CSV:44,34,76,1,,1033,false,true", "--convert-to", "xlsx"]),
    ]:
        command = ["soffice", profile, "--headless", *options, "--outdir", tmp_path / "saved", file]
        subprocess.run(command, check=True, capture_output=True)
    for name in ("a.xlsx", "a.csv", "b.xlsx"):
        found, errors = read(tmp_path / "saved" / name)
        assert errors == [] and contents(found) == contents(docs)
        assert all(shown_in(doc) == findings_of(doc, "bio") for doc in found)


def test_replacing_a_label_throughout_leaves_what_was_found(tmp_path):
    path = write(tmp_path / "r.csv", "review", random_docs(1))
    path.write_bytes(path.read_bytes().replace(b"ARG0", b"ARG3"))
    (doc,), _ = read(path)
    assert "ARG0" in str(shown_in(doc)) and not is_model_labelled(doc, "bio")


def test_rows_as_people_type_them(tmp_path):
    (path := tmp_path / "r.csv").write_text(
        "Number;Sentence;Predicate;Label;Phrase\n"
        "1;The cat saw Ana's cat.;;;\n"
        ";;saw;a0;the  cat \n"
        "1;;;ARG1;Ana’s cat\n"
        ";;;pet;Ana's [[cat]]\n"
        "2;A cat met a cat.;;pet;cat\n"
        ";;;pet;dog\n"
        ";;;pet;me\n"
        ";;met;ARG0;A cat\n"
        ";;met;ARG1;[[cat]] met\n"
        ";;met;pet;A cat\n"
        ";;;;A cat\n"
    )
    (doc,), errors = read(path)
    assert findings_of(doc, "bio") == (
        ((8, 11, -1, -1, ""), (8, 11, 0, 7, "ARG0"), (8, 11, 12, 21, "ARG1")),
        ((18, 21, "pet"),),
    )
    causes = ["2 times. Write 'A [[cat]]' or 'a [[cat]]'", "'dog' is not in", "'me' is not in"]
    causes += ["overlap", "neither a role", "has no label"]
    for row, cause, error in zip((6, 7, 8, 10, 11, 12), causes, errors, strict=True):
        assert f"row {row}: " in error and cause in error


def test_a_row_stays_with_its_sentence(tmp_path):
    (path := tmp_path / "r.csv").write_text(
        "number,sentence,label,phrase\n"
        "2,A dog ran.,pet,dog\n"
        "1,Ana's cat sat.,pet,cat\n"
        "2,,pet,ran\n"
        "1,Ana’s  cat sat.,Pet,sat\n"
        "1,Ana's rat sat.,pet,rat\n"
    )
    docs, (error,) = read(path)
    assert [[(e.text, e.label_) for e in doc.ents] for doc in docs] == [
        [("dog", "pet"), ("ran", "pet")],
        [("cat", "pet"), ("sat", "pet")],
    ]
    assert "row 6: sentence 1 is another" in error


def test_the_columns_of_a_table_of_names(tmp_path):
    (path := tmp_path / "n.tsv").write_text("Class\tnote\tPhrase\tid\ngene\tsure\tHER2\tX2064\n")
    assert read_name_table(path) == {"HER2": ("gene", "X2064")}
    path.write_text("name,never\nTylenol,D000082\n")
    assert read_name_table(path) == {"name": ("never", ""), "Tylenol": ("", "D000082")}


def test_bad_jsonl_costs_only_its_line(tmp_path):
    good = {"id": 7, "text": "A cat.", "entities": [{"label": "pet", "start": 2, "end": 5}]}
    bad = [[{"label": "pet", "text": "dog", "start": 2, "end": 5}], [{"start": 2, "end": 5}], [3]]
    lines = [json.dumps(good | {"entities": own}) for own in bad]
    (path := tmp_path / "a.jsonl").write_text("\n".join([*lines, '{"text": "', json.dumps(good)]))
    (doc,), errors = read(path)
    assert doc.user_data["id"] == 7 and len(errors) == 4
    assert "line 1: 'dog' is not at 2 to 5" in errors[0] and "lacks the key 'label'" in errors[1]


def test_an_export_of_label_studio(tmp_path):
    def annotation(start, **more):
        value = {"start": start, "end": start + 3, "text": "cat", "labels": ["pet"]}
        region = {"id": "a", "from_name": "label", "to_name": "t", "type": "labels", "value": value}
        return {"result": [region], **more}

    skipped = {"result": [], "was_cancelled": True}
    tasks = [
        {
            "annotations": [annotation(start), skipped],
            "data": {"body": "😀 cat"},
            "predictions": [4],
        }
        for start in (2, 3, 1)
    ]
    (path := tmp_path / "export.json").write_text(json.dumps(tasks, indent=1))
    docs, errors = read(path)
    assert [doc.spans["bio"][0].text for doc in docs] == ["cat", "cat"] and len(errors) == 1
    assert not is_model_labelled(docs[0], "bio")


def test_tasks_suit_the_sdk_of_label_studio(tmp_path):
    sdk = pytest.importorskip("label_studio_sdk.label_interface")
    data = write(tmp_path / "tasks.json", "label-studio", random_docs(5)).read_bytes()
    interface = sdk.LabelInterface(labeling_config(labels_in(data.strip()[1:-1])).decode())
    interface.validate()
    for task in json.loads(data):
        (prediction,) = task["predictions"]
        assert interface.validate_task({"data": task["data"]}) and interface.validate_prediction(
            prediction
        )
    prediction["result"][0]["value"]["labels"] = ["unlisted"]
    assert not interface.validate_prediction(prediction)
