import numpy as np
import pytest
import spacy

from scripts.text.abbreviations import finder, read_corpus, score
from spacy_srl_ner.ner.names.abbreviations import find_definitions, long_forms
from spacy_srl_ner.ner.pieces import Pieces, Terms

NLP = spacy.blank("en")


def defined(text, reading=3):
    pieces = Pieces([NLP(text)], reading=reading)
    rows = np.column_stack(find_definitions(pieces)).tolist()
    return {pieces.spelling(*row[2:]): pieces.spelling(*row[:2]) for row in rows}


@pytest.mark.parametrize(
    ("text", "short", "long"),
    [
        ("Cervical cancer (CC) kills.", "CC", "Cervical cancer"),
        ("Patients with multiple myeloma (MM)", "MM", "multiple myeloma"),
        ("in systemic sclerosis (SS)", "SS", "systemic sclerosis"),
        ("harm caused by cocaine (CC)", "CC", "cocaine"),
        ("the tissue-type plasminogen activator (tPA)", "tPA", "tissue-type plasminogen activator"),
        ("in vitro fertilization (IVF)", "IVF", "in vitro fertilization"),
        ("the Food, Drug, and Cosmetic Act (FDCA)", "FDCA", "Food, Drug, and Cosmetic Act"),
        ("of myotonic dystrophy (DM)", "DM", "myotonic dystrophy"),
        ("a three-dimensional (3D) map", "3D", "three-dimensional"),
        ("with 1,2-dimethylhydrazine (1,2-DMH)", "1,2-DMH", "1,2-dimethylhydrazine"),
        ("of poly (ADP-ribose) polymerase (PARP)", "PARP", "poly (ADP-ribose) polymerase"),
        ("by tumor necrosis factor-α(TNF-α) alone", "TNF-α", "tumor necrosis factor-α"),
        ("<i>Escherichia coli</i> (EC) grew", "EC", "Escherichia coli"),
        ("in lung cancer [LC] cells", "LC", "lung cancer"),
        ("It rose (odds ratio [OR], 2.1).", "OR", "odds ratio"),
        ("a disease (multiple myeloma, MM) of bone", "MM", "multiple myeloma"),
        ("Both CC (cervical cancer) and", "CC", "cervical cancer"),
        ("We gave IL-6 [interleukin 6] daily", "IL-6", "interleukin 6"),
        ("Abbreviations: CI, confidence interval; n, number.", "CI", "confidence interval"),
    ],
)
def test_a_definition(text, short, long):
    assert defined(text) == {short: long}


@pytest.mark.parametrize(
    "text",
    [
        *("in cells (Fig. 2) of mice (12) and rats (XYZ)", "(TNF) comes first", "", "( ) [ ] , ;"),
        *(
            "TNF (ten mice in each group)",
            "1.2 mg/dL (0.2-1.0 mg/dL)",
            "TNF, the next factor, rose",
        ),
        "Cells of cervix.\n\n(CC) was seen",
    ],
)
def test_no_definition(text):
    assert defined(text) == {}


def test_older_weights_keep_the_definitions_that_they_were_trained_on():
    assert defined("Cervical cancer (CC) and MM (multiple myeloma)", reading=2) == {"CC": "cancer"}


@pytest.mark.parametrize("reading", [1, 2, 3])
def test_a_definition_holds_until_the_next_under_every_reading(reading):
    texts = ["CC rose. Cervical cancer (CC) is CC. CC (colon cancer) is CC", "CC fell"]
    pieces = Pieces(docs := list(NLP.pipe(texts)), reading=reading)
    starts = [i for i in range(len(pieces)) if pieces.texts(i, i + 1) == ["CC"]]
    first, second = long_forms(pieces, Terms.of([(i, i + 1, 0, 1) for i in starts]))
    assert list(first.values()) == ["Cervical cancer"] * 3 + ["colon cancer"] * 2
    assert {docs[0][i].text.rstrip(".") for i in first} == {"CC"} and not second


def test_dev_score(corpora):
    scores = score(read_corpus(corpora / "biomedical/biored/Dev.PubTator"), finder())
    assert scores.precision > 0.92 and scores.recall > 0.8
