import pytest
from spacy.tokens import Doc, Span
from spacy.training import Example
from spacy.vocab import Vocab

from spacy_srl_ner.scoring.entities import score_entities

VOCAB = Vocab()


def annotated(text, *entities):
    doc = Doc(VOCAB, words=text.split())
    doc.spans["bio"] = [Span(doc, *entity) for entity in entities]
    return doc


def test_exact_left_and_right():
    text = "a b c d e f g h"
    gold = annotated(text, (0, 2, "DNA"), (2, 4, "DNA"), (4, 6, "RNA"), (7, 8, "RNA"))
    found = annotated(text, (0, 2, "DNA"), (2, 3, "DNA"), (4, 6, "DNA"))
    scores = score_entities([Example(found, gold)])
    assert (scores["spans_bio_p"], scores["spans_bio_r"]) == pytest.approx((1 / 3, 1 / 4))
    assert scores["spans_bio_left_r"] == pytest.approx(2 / 4)
    assert scores["spans_bio_right_r"] == pytest.approx(1 / 4)
    assert scores["spans_bio_per_type"]["DNA"]["r"] == pytest.approx(1 / 2)
    assert scores["spans_bio_per_type"]["RNA"]["f"] == 0


def test_tokens_may_differ_and_gold_may_be_in_ents():
    gold = Doc(VOCAB, words=["the", "IL-2", "gene"], ents=["O", "B-DNA", "I-DNA"])
    found = annotated("the IL - 2 gene", (1, 5, "DNA"))
    unknown = Example(annotated("x", (0, 1, "DNA")), Doc(VOCAB, words=["x"]))
    assert score_entities([Example(found, gold), unknown])["spans_bio_f"] == pytest.approx(1)
