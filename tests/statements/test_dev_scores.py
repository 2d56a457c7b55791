import pytest

import spacy_srl_ner
from scripts.statements import bionlp, carb, factuality


def test_carbs_scorer_gives_openie_4_its_figure(corpora):
    found = carb.read_openie4(corpora / "carb" / "openie4_test_output.txt")
    scores = carb.score(carb.read_gold(corpora / "carb" / "test.tsv"), found)
    assert scores == pytest.approx((0.553, 0.437, 0.488), abs=0.001)


def test_dev_scores(corpora):
    nlp, folder = spacy_srl_ner.load("srl"), corpora / "carb"
    found = carb.triples(carb.label(nlp, folder / "dev.txt"))
    assert carb.score(carb.read_gold(folder / "dev.tsv"), found).f1 >= 0.57
    precision, recall = factuality.precision_and_recall(factuality.judged(nlp, corpora, "dev"))
    assert precision >= 0.94
    assert recall >= 0.82
    assert bionlp.share_in_arguments(nlp, corpora) >= 0.68
