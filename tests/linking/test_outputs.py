"""Identifiers and preferred names, in each output of the command."""

import csv
import io
import json
import re

import pytest
from bioc import biocxml, pubtator
from bioc.brat import decoder as brat

from .conftest import command

TEXT = "Acetylsalicylic acid inhibits SMAD2/3 in breast cancer."
GOLD = f"""1|t|{TEXT}
1|a|
1\t0\t20\tAcetylsalicylic acid\tChemicalEntity\tD001241
1\t30\t37\tSMAD2/3\tGeneOrGeneProduct\t4088,4087
1\t41\t54\tbreast cancer\tDiseaseOrPhenotypicFeature\tD010051
"""
IDS = ["mesh:D001241", "ncbigene:4087,ncbigene:4088", "mesh:D001943"]
IN_PUBTATOR = ["MESH:D001241", "4087,4088", "MESH:D001943"]
NAMES = ["Aspirin", "SMAD2|SMAD3", "Breast Neoplasms"]


@pytest.fixture(scope="module")
def gold(tmp_path_factory):
    file = tmp_path_factory.mktemp("gold") / "gold.pubtator"
    file.write_text(GOLD)
    return file


@pytest.fixture(scope="module")
def linked(gold, bundle):
    file = gold.with_name("linked.spacy")
    options = "--pipe", f"bio_linker:{bundle}", "--given", "spans", "--save-predictions", file
    command("evaluate", gold, *options)
    return file


def converted(file, format):
    return command("convert", file, "--to", format).stdout


def test_json_and_tables(linked):
    (concept,) = json.loads(converted(linked, "jsonl"))["entities"][2]["concepts"]
    assert (concept["id"], concept["name"]) == (IDS[2], NAMES[2]) and 0.5 < concept["score"] <= 1
    rows = list(csv.DictReader(io.StringIO(converted(linked, "entities-csv"))))
    assert [row["concept_id"] for row in rows] == IDS
    assert [row["concept_name"] for row in rows] == NAMES
    assert rows[2]["concept_ancestors"] == "mesh:D009371,mesh:D009369"
    assert "mesh:D001241 Aspirin" in converted(linked, "table")


def test_other_programs_read_the_corpus_formats(linked, tmp_path):
    (document,) = pubtator.loads(converted(linked, "pubtator"))
    assert [annotation.id for annotation in document.annotations] == IN_PUBTATOR
    (document,) = biocxml.loads(converted(linked, "bioc-xml")).documents
    infons = [annotation.infons for annotation in document.passages[0].annotations]
    assert [(own["identifier"], own["name"]) for own in infons] == list(
        zip(IN_PUBTATOR, NAMES, strict=True)
    )
    command("convert", linked, "--to", "brat", "-o", tmp_path)
    notes = (tmp_path / "1.ann").read_text()
    assert len(brat.loads_ann(re.sub(r"N\d.*\n", "", notes)).entities) == 3
    assert "N2\tReference T2 ncbigene:4087\tSMAD2\nN3\tReference T2 ncbigene:4088\tSMAD3\n" in notes
    (document,) = pubtator.loads(converted(tmp_path / "1.ann", "pubtator"))
    assert [annotation.id for annotation in document.annotations] == IN_PUBTATOR


def test_html_links_to_the_makers_page_and_escapes_a_users_names(linked, gold, tmp_path):
    link = '<a class="srl-concept" href="https://www.ncbi.nlm.nih.gov/gene/4087"'
    assert re.search(f"{link}[^>]*>SMAD2</a>", converted(linked, "html"))
    (tmp_path / "own.tsv").write_text("id\tname\nmy:1\t<b>\nmy:1\taspirin\n")
    command("vocabulary", tmp_path / "own.tsv", "-o", tmp_path / "own")
    pipes = "--pipe", "bio_ner:pubmed", "--pipe", f"bio_linker:{tmp_path / 'own'}"
    page = command("annotate", "-t", "Aspirin helps.", *pipes, "-f", "html").stdout
    assert '<span class="srl-concept">&lt;b&gt;</span>' in page and "<b>" not in page


def test_evaluate_scores_identifiers_however_they_are_spelt(gold, linked, tmp_path):
    table = command("evaluate", gold, "--predicted", linked, "-o", tmp_path / "scores.json").stdout
    scores = json.loads((tmp_path / "scores.json").read_text())
    assert scores["concepts_acc_per_type"] == {"chemical": 1, "disease": 0, "gene": 1}
    assert scores["concepts_f"] == 0.75 and re.search(r"linking accuracy +66.67", table)


def test_statements_have_identifiers(bundle):
    pipes = "--pipe", "srl", "--pipe", "bio_ner:pubmed", "--pipe", f"bio_linker:{bundle}"
    table = command("annotate", "-t", "Aspirin inhibits CDK2.", *pipes, "-f", "statements").stdout
    (row,) = csv.DictReader(io.StringIO(table))
    assert (row["agent_id"], row["patient_id"]) == ("mesh:D001241", "ncbigene:1017")
