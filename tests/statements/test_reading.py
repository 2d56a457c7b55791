import pickle
import random

import pytest
import spacy
from spacy.tokens import Doc, DocBin, Span

from spacy_srl_ner import statement_rows
from spacy_srl_ner.annotations import syntax
from spacy_srl_ner.statements import COLUMNS, LATER_COLUMNS, reading

TEXT = "Ana sold the old boat. The city did not close the park."
_PIECES = """The city|Ana|we|AKT1|no firm|which|that|whose|said|sold|closed|is|has|shall|may|not|
to|sell|selling|of|by|from|and|or|but|each other|according to|if|:|,|;|.|?|(|)|(a)|“|”|-|induced|
<i>|</i>|\n|\n\n|1.|more than|the park|there|let us|neither|nor|without|including|'s|%"""
PIECES = _PIECES.replace("|\n", "|", 2).split("|")


def triples(*texts):
    return [(s.triple(), s.negated) for text in texts for s in text._.statements]


def test_rows_between_two_classes(nlp):
    docs = list(nlp.pipe(["Ana sold the boat.", "Taxol inhibits AKT1. AKT1 activates MTOR."]))
    (row,) = statement_rows(docs, between="gene,chemical")
    assert (row["doc"], row["agent_entity"], row["patient_label"]) == (1, "Taxol", "gene")
    with pytest.warns(UserWarning, match="drug"):
        assert statement_rows(docs, between="drug,gene") == []


def test_statements_survive_what_frames_do(nlp):
    doc = nlp(TEXT)
    expected = triples(doc)
    assert len(expected) == 2
    merged = doc.copy()
    with merged.retokenize() as retokenizer:
        retokenizer.merge(merged[3:5])
    packed = DocBin(docs=[doc], store_user_data=True).to_bytes()
    stored = DocBin(store_user_data=True).from_bytes(packed).get_docs(spacy.blank("en").vocab)
    halves = [sentence.as_doc(copy_user_data=True) for sentence in doc.sents]
    for texts in ([Doc(nlp.vocab).from_bytes(doc.to_bytes())], [merged], halves, doc.sents, stored):
        assert triples(*texts) == expected


def test_frames_without_a_tree_get_one(nlp):
    doc = nlp(TEXT)
    expected = triples(doc)
    doc.user_data = {key: x for key, x in doc.user_data.items() if syntax.EXTENSION not in key}
    assert triples(*doc.sents) == triples(doc) == expected


def test_frames_on_the_hosts_syntax_get_a_tree(host):
    nlp = spacy.load(host)
    nlp.add_pipe("srl", config={"syntax": "host"})
    assert [s.negated for s in nlp(TEXT)._.statements] == [False, True]


def test_a_sentence_reads_no_other(nlp, monkeypatch):
    doc, read = nlp(" ".join([TEXT] * 20)), []
    tree = reading.Tree
    monkeypatch.setattr(reading, "Tree", lambda *parts: read.append(1) or tree(*parts))
    assert len(triples(*doc.sents)) == len(read) == 40


@pytest.mark.parametrize("text", ["\n Abstract", "</i> .", " \n <br>"])
def test_a_text_of_hardly_a_word_has_a_sentence_and_no_statement(nlp, text):
    assert [sentence._.statements for sentence in nlp(text).sents] == [[]]


def test_another_language_gets_a_warning(nlp):
    doc = Doc(spacy.blank("de").vocab).from_bytes(nlp(TEXT).to_bytes())
    with pytest.warns(UserWarning, match="for English.*'de'"):
        statement_rows(doc)


def test_sections_and_pronouns_are_no_entities(nlp):
    doc = nlp("She sold the old boat.")
    doc.spans["sections"] = [Span(doc, 0, len(doc), "RESULTS")]
    doc.spans["cluster_1"] = [Span(doc, 0, 1, "MENTION")]
    doc.spans["mine"] = [Span(doc, 4, 5, "VESSEL")]
    (row,) = statement_rows(doc)
    assert (row["agent_label"], row["patient_label"]) == (None, "VESSEL")


def test_pickle_points_to_to_dict(nlp):
    with pytest.raises(NotImplementedError, match="to_dict"):
        pickle.dumps(nlp(TEXT)._.statements[0])


@pytest.mark.parametrize("seed", range(3))
def test_any_text_gives_rows_that_point_into_it(nlp, seed):
    choose, types = random.Random(seed), COLUMNS | LATER_COLUMNS
    texts = [" ".join(choose.choices(PIECES, k=choose.randint(1, 25))) for _ in range(300)]
    for doc in nlp.pipe([*texts, "She spoke “of freedom”."]):
        rows = statement_rows(doc)
        assert rows == [{"doc": 0, **s.to_dict()} for s in doc._.statements], doc.text
        for row in rows:
            assert list(row)[1:] == list(types)
            assert all(row[key] is None or type(row[key]) is types[key] for key in types), doc.text
            for side in ("agent", "patient"):
                start, end = row[f"{side}_start"], row[f"{side}_end"]
                assert row[side] is None or doc.text[start:end] == row[side], doc.text
