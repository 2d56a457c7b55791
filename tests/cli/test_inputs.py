"""Records as other programs write them, and options that are easy to get wrong."""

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

from spacy_srl_ner import statement_rows

from ..formats.test_markup import INDEXED, full_text_bioc
from .test_other_tools import records

SOLD = "Ana sold the boat."


@pytest.fixture
def annotate(run, model):
    return lambda *arguments, **options: run("annotate", "-m", model, *arguments, **options)


def rows(result):
    return list(csv.DictReader(io.StringIO(result.stdout)))


def write_lines(items, name="in.jsonl"):
    Path(name).write_text("".join(json.dumps(item) + "\n" for item in items))
    return name


@pytest.mark.parametrize(
    "arguments",
    [
        ["annotate", "-t", SOLD, "-f", "statements", "--between", "a,b", "--between", "c,d"],
        ["annotate", "-t", SOLD, "-o", "a.csv", "--output=b.csv"],
        ["evaluate", "gold", "--given", "tags", "--given", "parse"],
        ["train", "gold", "-o", "a", "-o", "b"],
    ],
)
def test_two_values_for_an_option_of_one_are_refused(run, arguments):
    assert "takes one value" in " ".join(run(*arguments, status=2).stderr.replace("│", " ").split())


def test_one_value_twice_is_no_mistake_but_two_names_for_a_label_are(annotate, run):
    assert records(annotate("-t", SOLD, "-f", "jsonl", "-f", "jsonl"))
    Path("in.iob2").write_text("Ana\tB-PER\n")
    labels = "--label", "PER=a", "--label", "PER=b"
    assert "twice" in run("convert", "in.iob2", "--to", "jsonl", *labels, status=1).stderr


@pytest.mark.parametrize("fields", [["title", "body"], ["title,body"]])
def test_a_text_in_several_fields_and_paragraphs(annotate, fields):
    write_lines(
        [
            {
                "id": 1,
                "title": "News of Ana",
                "body": [SOLD, {"text": "Ana won", "section": "Results"}],
            },
            {"id": 2, "title": None, "body": SOLD},
            {"id": 3, "title": "Bo"},
        ]
    )
    options = [part for name in fields for part in ("--text-field", name)]
    first, *others = records(annotate("in.jsonl", *options))
    assert first["text"] == f"News of Ana\n{SOLD}\nAna won" and "title" not in first
    assert first["frames"][0]["arguments"][0]["text"] == "Ana"
    assert [entity["section"] for entity in first["entities"]] == ["title", "body", "results"]
    assert [record["text"] for record in others] == [SOLD, "Bo"]
    assert "'bdy'" in annotate("in.jsonl", *options, "--text-field", "bdy").stderr
    Path("in.csv").write_text(f"body,title\n{SOLD},News\n")
    assert records(annotate("in.csv", *options))[0]["text"] == f"News\n{SOLD}"
    assert "'bdy' among" in annotate("in.csv", *options, "--text-field", "bdy", status=1).stderr


def test_a_missing_field_is_one_error_that_lists_the_fields(annotate):
    Path("in").mkdir()
    for name in "abc":
        write_lines([dict.fromkeys("abcdefghijkl") | {"body": SOLD}] * 60, f"in/{name}.jsonl")
    error, total = annotate("in", status=1).stderr.splitlines()
    assert "'l', 'body']" in error and "180" in total


@pytest.mark.parametrize("name", ["in.json", "in.jsonl", "in.json.gz"])
@pytest.mark.parametrize("indent", [None, 2])
def test_a_json_array_that_is_cut_short_gives_the_records_before(annotate, name, indent):
    items = [{"id": i, "text": str(i**9)} for i in range(300)]
    data = json.dumps(items, indent=indent).encode()
    data = gzip.compress(data) if name.endswith(".gz") else data
    Path(name).write_bytes(data[: len(data) * 2 // 3])
    found = records(annotate(name, status=1))
    assert len(found) > 100 and [r["text"] for r in found] == [
        i["text"] for i in items[: len(found)]
    ]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.txt", " \n"),
        ("a.jsonl", ""),
        ("a.json", "[]"),
        ("a.csv", "text\n"),
        ("a.xml", "<PubmedArticleSet/>"),
    ],
)
def test_an_empty_file_and_a_repeated_id_get_a_word(annotate, name, content):
    Path(name).write_text(content)
    write_lines({"ID": name, "text": SOLD} for name in "xyxx")
    empty, repeated = annotate(name, "in.jsonl").stderr.splitlines()
    assert f"no text. The first is {name}" in empty
    assert "2 record(s)" in repeated and "'x' in in.jsonl, line 3" in repeated


def test_excels_escapes(annotate):
    book = pytest.importorskip("openpyxl").Workbook()
    for row in (["text", "code"], ["One_x000D_\nTwo_x000d_Three_x000B_", "a_x0041_b"]):
        book.active.append(row)
    book.save("in.xlsx")
    (record,) = records(annotate("in.xlsx"))
    assert (record["text"], record["code"]) == ("One\nTwo\nThree\v", "a_x0041_b")


def test_parquet_as_spark_writes_it(annotate):
    arrow, parquet = pytest.importorskip("pyarrow"), pytest.importorskip("pyarrow.parquet")
    Path("in/year=2020").mkdir(parents=True)
    for name in ("_SUCCESS", "_committed_12", "year=2020/_metadata"):
        Path("in", name).write_text("{}" * (name != "_SUCCESS"))
    table = arrow.table([[SOLD], ["Other"]], names=["text", "text"])
    parquet.write_table(table, "in/year=2020/part-0.snappy.parquet")
    result = annotate("in")
    (record,) = records(result)
    assert (record["text"], record["text_2"], record["year"]) == (SOLD, "Other", "2020")
    assert "the first is read" in result.stderr


def test_times_that_python_cannot_hold_are_read_without_pandas(tmp_path):
    arrow, parquet = pytest.importorskip("pyarrow"), pytest.importorskip("pyarrow.parquet")
    times = arrow.array([1, 10**9], arrow.timestamp("ns"))
    nested = arrow.ListArray.from_arrays([0, 1, 2], times)
    parquet.write_table(
        arrow.table({"text": ["a", "b"], "at": times, "all": nested}), tmp_path / "in"
    )
    (tmp_path / "pandas.py").write_text("raise ImportError")
    program = (
        "import sys; sys.path.insert(0, sys.argv[1])\n"
        "from spacy_srl_ner.formats.records.reader import RecordReader\n"
        "print(*(r.fields['at'] for r in RecordReader()(sys.argv[1] + '/in')))"
    )
    output = subprocess.check_output([sys.executable, "-c", program, tmp_path], text=True)
    assert output.split() == ["1970-01-01T00:00:00.000000001", "1970-01-01T00:00:01"]


@pytest.mark.parametrize("names", [("d.txt", "d.ANN"), ("d.TXT", "d.ANN"), ("d.TXT", "d.ann")])
def test_brat_in_any_case(run, names):
    Path("in").mkdir()
    Path("in", names[0]).write_text(SOLD)
    Path("in", names[1]).write_text("T1\tPER 0 3\tAna\n")
    for path in ("in", f"in/{names[1]}"):
        (record,) = records(run("convert", path, "--to", "jsonl"))
        assert record["entities"][0]["text"] == "Ana"


def test_new_columns_follow_the_released_ones_and_take_no_users_name(annotate):
    Path("in.xml").write_text(INDEXED.replace("It binds.", SOLD))
    (row,) = rows(annotate("in.xml", "-f", "entities-csv"))
    assert list(row) == [
        *(
            "id",
            "journal",
            "year",
            "doi",
            "label",
            "entity",
            "start",
            "end",
            "score",
            "other_fields",
        ),
        *("pmid", "pmcid", "publication_types", "mesh_headings", "is_retracted"),
        *("section", "long_form", "concept_id", "concept_name", "concept_score"),
        "concept_ancestors",
    ]
    assert (row["section"], row["mesh_headings"], row["is_retracted"]) == (
        "results",
        '["Gout"]',
        "true",
    )
    assert not row["other_fields"]
    write_lines([{"section": "sport", "text": SOLD}])
    (row,) = rows(annotate("in.jsonl", "-f", "entities-csv"))
    assert (row["section"], row["srl_section"]) == ("sport", "")


def test_rows_have_their_section_and_long_form(run):
    text = "Cervical cancer (CC) kills. RESULTS: Cisplatin shrank CC."
    Path("in.txt").write_text(f"1|t|On cancer\n1|a|BACKGROUND: {text}\n")
    command = "annotate", "in.txt", "--pipe", "srl", "--pipe", "bio_ner:pubmed", "-f"
    last = rows(run(*command, "entities-csv"))[-1]
    assert (last["entity"], last["long_form"], last["section"]) == (
        "CC",
        "Cervical cancer",
        "results",
    )
    assert {
        row["predicate"]: row["section"] for row in rows(run(*command, "statements"))
    }.items() >= {("shrank", "results")}
    run(*command, "docbin", "-o", "out.spacy")
    docs = DocBin().from_disk("out.spacy").get_docs(spacy.blank("en").vocab)
    assert statement_rows(docs)[-1]["section"] == "results"


def test_the_cells_of_a_bioc_table_are_no_sentence_and_sections_choose(annotate):
    Path("in.xml").write_text(full_text_bioc())
    assert {(row["id"], row["section"]) for row in rows(annotate("in.xml", "-f", "csv"))} == {
        ("PMC77", "references")
    }
    result = annotate("in.xml", "-f", "entities-csv", "--sections", "table", "--sections", "title")
    assert [row["section"] for row in rows(result)] == ["table"] and "references 1" in result.stderr
    assert "read whole" in annotate(write_lines([{"text": SOLD}]), "--sections", "results").stderr
