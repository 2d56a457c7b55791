import csv
import gzip
import io
import json
import subprocess
import sys
from pathlib import Path

import pytest
import spacy
from spacy.tokens import DocBin

from spacy_srl_ner.cli import batches
from spacy_srl_ner.cli.batches import Job
from spacy_srl_ner.cli.encoding import Encoder
from spacy_srl_ner.cli.pipelines import Pipeline
from spacy_srl_ner.formats.corpora.kinds import read_corpus
from spacy_srl_ner.formats.records.reader import Record

TEXT = "Zoë 🙂 left. Ana sold the boat."


def parse(result):
    return [json.loads(line) for line in result.stdout.splitlines()]


def test_help_does_not_import_numba():
    command = [sys.executable, "-X", "importtime", "-m", "spacy_srl_ner", "--help"]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    assert all(name in result.stdout for name in ("annotate", "convert", "evaluate", "serve"))
    assert "spacy_srl_ner.cli" in result.stderr and "numba" not in result.stderr


def test_a_text_is_printed_as_a_table_by_the_bundled_weights(run):
    rows = run("annotate", "--text", "Ana sold the boat on Monday.").stdout.splitlines()
    assert any(row.split()[:2] == ["sell.01", "ARG0"] and "Ana" in row for row in rows)


def test_the_bundled_pipeline_writes_the_text_that_its_offsets_count(run):
    texts = [" \tZoë <b>sold</b>  the bo\u00adat.[3]\r\n", "", TEXT]
    stdin = "\n".join(json.dumps({"id": i, "text": text}) for i, text in enumerate(texts))
    records = parse(run("annotate", "--pipe", "srl", stdin=stdin))
    assert [record["text"] for record in records] == texts
    verb = records[0]["frames"][0]["predicate"]
    assert texts[0][verb["start"] : verb["end"]] == verb["text"] == "sold"


def test_jsonl_keeps_fields_and_has_character_offsets(run, model):
    stdin = json.dumps({"id": "007", "year": 1999, "body": TEXT})
    [record] = parse(run("annotate", "-m", model, "--text-field", "body", stdin=stdin))
    assert (record["id"], record["year"], record["text"]) == ("007", 1999, TEXT)
    parts = [
        record["frames"][0]["predicate"],
        *record["frames"][0]["arguments"],
        *record["entities"],
    ]
    assert [TEXT[p["start"] : p["end"]] for p in parts] == ["sold", "Ana", "the boat", "Ana"]


def test_files_and_folders_are_read_in_order(run, model):
    Path("in/b").mkdir(parents=True)
    Path("in/a.txt").write_text("one")
    Path("in/b/c.csv.gz").write_bytes(gzip.compress("text\ntwo\nthree".encode("utf-16")))
    Path("in/.hidden.txt").write_text("no")
    Path("in/picture.png").write_text("no")
    result = run("annotate", "-m", model, "in", "-", stdin="four")
    found = [(record["id"], record["text"]) for record in parse(result)]
    assert found == [(1, "one"), (2, "two"), (3, "three"), (4, "four")]
    assert parse(result)[0]["source"] == str(Path("in/a.txt"))
    assert "picture.png" in result.stderr


def test_the_suffix_chooses_the_format(run, model, write_records):
    source = write_records([TEXT, "", "<b>Bo</b> sold =cmd."])
    for name in ("o.csv", "o.html", "o.spacy", "o.conll", "o.conllu", "o.iob2", "o.jsonl.gz"):
        assert run("annotate", "-m", model, source, "-o", name).stdout == ""
    rows = list(csv.DictReader(io.StringIO(Path("o.csv").read_text("utf-8"))))
    assert [(row["id"], row["argument"]) for row in rows] == [
        ("r0", "Ana"),
        ("r0", "the boat"),
        ("r2", "<b>Bo</b>"),
        ("r2", "'=cmd"),
    ]
    html = Path("o.html").read_text("utf-8")
    assert "sell.01" in html and "<b>Bo" not in html and html.rstrip().endswith("</html>")
    vocab = spacy.blank("xx").vocab
    docs = list(DocBin().from_disk("o.spacy").get_docs(vocab))
    assert [(doc.user_data["id"], len(doc._.frames)) for doc in docs] == [
        ("r0", 1),
        ("r1", 0),
        ("r2", 1),
    ]
    for name in ("o.conll", "o.conllu"):
        first, _ = read_corpus(name, vocab)
        assert (first.user_data["id"], first._.frames[0].get("ARG0").head.text) == ("r0", "Ana")
    assert "Ana\tB-PER" in Path("o.iob2").read_text("utf-8")
    plain = run("annotate", "-m", model, source).stdout_bytes
    assert gzip.decompress(Path("o.jsonl.gz").read_bytes()) == plain


def test_bad_records_are_reported_and_the_rest_written(run, model, write_records):
    (model.parent / "fail").touch()
    source = write_records([TEXT, None, "FAIL", "x" * 99, TEXT])
    result = run("annotate", "-m", model, source, "--max-chars", 50, status=1)
    assert [record["id"] for record in parse(result)] == ["r0", "r4"]
    for line, cause in [
        (2, "'text' is null"),
        (3, "cannot be annotated"),
        (4, "the text has more"),
    ]:
        assert result.stderr.count(f"in.jsonl, line {line}: {cause}") == 1


def test_a_run_that_fails_leaves_the_old_output(run, model, write_records):
    Path("out.jsonl").write_text("old")
    run("annotate", "-m", model, write_records([None]), "-o", "out.jsonl", status=1)
    run("annotate", "-m", "no_such_model", "-t", TEXT, "-o", "out.jsonl", status=1)
    assert Path("out.jsonl").read_text() == "old"
    assert sorted(path.name for path in Path().iterdir()) == ["in.jsonl", "out.jsonl"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["absent.txt"], "absent.txt: there is no such file"),
        (["in.jsonl", "-o", "in.jsonl"], "both an input and the output"),
        (["in.jsonl", "--pipe", "ner"], "ready-made component is srl or bio_ner"),
        (["in.jsonl", "-m", "absent"], "Cannot load the pipeline 'absent'"),
        (["in.jsonl", "--shard-size", 5], "needs a folder"),
        (["in.jsonl", "-o", "a.spacy.gz"], "compressed already"),
        (["in.jsonl", "--encoding", "klingon"], "not a known text encoding"),
    ],
)
def test_mistakes_get_one_line(run, write_records, arguments, message):
    write_records([TEXT])
    [line] = run("annotate", *arguments, status=1).stderr.splitlines()
    assert message in line


def test_progress_goes_to_standard_error(run, model):
    result = run("annotate", "-m", model, "-t", TEXT, "-f", "jsonl", "--progress")
    assert len(parse(result)) == 1 and "1 texts, 9 tokens" in result.stderr


def test_the_vocabulary_stops_growing(model, monkeypatch):
    monkeypatch.setattr(batches, "_LASTING_STRINGS", 0)
    job = Job(Pipeline(str(model), ()), Encoder("docbin"), "run")
    sizes = []
    for i in range(3):
        [piece] = batches.annotate_batch(
            job, [(1, Record(f"Ana sold word{i} .", {}, "", 1))]
        ).pieces
        [doc] = DocBin().from_bytes(piece).get_docs(spacy.blank("xx").vocab)
        assert doc._.frames[0].get("ARG1").span.text == f"word{i}"
        sizes.append(len(batches._load_once(job.pipeline, job.run).vocab.strings))
    assert sizes[1] == sizes[2]
