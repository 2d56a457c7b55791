import csv
import io
import json
import random
from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest
from spacy.vocab import Vocab

from spacy_srl_ner.annotations.storage import ArgumentData, FrameData, read_frames
from spacy_srl_ner.formats.corpora.sentence import Sentence, to_doc
from spacy_srl_ner.tables.delimited import CsvTable, TsvTable, guarded
from spacy_srl_ner.tables.results import format_json

from .random_sentences import random_sentence


@pytest.fixture(scope="module")
def docs():
    rng = random.Random(0)
    return [to_doc(Vocab(), [random_sentence(rng), random_sentence(rng)]) for _ in range(50)]


def table(doc, fields, names=("id",), **options):
    writer = CsvTable(names, **options)
    return list(csv.DictReader(io.StringIO(writer.header() + writer.rows(doc, fields), newline="")))


def test_json_restores_the_frames_and_entities(docs):
    for doc in docs:
        data = json.loads(line := format_json(doc, {}))
        assert line == json.dumps(data, ensure_ascii=False) + "\n"
        copy = doc.copy()
        copy._.frames = []
        copy._.frame_dicts = data["frames"]
        assert read_frames(copy) == read_frames(doc)
        found = [(e["label"], data["text"][e["start"] : e["end"]]) for e in data["entities"]]
        assert found == [(entity.label_, entity.text) for entity in doc.ents]


def test_csv_has_a_row_for_each_argument_or_entity(docs):
    def found(rows, key):
        return [(row[key], doc.text[int(row["start"]) : int(row["end"])]) for row in rows]

    for doc in docs:
        arguments = [(a.role, a.span.text) for frame in doc._.frames for a in frame.arguments]
        assert found(table(doc, {}), "role") == arguments
        entities = [(entity.label_, entity.text) for entity in doc.ents]
        assert found(table(doc, {}, layout="entities"), "label") == entities


SOLD = Sentence(["Ana", "sold"], frames=[FrameData(1, "sell.01", [ArgumentData("ARG0", 0, 1, 0)])])


@pytest.mark.parametrize(
    ("kind", "quoting"), [(CsvTable, csv.QUOTE_NONNUMERIC), (TsvTable, csv.QUOTE_MINIMAL)]
)
def test_cells_are_spelt_as_the_csv_module_spells_them(kind, quoting):
    rng, writer = random.Random(0), kind(())
    texts = ["".join(rng.choices("aé1 ,;\t\"\r\n=-'", k=rng.randrange(5))) for _ in range(2000)]
    values = [*texts, None, True, False, 0, -3, 0.25, 1e-07, Decimal("1.50"), date(2020, 1, 2), [1]]
    expected = io.StringIO()
    csv.writer(expected, delimiter=kind.delimiter, quoting=quoting).writerow(map(guarded, values))
    for cells in writer.spell_own(values), [writer.spell_field("", value) for value in values]:
        assert kind.delimiter.join(cells) + "\r\n" == expected.getvalue()


@pytest.mark.parametrize("text", ["=1+1", "+1", "-2+3", "@SUM(A1)", "\t=1", " =1", "＝1"])
def test_cells_that_a_spreadsheet_would_run_stay_text(text):
    doc = to_doc(Vocab(), [replace(SOLD, words=[text, "sold"])])
    [row] = table(doc, {text: text, "n": -5}, names=(text, "n"))
    assert row["argument"] == row["head"] == row[f"'{text}"] == f"'{text}"
    assert row["n"] == "-5"


def test_no_field_is_lost():
    doc = to_doc(Vocab(), [SOLD])
    fields = {"id": [1], "role": "a", "frames": "b", "input_frames": "c\u2028"}
    [row] = table(doc, fields, names=("id", "role"))
    assert (row["id"], row["input_role"], row["role"]) == ("[1]", "a", "ARG0")
    assert json.loads(row["other_fields"]) == {"frames": "b", "input_frames": "c\u2028"}
    [line] = format_json(doc, fields).splitlines()
    assert (
        json.loads(line).items() >= {"input_input_frames": "b", "input_frames": "c\u2028"}.items()
    )
