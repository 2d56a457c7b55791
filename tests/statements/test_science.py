import pytest

import spacy_srl_ner


@pytest.fixture(scope="module")
def pairs(nlp):
    def read(text, *columns):
        return [
            tuple(row[name] for name in ("agent_entity", "patient_entity", *columns))
            for row in spacy_srl_ner.statement_rows(nlp(text))
            if row["agent_entity"] and row["patient_entity"] and row["sense"] != "be.01"
        ]

    return read


@pytest.mark.parametrize(
    ("text", "pair"),
    [
        ("We used the AKT1 activator Taxol.", ("Taxol", "AKT1", "activate.01")),
        ("Taxol, an antagonist of AKT1, is cheap.", ("Taxol", "AKT1", "antagonize.01")),
        ("We found a link between EGFR and liver cancer.", ("EGFR", "liver cancer", "link.01")),
        ("We saw an interaction between EGFR and AKT1.", ("EGFR", "AKT1", "interact.01")),
        ("The liver cancer was due to Taxol.", ("Taxol", "liver cancer", "cause.01")),
        ("Drugs such as Taxol bind AKT1.", ("Taxol", "AKT1", "bind.01")),
        ("Many drugs, including Taxol, bind AKT1.", ("Taxol", "AKT1", "bind.01")),
        ("EGFR plus MTOR binds AKT1.", ("EGFR plus MTOR", "AKT1", "bind.01")),
    ],
)
def test_pairs(pairs, text, pair):
    assert pairs(text, "sense") == [pair]


@pytest.mark.parametrize(
    "text",
    [
        "Men with liver cancer were treated with Taxol.",
        "We treated liver cancer patients with Taxol.",
    ],
)
def test_a_drug_treats_the_patients_disease(pairs, text):
    assert pairs(text, "sign") == [("Taxol", "liver cancer", -1)]


def test_both_halves_of_a_suspended_compound(pairs):
    found = pairs("Taxol- or EGFR-induced liver cancer is rare.")
    assert found == [("Taxol", "liver cancer"), ("EGFR", "liver cancer")]


@pytest.mark.parametrize(
    ("text", "sign"),
    [
        ("EGFR activates AKT1.", 1),
        ("AKT1 was suppressed by EGFR.", -1),
        ("Knockdown of EGFR activates AKT1.", -1),
        ("Overexpression of EGFR activates AKT1.", 1),
        ("EGFR depletion caused a loss of AKT1.", 1),
        ("Blocking EGFR reduces AKT1 levels.", 1),
        ("EGFR negatively regulates AKT1.", -1),
        ("EGFR regulates AKT1.", None),
        ("EGFR does not activate AKT1.", None),
    ],
)
def test_sign(pairs, text, sign):
    assert pairs(text, "sign") == [("EGFR", "AKT1", sign)]


@pytest.mark.parametrize(
    "text",
    [
        "We examined the association of EGFR with AKT1.",
        "We asked whether EGFR binds AKT1.",
        "There was no link between EGFR and AKT1.",
        "EGFR is not an inhibitor of AKT1.",
    ],
)
def test_no_finding(pairs, text):
    assert pairs(text, "is_fact") == [("EGFR", "AKT1", False)]


def test_a_verb_inside_a_name_says_nothing(nlp):
    doc = nlp("The follicle stimulating hormone rose.")
    doc.ents = [doc.char_span(4, 32, "gene")]
    assert [statement.frame.sense for statement in doc._.statements] == ["rise.01"]


@pytest.mark.parametrize("variant", ["c.2554+1G>T", "c.91+5G>A"])
def test_a_plus_inside_a_name_joins_nothing(variant):
    text = f"A novel mutation, {variant}, was identified as the cause."
    doc, start = spacy_srl_ner.load("srl")(text), text.index(variant)
    doc.ents = [doc.char_span(start, start + len(variant), "variant", kb_id="hgvs:1")]
    found = {each for s in doc._.statements for each in (s.agent_id, s.patient_id)}
    assert found - {None} == {"hgvs:1"}
