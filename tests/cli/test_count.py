import csv
import io
import json
import random
from collections import Counter
from pathlib import Path

import networkx
import pandas as pd
import pytest
from lxml import etree
from typer.testing import CliRunner

from spacy_srl_ner.cli import app

RECORDS = [
    ("007", "2001-05-01", "A", "Ana Silva sold the boat. Ana Silva sold the boat. They left."),
    ("NA", "2001-09-09", "B", 'Bo sued Silva. "We did not sell it," Silva said.'),
    ("c", "2012-01-01", "=A", "Ana Silva sold the boat.\n\nTaxes hurt Bo. The taxes hurt Bo."),
    ("d", "2023-01-01", "B", "Bo said that it rained."),
]


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tables [1]")
    names = ("id", "date", "source", "text")
    lines = (json.dumps(dict(zip(names, record, strict=True))) + "\n" for record in RECORDS)
    (folder / "in.jsonl").write_text("".join(lines))
    for output in ("s.csv", "s.tsv.gz", "shards --shard-size 1", "q.csv -f quotations"):
        name, *options = output.split()
        options += ["-f", "statements"] * ("-f" not in options)
        arguments = [
            "annotate",
            folder / "in.jsonl",
            "--pipe",
            "srl",
            "-o",
            folder / name,
            *options,
        ]
        assert CliRunner().invoke(app, list(map(str, arguments))).exit_code == 0
    return folder


@pytest.fixture
def count(run):
    def count(*arguments):
        output = run("count", *arguments, "-f", "csv").stdout_bytes.decode()
        return list(csv.reader(io.StringIO(output, newline="")))[1:]

    return count


@pytest.mark.parametrize("name", ["s.csv", "s.tsv.gz", "shards"])
def test_who_acts_on_whom(count, tables, name):
    rows = count(tables / name, "--where", "is_fact")
    assert [row[:5] for row in rows] == [
        ["Ana Silva", "sell.01", "boat", "3", "2"],
        ["taxes", "hurt.01", "Bo", "2", "1"],
        ["Bo", "sue.02", "Silva", "1", "1"],
    ]
    assert rows[2][5:] == ["NA", "Bo sued Silva."]


def test_parquet_counts_with_csv_and_a_formula_stays_text(run, count, tables):
    pytest.importorskip("pyarrow")
    run("annotate", tables / "in.jsonl", "--pipe", "srl", "-f", "statements", "-o", "s.parquet")
    once = count(tables / "s.csv", "--by", "source,negated")
    twice = count(tables / "s.csv", "s.parquet", "--by", "source,negated")
    assert twice == [[*row[:2], str(2 * int(row[2])), *row[3:]] for row in once]
    assert "'=A" in {row[0] for row in once}
    run("count", "s.parquet", "--by", "source", "-o", "out.parquet")
    assert set(pd.read_parquet("out.parquet").source) == {"A", "B", "=A"}


@pytest.mark.parametrize(
    ("where", "expected"),
    [
        ("negated", 1),
        ("sense=SELL.01|sue.02", 5),
        ("date:year>=2012", 5),
        ("date<2001-06", 3),
        ("sentence~^the tax", 1),
        ("srl_source=Silva", 1),
        ("who=Bo'; --", 0),
    ],
)
def test_conditions_and_their_opposites(count, tables, where, expected):
    def total(*arguments):
        return sum(int(row[1]) for row in count(tables / "s.csv", "--by", "kind", *arguments))

    swaps = [(">=", "<"), ("<", ">="), ("=", "!="), ("~", "!~"), ("neg", "not neg")]
    opposite = next(where.replace(*swap) for swap in swaps if swap[0] in where)
    assert (total("--where", where), total("--where", opposite)) == (expected, total() - expected)


def test_counts_and_rates_agree_with_pandas_on_any_cells(count):
    rng = random.Random(0)
    values = ["a", "A", "007", "7", "NA", "", 'x"y', "x,\ny", "é\r\n", " a"]
    cells = [(f"d{rng.randrange(40)}", rng.choice(values), rng.choice("xy")) for _ in range(600)]
    frame = pd.DataFrame(cells, columns=["id", "entity", "label"])
    frame = frame.assign(start=0, year=[2000 + int(id[1:]) % 3 for id in frame.id])
    frame.to_csv("t.csv", index=False, quoting=csv.QUOTE_NONNUMERIC)
    rows = count("t.csv", "--by", "entity", "--compare", "year", "--top", 0, "--where", "label=x")
    assert len(rows) == 3 * len(values)
    for entity, year, n_rows, n_documents, rate, share, *_ in rows:
        group = frame[frame.year == int(year)]
        own = group[(group.entity == entity) & (group.label == "x")]
        assert (int(n_rows), int(n_documents)) == (len(own), own.id.nunique())
        assert float(rate) == pytest.approx(1000 * len(own) / len(group), abs=0.001)
        assert float(share) == pytest.approx(100 * own.id.nunique() / group.id.nunique(), abs=0.01)


def test_a_condition_on_records_narrows_the_base_of_a_rate(count, tables):
    rows = count(
        tables / "s.csv", "--compare", "date:decade", "--where", "source=B", "--where", "who=Bo"
    )
    assert [row[:7] for row in rows] == [
        ["2000", "1", "1", "333.333", "100.0", "3", "1"],
        ["2020", "1", "1", "500.0", "100.0", "2", "1"],
    ]


def test_numbered_records_of_two_runs_are_different_documents(count):
    for name in ("a.csv", "b.csv"):
        Path(name).write_text("id,sense\n1,x\nPMC1,x\n")
    assert count("a.csv", "b.csv", "--by", "sense")[0][:3] == ["x", "4", "3"]


def test_who_is_quoted(run, tables):
    lines = run("count", tables / "q.csv").stdout.splitlines()
    assert [line.split()[:3] for line in lines] == [
        ["who", "rows", "documents"],
        ["Bo", "1", "1"],
        ["Silva", "1", "1"],
    ]


def test_charts(run, tables):
    def titles(*arguments):
        run("count", tables / "s.csv", "--by", "who", "--top", 3, *arguments, "-o", "c.svg")
        found = etree.parse("c.svg").iterfind(".//{*}title")
        return [(etree.QName(each.getparent()).localname, each.text) for each in found][1:]

    assert titles() == [("rect", "Ana Silva: 3"), ("rect", "Bo: 2"), ("rect", "taxes: 2")]
    assert ("rect", "Ana Silva A: 100") in titles("--compare", "source", "--measure", "documents")
    lines = titles("--compare", "date:year")
    assert Counter(kind for kind, _ in lines) == {"polyline": 3, "circle": 9}
    assert ("circle", "Ana Silva 2023: 0") in lines


def test_graphml(run, tables):
    run("count", tables / "shards", "-o", "g.graphml")
    graph = networkx.read_graphml("g.graphml")
    edge = graph.edges["Ana Silva", "boat"]
    assert (edge["weight"], edge["documents"], edge["label"]) == (3, 2, "sell.01")
    assert networkx.has_path(graph, "taxes", "Silva") and "we" not in graph


def test_an_actors_page_from_tables_is_that_from_texts(run, tables):
    run("count", tables / "s.csv", tables / "q.csv", "--actor", "Silva", "-o", "a.html")
    run("annotate", tables / "in.jsonl", "--pipe", "srl", "--actor", "Silva", "-o", "b.html")
    pages = [Path(name).read_text("utf-8") for name in ("a.html", "b.html")]
    assert "sell.01 ×3 → boat" in pages[0] and "“We did not sell it,”" in pages[0]
    assert pages[0] == pages[1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("s.csv --by agnet", "Did you mean 'agent'"),
        ("s.csv q.csv --by agent", "q.csv has no column 'agent'"),
        ("s.csv --by date:week", "year, decade"),
        ("s.csv --where sense>1", "sense>1 needs numbers, and found"),
        ("s.csv --where sense~(", "missing )"),
        ("in.jsonl", "no header of a table"),
        ("s.csv -o out.png", "count writes"),
        ("s.csv -o out.html", "--actor"),
        ("s.csv --by who -o out.graphml", "needs two"),
        ("s.csv --where who=nobody -o out.svg", "No row"),
    ],
)
def test_errors(run, tables, monkeypatch, arguments, message):
    monkeypatch.chdir(tables)
    assert message in run("count", *arguments.split(), status=1).stderr
    assert not list(tables.glob("*out.*"))


def test_a_table_that_is_cut_short_is_refused(run, tables):
    Path("cut.csv").write_bytes((tables / "s.csv").read_bytes()[:-150])
    assert "cut.csv" in run("count", "cut.csv", status=1).stderr
