"""The loop of a user who mends results: annotate, correct, train, and annotate again."""

import csv
import json
from pathlib import Path

import pytest
import spacy

import spacy_srl_ner
from spacy_srl_ner.ready.catalog import find_bundle

BIO = [
    "Cisplatin caused nephrotoxicity in rats.",
    "We grew the cells in Zorbex medium with insulin.",
    "BRCA1 mutations raise the risk of breast cancer.",
    "Tamoxifen blocks ESR1 in the liver and the kidney of mice.",
    "The kidney was removed, and the liver was weighed.",
    "Aspirin inhibits COX-2 in patients with arthritis.",
]
NEWS = [
    "The council closed the old bridge on Monday.",
    "She gave the keys to her neighbour.",
    "They zorbed the samples in the morning.",
    "Prices rose sharply after the storm.",
]


def annotate(run, texts, output, *options):
    if output.endswith(".xlsx"):
        pytest.importorskip("openpyxl")
    Path("in.txt").write_text("\n".join(texts))
    return run("annotate", "in.txt", "--split", "line", "-o", output, *options)


def records(name):
    return [json.loads(line) for line in Path(name).read_text().splitlines()]


def save(name, found):
    Path(name).write_text("".join(json.dumps(record) + "\n" for record in found))


def entities(nlp, text, key="bio"):
    doc = nlp(text)
    return {(span.text, span.label_) for span in doc.spans[key]}


def edit(name, change):
    """`change` takes the rows as dicts, and returns them."""
    sheet = (book := pytest.importorskip("openpyxl").load_workbook(name)).active
    header, *rows = sheet.values
    changed = change([dict(zip(header, row, strict=True)) for row in rows])
    sheet.delete_rows(2, len(rows))
    for i, row in enumerate(changed, 2):
        for j, column in enumerate(header, 1):
            sheet.cell(i, j, row.get(column))
    book.save(name)


def test_entities_are_corrected_in_a_workbook_and_a_class_is_added(run):
    annotate(run, BIO, "r.xlsx", "--format", "review", "--pipe", "bio_ner:pubmed")
    assert (
        "nothing to learn"
        in run("train", "r.xlsx", "--start-from", "pubmed", "-o", "m", status=1).stderr
    )

    def change(rows):
        rows = [row for row in rows if row["phrase"] not in ("patients", "Zorbex")]
        next(row for row in rows if row["phrase"] == "Aspirin")["label"] = "gene"
        rows.append({"sentence": BIO[1], "phrase": "Zorbex medium", "label": "chemical"})
        for text in BIO[3:5]:
            rows.append({"sentence": text, "phrase": "liver", "label": "organ"})
            rows.append({"phrase": "kidney", "label": "organ"})
        return rows

    edit("r.xlsx", change)
    result = run("train", "r.xlsx", "--start-from", "pubmed", "-o", "m")
    assert "New to these weights: organ" in result.stderr
    old, new = map(spacy_srl_ner.load, ("bio_ner:pubmed", "bio_ner:m"))
    assert ("Zorbex medium", "chemical") in entities(new, BIO[1])
    assert entities(new, BIO[5]) == {
        ("Aspirin", "gene"),
        ("COX-2", "gene"),
        ("arthritis", "disease"),
    }
    assert ("liver", "organ") in entities(new, "Iron builds up in the liver of rats.")
    for text in (BIO[0], BIO[2], "Metformin lowers glucose in mice with diabetes."):
        assert entities(new, text) == entities(old, text)
    # Again, in place: the added class is corrected like any other, and is saved with a pipeline.
    save(
        "more.jsonl",
        [
            {
                "text": "A spleen and a liver.",
                "entities": [
                    {"text": "spleen", "label": "organ"},
                    {"text": "liver", "label": "organ"},
                ],
            }
        ],
    )
    run("train", "more.jsonl", "--start-from", "m", "-o", "m")
    spacy_srl_ner.load("bio_ner:m").to_disk("saved")
    assert ("spleen", "organ") in entities(spacy.load("saved"), "A spleen and a liver.")
    save(
        "gold.jsonl",
        [{"text": "Iron in the liver.", "entities": [{"text": "Iron", "label": "chemical"}]}],
    )
    scored = run("evaluate", "gold.jsonl", "--pipe", "bio_ner:m")
    assert "does not mark the added organ" in scored.stderr and "100.00  100.00" in scored.stdout


def frames(nlp, text):
    doc = nlp(text)
    return {f.sense: {(a.role, a.span.text) for a in f.arguments} for f in doc._.frames}


def test_roles_senses_and_predicates_are_corrected_in_jsonl(run):
    annotate(run, NEWS, "out.jsonl", "--pipe", "srl")
    found = records("out.jsonl")
    # Nothing that hangs from "closed" in any tree: the word must be let in as a candidate.
    found[0]["frames"][0]["arguments"] = [{"role": "ARG2", "text": "old"}]
    found[1]["frames"].append({"predicate": {"text": "neighbour"}, "sense": "neighbour.07"})
    found[2]["frames"][0]["sense"] = "zorb.02"
    save("out.jsonl", found)
    save("dev.jsonl", records("out.jsonl")[3:])
    result = run("train", "out.jsonl", "--start-from", "fast", "-o", "m", "--dev", "dev.jsonl")
    learned, _, total = result.stdout.split(" corrections")[0].split()[-3:]
    assert learned == total != "0" and "worse" not in result.stderr
    old, new = map(spacy_srl_ner.load, ("srl", "srl:m"))
    assert list(frames(new, NEWS[0]).values()) == [{("ARG2", "old")}]
    assert "neighbour.07" in frames(new, NEWS[1])
    assert "zorb.02" in frames(new, "We zorbed the samples in the evening.")
    for text in (NEWS[3], "He opened the window because it was hot."):
        assert frames(new, text) == frames(old, text)
    assert "zorb.02" not in frames(old, NEWS[2])
    start = find_bundle("srl", "fast").folder
    assert (
        Path("m/encoder/weights.npz").read_bytes() == (start / "encoder/weights.npz").read_bytes()
    )


def test_names_are_corrected_and_gain_a_class(run):
    texts = ["Maria Lopez left Acme Corp for Paris.", "He sailed the Bluebird to Spain."]
    marks = [[("Maria Lopez", "PER"), ("Acme Corp", "ORG"), ("Paris", "ORG")]]
    marks.append([("Bluebird", "SHIP"), ("Spain", "LOC")])
    rows = [[{"text": text, "label": label} for text, label in own] for own in marks]
    save("gold.jsonl", [{"text": t, "entities": own} for t, own in zip(texts, rows, strict=True)])
    run("train", "gold.jsonl", "--start-from", "fast", "-o", "m")
    nlp = spacy_srl_ner.load("general_ner:m")
    assert entities(nlp, texts[0], "names") == {("Maria Lopez", "PERSON"), *marks[0][1:]}
    assert entities(nlp, texts[1], "names") == set(marks[1])
    kept = entities(nlp, "Angela Merkel flew to London.", "names")
    assert kept == {("Angela Merkel", "PERSON"), ("London", "LOC")}


def test_what_a_corpus_does_not_mark_is_kept_and_a_loss_is_told(run):
    text = "The decision to close the bridge angered the owners of the shops."
    frame = {"predicate": {"text": "angered"}, "sense": "anger.01"}
    wrong = frame | {"arguments": [{"role": "ARGM-LOC", "text": "the owners"}]}
    right = frame | {"arguments": [{"role": "ARG1", "text": "the owners of the shops"}]}
    save("train.jsonl", [{"text": text, "frames": [wrong]}])
    save("dev.jsonl", [{"text": text, "frames": [right]}])
    result = run(
        "train", "train.jsonl", "--start-from", "srl:fast", "-o", "m", "--dev", "dev.jsonl"
    )
    assert "worse on --dev" in result.stderr
    old, new = (frames(spacy_srl_ner.load(name), text) for name in ("srl", "srl:m"))
    assert len(old) > 2 and new == old | {"anger.01": {("ARGM-LOC", "the owners")}}


def test_relations_are_corrected_and_a_type_is_added(run):
    pytest.importorskip("spacy_srl_ner_linking")
    texts = [BIO[0], BIO[2], "Gefitinib inhibits EGFR.", "Imatinib inhibits KIT.", BIO[5]]
    annotate(run, texts, "out.jsonl", "--for", "pubmed")
    found = records("out.jsonl")
    before = [[own["label"] for own in record["relations"]] for record in found]
    assert all(before)
    found[0]["relations"] = []
    ends = {"subject": {"text": "Gefitinib"}, "object": {"id": "ncbigene:1956"}}
    found[2]["relations"] = [{**ends, "label": "targets", "is_directed": True}]
    save("gold.jsonl", found)
    run("train", "gold.jsonl", "--start-from", "biomedical", "-o", "m")
    annotate(run, texts, "new.jsonl", "--for", "pubmed", "--pipe", "bio_relations:m")
    after = [[own["label"] for own in record["relations"]] for record in records("new.jsonl")]
    assert after == [[], before[1], ["targets"], *before[3:]]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--start-from", "coreference:fast"], "cannot go on from the weights of coreference"),
        (["--start-from", "pubmd"], "pubmed"),
        (["--start-from", "pubmed", "--lang", "de"], "takes no --lang"),
        (["--start-from", "pubmed", "--task", "roles"], "no weights named 'pubmed'"),
        ([], "pass --start-from"),
    ],
)
def test_refusals(run, options, cause):
    save("gold.jsonl", [{"text": BIO[0], "entities": [{"text": "rats", "label": "species"}]}])
    assert cause in run("train", "gold.jsonl", "-o", "m", *options, status=1).stderr
    assert not Path("m").exists()


def test_a_review_has_the_least_sure_first_and_no_near_copies(run):
    texts = [*BIO, *NEWS, *(f"In trial {n}, Qx7 blocked TP53 in mice." for n in range(9))]
    annotate(run, texts, "r.csv", "-f", "review", "--limit", 7, "--pipe", "bio_ner:pubmed")
    rows = list(csv.DictReader(Path("r.csv").read_text("utf-8-sig").splitlines()))
    least = {}
    for row in filter(lambda row: row["score"], rows):
        least[row["sentence"]] = min(float(row["score"]), least.get(row["sentence"], 1))
    assert list(least.values()) == sorted(least.values())
    sentences = {row["sentence"] for row in rows}
    assert len(sentences) == 7 and sum("trial" in text for text in sentences) == 1
    assert "not drawn at random" in run("evaluate", "r.csv").stderr


def test_precision_of_a_random_sample(run):
    annotate(run, BIO, "r.xlsx", "-f", "review", "--random", "--pipe", "bio_ner:pubmed")
    edit("r.xlsx", lambda rows: [row for row in rows if row["phrase"] not in ("rats", "mice")])
    assert "95% interval" in run("evaluate", "r.xlsx", "-o", "scores.json").stdout
    scores = json.loads(Path("scores.json").read_text())
    own = scores["precision"]["entities"]
    assert own["found"] - own["right"] == 2
    assert own["low"] < scores["spans_bio_p"] == own["right"] / own["found"] < own["high"] < 1


def test_a_table_of_names(run):
    pytest.importorskip("spacy_srl_ner_linking")
    Path("names.csv").write_text(
        "phrase;class\npatients;never\nZorbex medium;chemical lab:7\ninsulin;chemical\n"
        "cancer;never\nbreast;organ\nAspirin;mesh:D007052\n"
    )
    pipes = "--pipe", "bio_ner:pubmed", "--pipe", "bio_linker"
    annotate(run, BIO, "out.jsonl", *pipes, "--names", "names.csv")
    found = {e["text"]: e for record in records("out.jsonl") for e in record["entities"]}
    assert "patients" not in found and "breast" not in found and "breast cancer" in found
    assert [found[name]["label"] for name in ("insulin", "Aspirin")] == ["chemical"] * 2
    assert found["Zorbex medium"]["concepts"][0]["id"] == "lab:7"
    assert found["Aspirin"]["concepts"][0]["name"] == "Ibuprofen"
    assert found["COX-2"]["concepts"] and found["insulin"]["concepts"][0]["id"].startswith("mesh")
    nlp = spacy_srl_ner.load("bio_ner:pubmed")
    nlp.add_pipe("name_table").add_table("names.csv")
    nlp.to_disk("saved")
    Path("names.csv").write_text("Aspirin,chemical\nTP53\n")
    doc = spacy.load("saved")(BIO[5])
    assert [(e.text, e.kb_id_) for e in doc.ents][::2] == [
        ("Aspirin", "mesh:D007052"),
        ("arthritis", ""),
    ]
    assert (
        "names.csv: row 2: expected"
        in run("annotate", "-t", "x", "--names", "names.csv", status=1).stderr
    )
