"""The vocabularies of the ./linking package."""

import pytest

from scripts.linking.corpora import DEV, held_out_ids, read_corpus
from scripts.linking.evaluate import on_gold_mentions

from ..test_tutorial import follow
from .conftest import ids, linker

pytest.importorskip("spacy_srl_ner_linking")


@pytest.fixture(scope="module")
def nlp():
    return linker("biomedical")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("[breast and ovarian cancer|disease]", "mesh:D001943,mesh:D010051"),
        ("[head and neck cancer|disease]", "mesh:D006258"),
        ("[Tylenol|chemical]", "mesh:D000082"),
        ("[E. coli|species]", "ncbitaxon:562"),
        ("[zorblatinib|chemical]", ""),
    ],
)
def test_kinds_of_names(nlp, text, expected):
    assert ids(nlp, text) == [expected]


def test_the_dev_scores(nlp, corpora):
    folder = corpora / "biomedical"
    held_out = held_out_ids(folder)
    gold = [doc for doc in read_corpus(folder, DEV) if doc.user_data["id"] not in held_out]
    outcomes = [outcome for outcome in on_gold_mentions(nlp, gold) if outcome.gold]
    for label, least in {"gene": 0.81, "disease": 0.84, "chemical": 0.83, "species": 0.98}.items():
        right = [o.found == o.gold for o in outcomes if o.label == label]
        assert sum(right) / len(right) > least, label


def test_the_manuals_example(capsys):
    follow("docs/linking.md", ("python",), capsys)
