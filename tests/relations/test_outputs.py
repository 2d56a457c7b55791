"""Relations through the corpus formats, the tables, the scorer, the count and the graph."""

import csv
import io
import json
import random
import re

import pytest
import spacy
from bioc import biocxml, pubtator
from bioc.brat import decoder as brat

from spacy_srl_ner import render
from spacy_srl_ner.annotations.relations import read_relations
from spacy_srl_ner.formats.corpora.kinds import read_corpus

from ..linking.conftest import command
from .conftest import corpus

ENTITIES = """N|t|Aspirin lowers COX2 in V600E.
N|a|<b> and pain.
N\t0\t7\tAspirin\tChemicalEntity\tD001241
N\t15\t19\tCOX2\tGeneOrGeneProduct\t5743
N\t23\t28\tV600E\tSequenceVariant\tp|SUB|V|600|E
N\t30\t42\t<b> and pain\tDiseaseOrPhenotypicFeature\tD000001;D010146
"""
LOWERS = "N\tNegative_Correlation\t5743\tD001241\tNovel\nN\t5743\tD001241\tSubject:D001241\n"
RAISES = "N\tPositive_Correlation\t5743\tD001241\nN\t5743\tD001241\tSubject:5743\n"
GOES_WITH = "N\tAssociation\tp|SUB|V|600|E\tD010146\tNo\n"


def write(file, *relations):
    texts = (re.sub("(?m)^N", str(i), ENTITIES + own) for i, own in enumerate(relations, 1))
    file.write_text("\n".join(texts))
    return file


def read(*files):
    docs = (doc for file in files for doc in read_corpus(file, spacy.blank("en").vocab))
    return [
        sorted((r.subject.id, r.label, r.object.id, r.is_directed) for r in read_relations(doc))
        for doc in docs
    ]


def rows(table):
    return list(csv.DictReader(io.StringIO(table)))


def test_bioredirects_lines(tmp_path):
    assert read(write(tmp_path / "a.pubtator", LOWERS + GOES_WITH)) == [
        [
            ("D001241", "negative_correlation", "5743", True),
            ("p|SUB|V|600|E", "association", "D010146", False),
        ]
    ]
    file = write(
        tmp_path / "b.pubtator", "N\tinhibit\tChemical|MESH:D001241\tGene|5743\nN\tBind\t1\t2"
    )
    assert read(file) == [[("D001241", "inhibit", "5743", False)]]
    assert "1 relation(s) name no marked entity" in command("convert", file, "--to", "jsonl").stderr


@pytest.mark.parametrize("format", ["pubtator", "bioc-xml", "bioc-json", "brat", "docbin"])
def test_round_trips(tmp_path, format):
    file = corpus(tmp_path / "a.pubtator", 9, format)
    lines = file.read_text().splitlines(keepends=True)
    rng, copy = random.Random(format), tmp_path / ("copy" + ".spacy" * (format == "docbin"))
    file.write_text("".join(line for line in lines if "Subject:" not in line or rng.random() < 0.5))
    command("convert", file, "--to", format, "-o", copy)
    assert read(*sorted(copy.glob("*.ann")) or [copy]) == read(file)


def test_brat_tells_which_concept_of_a_mention_is_related(tmp_path):
    file = write(tmp_path / "a.pubtator", GOES_WITH)
    command("convert", file, "--to", "brat", "-o", tmp_path / "brat")
    assert read(tmp_path / "brat" / "1.ann") == read(file)


def test_other_programs_read_them(tmp_path):
    file = write(tmp_path / "a.pubtator", LOWERS)
    (document,) = pubtator.loads(command("convert", file, "--to", "pubtator").stdout)
    first = document.relations[0]
    assert (first.type, first.id1, first.id2) == ("Negative_Correlation", "D001241", "5743")
    (document,) = biocxml.loads(command("convert", file, "--to", "bioc-xml").stdout).documents
    (relation,) = document.relations
    assert relation.infons["entity1"] == relation.infons["subject"] == "D001241"
    assert [(node.refid, node.role) for node in relation.nodes] == [
        ("0", "subject"),
        ("1", "object"),
    ]
    command("convert", file, "--to", "brat", "-o", tmp_path / "brat")
    notes = re.sub(r"(?m)^N\d.*\n", "", (tmp_path / "brat" / "1.ann").read_text())
    assert brat.loads_ann(notes).relations[0].arguments == {"Arg1": "T1", "Arg2": "T2"}


def test_ncbis_own_files_agree_in_both_formats(corpora):
    folder = corpora / "biomedical"
    for one, other in (
        ("samples/bioc/CDR_sample.BioC.xml", "samples/pubtator/CDR_sample.PubTator.txt"),
        ("samples/bioc/BioRED_Dev.BioC.JSON", "biored/Dev.PubTator"),
    ):
        assert sorted(found := read(folder / one)) == sorted(read(folder / other)) and any(found)


def test_the_scores(tmp_path):
    gold = write(tmp_path / "gold.pubtator", LOWERS + GOES_WITH, LOWERS, LOWERS)
    reversed_ = LOWERS.replace("Subject:D001241", "Subject:5743")
    found = write(tmp_path / "found.pubtator", LOWERS, RAISES, reversed_)
    found.write_text(found.read_text().replace("D001241", "MESH:D001241"))
    command("evaluate", gold, "--predicted", found, "-o", tmp_path / "scores.json")
    scores = json.loads((tmp_path / "scores.json").read_text())
    assert [scores[f"relations_{key}_r"] for key in ("pair", "typed", "directed")] == [
        0.75,
        0.5,
        0.25,
    ]
    assert scores["relations_pair_p"] == 1 and scores["relations_direction_acc"] == 1 / 3
    write(gold, "N\tCID\tD001241\tD010146\n")
    write(found, RAISES + "N\tPositive_Correlation\tD010146\tD001241\n")
    assert re.search(
        r"with types +100.00 +100.00", command("evaluate", gold, "--predicted", found).stdout
    )


def test_a_row_for_a_pair(tmp_path):
    file = write(tmp_path / "a.pubtator", LOWERS + GOES_WITH, LOWERS, RAISES)
    command("convert", file, "--to", "relations", "-o", tmp_path / "rows.csv")
    first, second = rows(command("count", tmp_path / "rows.csv", "-f", "csv").stdout)
    assert first.items() >= {
        **{"first_name": "Aspirin", "label": "negative_correlation", "second_id": "5743"},
        **{"documents": "3", "disagreeing": "1", "document_ids": "1, 2, 3"},
        **{"first_as_subject": "2", "second_as_subject": "1"},
        "types": "negative_correlation 2, positive_correlation 1",
    }.items()  # fmt: skip
    assert (second["documents"], second["disagreeing"], second["first_as_subject"]) == (
        "1",
        "0",
        "0",
    )
    options = "--where", "label=positive_correlation", "--top", 1, "-f", "csv"
    assert rows(command("count", tmp_path / "rows.csv", *options).stdout)[0]["document_ids"] == "3"


def test_predictions_in_a_table_json_and_the_graph(dev, weights, tmp_path):
    saved, pipes = tmp_path / "found.spacy", ("--pipe", "srl", "--pipe", f"bio_relations:{weights}")
    command("evaluate", dev, *pipes, "--given", "sents,concepts", "--save-predictions", saved)
    row = rows(command("convert", saved, "--to", "relations").stdout)[0]
    record = json.loads(command("convert", saved, "--to", "jsonl").stdout.splitlines()[0])
    assert (
        record["text"][int(row["subject_start"]) : int(row["subject_end"])] == row["subject_name"]
    )
    assert record["relations"][0]["evidence"][0]["text"] == row["evidence"]
    assert row["object_name"] in row["evidence"] and float(row["score"]) > 0.5
    docs = list(read_corpus(saved, spacy.blank("en").vocab))
    assert f"{row['subject_name']} → {row['label']} ×" in render(docs, "graph")
    assert "Relations:" not in render(docs, "graph", between="gene,gene")
    (doc,) = read_corpus(write(tmp_path / "a.pubtator", GOES_WITH), spacy.blank("en").vocab)
    page = render(doc, "graph")
    assert 'class="srl-edge srl-undirected"' in page and "<b>" not in page
