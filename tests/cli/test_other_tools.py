"""Files from and for other programs."""

import json
from pathlib import Path

import pytest

from ..formats.test_articles import citation, pubmed

UP2 = """\
# global.columns = ID FORM LEMMA UPOS XPOS FEATS HEAD DEPREL UP:PRED UP:ARGHEADS UP:ARGSPANS
1 Bo Bo PROPN _ _ 2 nsubj _ _ _
2 buys buy VERB _ _ 0 root buy.01 A0:1|A1:4 A0:1-1|A1:3-4
3 old old ADJ _ _ 4 amod _ _ _
4 maps map NOUN _ _ 2 obj _ _ _
"""


def records(result):
    return [json.loads(line) for line in result.stdout.splitlines()]


def tabbed(text):
    return "".join(
        line if line[0] == "#" else line.replace(" ", "\t") for line in text.splitlines(True)
    )


def test_a_folder_of_pubmed_files_has_its_titles_apart(run, tmp_path):
    (tmp_path / "in").mkdir()
    abstract = "<AbstractText>Patients tolerated the drug.</AbstractText>"
    (tmp_path / "in" / "a.xml").write_text(pubmed(citation(5, "Results of a trial", abstract)))
    (record,) = records(run("annotate", "in", "--pipe", "srl"))
    frame = next(frame for frame in record["frames"] if frame["sense"] == "tolerate.01")
    assert (record["id"], frame["arguments"][0]["text"]) == ("5", "Patients")


@pytest.mark.parametrize("output", ["out.pubtator", "out.bioc.json", "out.xml"])
def test_entities_are_written_at_the_inputs_offsets(run, model, output):
    Path("in.txt").write_text("3|t|Bo  met Ana\n3|a|Then Ana left.\n")
    run("annotate", "in.txt", "--model", model, "-o", output)
    (record,) = records(run("convert", output, "--to", "jsonl"))
    assert [(e["start"], e["end"]) for e in record["entities"]] == [(8, 11), (17, 20)]


def test_up2_is_read_by_its_declared_columns(run):
    Path("in.conllup").write_text(tabbed(UP2))
    (frame,) = records(run("convert", "in.conllup", "--to", "jsonl"))[0]["frames"]
    assert [(a["role"], a["text"]) for a in frame["arguments"]] == [
        ("ARG0", "Bo"),
        ("ARG1", "old maps"),
    ]
    stand_off = (
        "# global.columns = ID UP:PRED UP:ARGHEADS UP:ARGSPANS\n1 _ _ _\n2 go.01 A0:1 A0:1-1\n"
    )
    Path("in.conllup").write_text(tabbed(stand_off))
    assert "words" in run("convert", "in.conllup", "--to", "jsonl", status=1).stderr


def test_bare_iob(run):
    Path("in.tsv").write_text("Kelm\tB\ndisease\tI\nspreads\tO\n")
    (record,) = records(run("convert", "in.tsv", "--to", "jsonl"))
    assert [entity["text"] for entity in record["entities"]] == ["Kelm disease"]


def test_parquet_in_and_out(run, model):
    arrow, parquet = pytest.importorskip("pyarrow"), pytest.importorskip("pyarrow.parquet")
    parquet.write_table(arrow.table({"year": [1999], "text": ["Ana sold the boat."]}), "in.parquet")
    run("annotate", "in.parquet", "--model", model, "-o", "out.parquet")
    rows = parquet.read_table("out.parquet").to_pylist()
    assert [(row["year"], row["argument"]) for row in rows] == [(1999, "Ana"), (1999, "the boat")]
    assert rows[0]["sentence"] == "Ana sold the boat."


def test_excel_in(run, model):
    book = pytest.importorskip("openpyxl").Workbook()
    for row in (["id", "Text"], ["a", "Ana sold the boat."]):
        book.active.append(row)
    book.save("in.xlsx")
    (record,) = records(run("annotate", "in.xlsx", "--model", model))
    assert (record["id"], len(record["frames"])) == ("a", 1)


@pytest.mark.parametrize("marker", ["###MEDLINE:4\n\n", ""])
def test_saved_entities_have_the_golds_markers_and_no_other(run, marker):
    Path("gold.iob2").write_text(f"{marker}IL-2\tB-protein\nbinds\tO\n.\tO\n\n")
    run("evaluate", "gold.iob2", "--save-predictions", "out.iob2")
    saved, gold = (Path(name).read_text().splitlines() for name in ("out.iob2", "gold.iob2"))
    assert [line.partition("\t")[0] for line in saved] == [line.partition("\t")[0] for line in gold]


def test_saved_propositions_have_the_golds_target(run):
    Path("gold.conll2005").write_text(
        tabbed("Bo - (A0*)\nturned turn (V*)\noff - *\nthe - (A1*\nlamp - *)\n")
    )
    run(
        "evaluate",
        "gold.conll2005",
        "--given",
        "sents,predicates",
        "--save-predictions",
        "out.props",
    )
    rows = [line.split() for line in Path("out.props").read_text().splitlines() if line]
    assert [row[0] for row in rows] == ["-", "turn", "-", "-", "-"]
    assert {len(row) for row in rows} == {2}


def test_saved_conll2009_keeps_the_golds_other_columns(run):
    gold = "1 Bo bo bo NNP NN _ _ 2 2 SBJ SBJ _ _ A0\n2 left leave leaf VBD VBN _ _ 0 0 ROOT ROOT Y leave.11 _\n"  # noqa: E501
    Path("gold.conll2009").write_text(tabbed(gold))
    run(
        "evaluate",
        "gold.conll2009",
        "--given",
        "sents,predicates",
        "--save-predictions",
        "out.conll2009",
    )
    saved = Path("out.conll2009").read_text().strip().splitlines()
    assert [line.split()[:13] for line in saved] == [
        line.split()[:13] for line in gold.splitlines()
    ]
