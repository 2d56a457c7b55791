import pickle
import re

import pytest
import spacy
from spacy.tokens import Doc, DocBin

import spacy_srl_ner
from scripts.coreference import corpora as read
from scripts.coreference import evaluate

TEXT = "Laura Novak bought the mill in May. She closed it a year later. Novak then left Ohio."


def texts(doc):
    return {r.name: [mention.text for mention in r.mentions] for r in doc._.referents}


def name_of(doc, phrase):
    start = re.search(rf"\b{phrase}\b(?!.*\b{phrase}\b)", doc.text).start()
    referent = doc.char_span(start, start + len(phrase))._.referent
    return referent and referent.name


@pytest.mark.parametrize(
    ("text", "phrase", "name"),
    [
        ("Laura Novak met Peter Marsh in May. He sold her a boat.", "He", "Peter Marsh"),
        ("Laura Novak met Peter Marsh in May. He sold her a boat.", "her", "Laura Novak"),
        ("Laura Novak met Peter Marsh. Later Marsh resigned.", "Marsh", "Peter Marsh"),
        ("The Forest Research Council met. The FRC then closed.", "FRC", "Forest Research Council"),
        (
            "Marsh Systems Inc. cut 900 jobs in May. The company also sold a plant.",
            "The company",
            "Marsh Systems Inc.",
        ),
        ("Laura Novak, the head of the school, resigned.", "the head of the school", "Laura Novak"),
        ("Before he left, Peter Marsh locked the door.", "he", "Peter Marsh"),
        ("“I sold the mill,” Laura Novak told Peter Marsh.", "I", "Laura Novak"),
        ("Peter Marsh said: “The plan failed. We lost the mill.”", "We", "Peter Marsh"),
        ("Mr. Speaker, Mr. President, we meet in hard times. We must act.", "We", None),
        ("Peter Marsh sold the mill. His mother bought it.", "His mother", None),
        ("Peter Marsh sold the mill. It is raining in Ohio.", "It", None),
    ],
)
def test_names(nlp, text, phrase, name):
    assert name_of(nlp(text), phrase) == name


def test_people_of_one_family_stay_apart(nlp):
    doc = nlp("Peter Marsh sold the mill. Peter Marsh then left. Laura Marsh bought it.")
    assert "Laura Marsh" not in texts(doc)["Peter Marsh"]


def test_span_groups_and_statements(nlp):
    doc = nlp(TEXT)
    assert texts(doc) == {"Laura Novak": ["Laura Novak", "She", "Novak"], None: ["the mill", "it"]}
    assert [span.text for span in doc.spans["coref_clusters_2"]] == ["the mill", "it"]
    assert [s.agent_name for s in doc._.statements] == ["Laura Novak"] * 3
    assert [s.agent_name for sent in doc.sents for s in sent._.statements] == ["Laura Novak"] * 3


def test_a_doc_is_the_same_in_any_batch_and_when_run_again(nlp):
    others = ["", " ", "Hello!", "He left. " * 30]
    docs = list(nlp.pipe([*others, TEXT, *others]))
    assert texts(docs[4]) == texts(nlp(TEXT)) == texts(nlp.get_pipe("coreference")(docs[4]))
    assert docs[0]._.referents == []


def test_referents_survive_saving_joining_cutting_and_merging(nlp):
    doc = nlp(TEXT)
    data = DocBin(docs=[doc], store_user_data=True).to_bytes()
    assert texts(next(DocBin().from_bytes(data).get_docs(nlp.vocab))) == texts(doc)
    joined = Doc.from_docs([nlp("Peter Marsh left. He fled."), doc])
    assert texts(joined) == texts(doc) | {"Peter Marsh": ["Peter Marsh", "He"]}
    part = doc[8:].as_doc(copy_user_data=True)
    assert texts(part) == {"Laura Novak": ["She", "Novak"], None: ["it"]}
    before = texts(doc)
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[:2])
    assert texts(doc) == before
    with pytest.raises(NotImplementedError, match="to_dict"):
        pickle.dumps(doc._.referents[0])


def test_a_high_threshold_leaves_pronouns_alone():
    nlp = spacy_srl_ner.load("srl", "general_ner")
    nlp.add_pipe("coreference", config={"threshold": 1.0})
    assert texts(nlp(TEXT))["Laura Novak"] == ["Laura Novak", "Novak"]


@pytest.mark.parametrize(("before", "lacking"), [("srl", "general_ner"), ("general_ner", "'srl'")])
def test_it_says_what_to_add(before, lacking):
    nlp = spacy.blank("en")
    nlp.add_pipe(before)
    nlp.add_pipe("coreference")
    with pytest.raises(ValueError, match=lacking):
        nlp(TEXT)


def test_dev_scores(nlp, corpora):
    folder = corpora / "coreference"
    assert evaluate.ontogum_scores(nlp, folder, "dev")["coref_f"] >= 0.595
    assert evaluate.choice_f1(nlp, read.gap_choices(folder / "commercial", "validation")) >= 0.71
