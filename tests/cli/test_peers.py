"""Each writer's output, in the reader that its users have."""

import csv
import json
import re
from html.parser import HTMLParser
from pathlib import Path

import conllu
import networkx
import nltk
import pandas as pd
import pytest
from bioc import biocjson, biocxml, brat, pubtator, validate
from nltk.corpus.reader import ConllCorpusReader
from spacy.training.converters import conll_ner_to_docs

TEXTS = [
    'Zoë 🙂 & "Bo" met Ana. Ana sold the\tboat.',
    "NA",
    "Then\r\nAna sold <a>\x1b car\u2028 too.",
]
ENTITIES = [(f"r{i}", m.start(), "Ana") for i, t in enumerate(TEXTS) for m in re.finditer("Ana", t)]


@pytest.fixture
def write(run, model, write_records):
    def write(name, *arguments):
        result = run("annotate", "-m", model, write_records(TEXTS), "-o", name, *arguments)
        write.warnings = result.stderr
        return Path(name)

    return write


def test_pubtator(write):
    documents = pubtator.loads(write("out.pubtator").read_text("utf-8"))
    found = [(d.pmid, a.start, d.text[a.start : a.end]) for d in documents for a in d.annotations]
    assert found == ENTITIES and len(documents) == len(TEXTS)


@pytest.mark.parametrize(("name", "peer"), [("out.xml", biocxml), ("out.bioc.json", biocjson)])
def test_bioc(write, name, peer):
    with write(name).open(encoding="utf-8") as file:
        collection = peer.load(file)
    validate(collection)
    notes = [(d.id, a) for d in collection.documents for p in d.passages for a in p.annotations]
    assert [(name, note.total_span.offset, note.text) for name, note in notes] == ENTITIES


def test_brat(write):
    folder, found = write("out", "-f", "brat"), []
    for file in sorted(folder.glob("*.txt")):
        text, notes = (each.read_bytes().decode() for each in (file, file.with_suffix(".ann")))
        spans = [entity.total_span for entity in brat.loads(text, notes).entities]
        found += [(file.stem, start, text[start:end]) for start, end in spans]
    assert found == ENTITIES


@pytest.mark.parametrize("format", ["conllu", "up", "up-english", "up2"])
def test_conllu(write, format):
    sentences = conllu.parse(write("out", "-f", format).read_text("utf-8"))
    words = "".join(token["form"] for sentence in sentences for token in sentence)
    assert words == "".join("".join(TEXTS).split())


@pytest.mark.parametrize("format", ["iob2", "bioes"])
def test_spacy_reads_iob(write, format):
    docs = conll_ner_to_docs(write("out", "-f", format).read_text("utf-8"), no_print=True)
    assert [entity.text for doc in docs for entity in doc.ents] == ["Ana"] * len(ENTITIES)


@pytest.mark.parametrize("format", ["conll2008", "conll2009"])
def test_columns_of_heads(write, format):
    before = {"conll2008": 10, "conll2009": 13}[format]
    names = ["id", "form", *map(str, range(before - 2)), "sense", "role"]
    sentences = conllu.parse(write("out", "-f", format).read_text("utf-8"), fields=names)
    marked = [(t["form"], t["sense"], t["role"]) for t in sentences[1]]
    assert marked[:2] == [("Ana", "_", "A0"), ("sold", "sell.01", "_")]


def test_nltk_reads_conll2005(write, tmp_path, monkeypatch):
    monkeypatch.setattr(nltk.data, "path", [str(tmp_path)])
    columns = ["words", "pos", "ne", "srl"]
    reader = ConllCorpusReader(str(tmp_path), [write("out.conll2005").name], columns)
    assert reader.srl_spans()[1] == [[((0, 1), "A0"), ((1, 2), "V"), ((2, 4), "A1")]]


@pytest.mark.parametrize("format", ["csv", "entities-csv", "statements"])
def test_pandas_reads_the_same_table_from_csv_and_tsv(write, format):
    tables = [
        pd.read_csv(write(name, "-f", format), sep=mark)
        for name, mark in (("a.csv", ","), ("a.tsv", "\t"))
    ]
    assert len(tables[0]) >= 2 and tables[0].equals(tables[1])


def test_parquet_has_the_cells_of_csv(write):
    pytest.importorskip("pyarrow")
    tables = pd.read_csv(write("a.csv")), pd.read_parquet(write("a.parquet"))
    assert list(tables[0]) == list(tables[1])
    assert all(list(tables[0][name]) == list(tables[1][name]) for name in ("argument", "start"))


def test_networkx_reads_graphml(write):
    graph = networkx.read_graphml(write("out.graphml"), force_multigraph=True)
    edges = {(agent, data["sense"], data["weight"]) for agent, _, data in graph.edges(data=True)}
    assert edges == {("Ana", "sell.01", 1.0)} and len(graph.edges) == 2
    assert graph.nodes["Ana"] == {"label": "Ana", "class": "PER"} and not write.warnings


def test_pandas_reads_jsonl(write):
    assert list(pd.read_json(write("a.jsonl"), lines=True, dtype=False)["text"]) == TEXTS


def test_a_suffix_gives_tsv_or_a_warning(write):
    with write("out.tsv").open(encoding="utf-8", newline="") as file:
        assert next(csv.DictReader(file, delimiter="\t"))["argument"] == "Ana"
    assert not write.warnings
    assert json.loads(write("out.gexf").read_bytes().splitlines()[0])
    assert "suffix .gexf, so this is written as jsonl" in write.warnings
    write("out.gexf", "-f", "jsonl")
    assert not write.warnings


@pytest.mark.parametrize("style", ["spans", "arcs", "graph"])
def test_html_holds_no_control_character(write, style):
    page, texts = write("out.html", "--style", style).read_text("utf-8"), []
    parser = HTMLParser()
    parser.handle_data = texts.append
    parser.feed(page)
    assert "<a>␛" in "".join(texts) and not re.search("[\x00-\x08\x0b-\x1f]", page)
