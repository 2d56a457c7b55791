import pytest
import spacy
from spacy.tokens import Doc, DocBin

import spacy_srl_ner
from scripts.statements import bionlp, carb
from spacy_srl_ner import statement_rows
from spacy_srl_ner.statements.finding import MOST_PER_FRAME

NAMES = {"gene": ["AKT1", "MTOR", "EGFR"], "chemical": ["Taxol"], "disease": ["liver cancer"]}


@pytest.fixture(scope="module")
def nlp():
    nlp = spacy_srl_ner.load("srl")
    patterns = [{"label": label, "pattern": name} for label in NAMES for name in NAMES[label]]
    nlp.add_pipe("entity_ruler").add_patterns(patterns)
    return nlp


def of(doc, lemma):
    return [s for s in doc._.statements if s.frame.sense.startswith(f"{lemma}.")]


def sides(statements):
    return [(s.agent and s.agent.text, s.patient and s.patient.text) for s in statements]


@pytest.mark.parametrize(
    "text",
    [
        "AKT1 activates MTOR.",
        "MTOR is activated by AKT1.",
        "The activation of MTOR by AKT1 was slow.",
    ],
)
def test_active_passive_and_noun_agree(nlp, text):
    assert sides(of(nlp(text), "activate")) == [("AKT1", "MTOR")]


def test_a_compound(nlp):
    assert sides(of(nlp("Taxol-induced damage was rare."), "induce")) == [("Taxol", "damage")]


def test_relatives_and_lists(nlp):
    doc = nlp("The town, which owns the port, sold boats and cranes.")
    assert sides(of(doc, "own")) == [("The town", "the port")]
    assert sides(of(doc, "sell")) == [("The town", "boats"), ("The town", "cranes")]


@pytest.mark.parametrize("phrase", ["research and development", "the link between diet and health"])
def test_what_is_one_thing_stays_whole(nlp, phrase):
    assert sides(of(nlp(f"The state studied {phrase}."), "study")) == [("The state", phrase)]


def test_long_lists_do_not_multiply(nlp):
    people, things = "Ana, Bo, Kai, Mia, Ivo and Lena", "hats, maps, cups, pens, jars and bags"
    assert 0 < len(of(nlp(f"{people} bought {things}."), "buy")) <= MOST_PER_FRAME


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("The city closed the park.", [False]),
        ("The city did not close the park.", [True]),
        ("The city didn't close the park.", [True]),
        ("The city won’t close the park.", [True]),
        ("The city cannot close the park.", [True]),
        ("The city never closed the park.", [True]),
        ("The city no longer closes the park.", [True]),
        ("The park was not closed by the city.", [True]),
        ("No city closed the park.", [True]),
        ("Nobody closed the park.", [True]),
        ("None of the cities closed the park.", [True]),
        ("The city closed no parks.", [True]),
        ("Neither the city nor the state closed the park.", [True, True]),
        ("The city closed neither the park nor the pool.", [True, True]),
        ("The city failed to close the park.", [True]),
        ("The city refused to close the park.", [True]),
        ("The city was unable to close the park.", [True]),
        ("The city did not fail to close the park.", [False]),
        ("We will not sell the pool or close the park.", [True]),
        ("We did not sell the pool, but we closed the park.", [False]),
        ("The city not only sold the pool but also closed the park.", [False]),
        ("The city closed the park but not the pool.", [False, True]),
        ("The city, which did not ask us, closed the park.", [False]),
        ("The city saved money without closing the park.", [True]),
    ],
)
def test_negation(nlp, text, expected):
    assert [s.negated for s in of(nlp(text), "close")] == expected


@pytest.mark.parametrize(
    ("text", "context", "governor"),
    [
        ("The city closed the park.", None, None),
        ("The mayor said that the city closed the park.", "reported", "say.01"),
        ("The mayor denied that the city closed the park.", "denied", "deny.01"),
        ("If the city closes the park, we will protest.", "conditional", "protest.01"),
        ("The city plans to close the park.", "intended", "plan.01"),
        ("Did the city close the park?", "questioned", None),
    ],
)
def test_context(nlp, text, context, governor):
    (statement,) = of(nlp(text), "close")
    assert (statement.context, statement.governor and statement.governor.sense) == (
        context,
        governor,
    )


def test_the_entity_is_what_the_phrase_is_about(nlp):
    (statement,) = of(nlp("Loss of EGFR harmed patients with liver cancer."), "harm")
    assert (statement.agent_entity.text, statement.patient_entity) == ("EGFR", None)


def test_triple_and_modal(nlp):
    (statement,) = of(nlp("The park may be closed by the city."), "close")
    assert statement.modal.text == "may"
    subject, relation, rest = statement.triple()
    assert (subject, f"{relation} {rest}") == ("The park", "may be closed by the city")


def test_rows_between_two_classes(nlp):
    docs = list(nlp.pipe(["Ana sold the boat.", "Taxol inhibits AKT1. AKT1 activates MTOR."]))
    (row,) = statement_rows(docs, between="gene,chemical")
    assert (row["doc"], row["agent_entity"], row["patient_label"]) == (1, "Taxol", "gene")
    with pytest.warns(UserWarning, match="drug"):
        assert statement_rows(docs, between="drug,gene") == []


def test_statements_survive_what_frames_do(nlp):
    doc = nlp("Ana sold the old boat. The city did not close the park.")
    expected = [(s.triple(), s.negated) for s in doc._.statements]
    assert len(expected) == 2
    merged = doc.copy()
    with merged.retokenize() as retokenizer:
        retokenizer.merge(merged[3:5])
    packed = DocBin(docs=[doc], store_user_data=True).to_bytes()
    stored = DocBin(store_user_data=True).from_bytes(packed).get_docs(spacy.blank("en").vocab)
    halves = [sentence.as_doc(copy_user_data=True) for sentence in doc.sents]
    for texts in ([Doc(nlp.vocab).from_bytes(doc.to_bytes())], [merged], halves, doc.sents, stored):
        assert [(s.triple(), s.negated) for text in texts for s in text._.statements] == expected


def test_carbs_scorer_gives_openie_4_its_figure(corpora):
    found = carb.read_openie4(corpora / "carb" / "openie4_test_output.txt")
    scores = carb.score(carb.read_gold(corpora / "carb" / "test.tsv"), found)
    assert scores == pytest.approx((0.553, 0.437, 0.488), abs=0.001)


def test_dev_scores(corpora):
    nlp, folder = spacy_srl_ner.load("srl"), corpora / "carb"
    found = carb.triples(carb.label(nlp, folder / "dev.txt"))
    assert carb.score(carb.read_gold(folder / "dev.tsv"), found).f1 >= 0.56
    assert bionlp.share_in_arguments(nlp, corpora) >= 0.68
