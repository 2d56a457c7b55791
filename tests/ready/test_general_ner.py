"""The bundled weights of `general_ner`."""

import pytest

import spacy_srl_ner
from scripts.names.marked import marked_doc
from scripts.names.tagged import as_marked, read_columns
from scripts.scores import name_score
from spacy_srl_ner.ready.catalog import find_bundle

from ..ner.test_name_tagger import found

CASES = {
    "Angela Merkel met officials of the World Bank in Nairobi.": [
        *[("Angela Merkel", "PERSON"), ("World Bank", "ORG"), ("Nairobi", "LOC")]
    ],
    "Dr. Okafor's French students visited New Zealand on Monday.": [
        *[("Okafor", "PERSON"), ("New Zealand", "LOC")]
    ],
    "Prices rose in March, and nobody was surprised.": [],
}  # fmt: skip


@pytest.fixture(scope="module")
def nlp():
    return spacy_srl_ner.load("general_ner")


def test_kinds_of_names_alone_and_after_srl(nlp):
    assert [found(doc) for doc in map(nlp, CASES)] == list(CASES.values())
    both = spacy_srl_ner.load("srl", "general_ner")
    assert [found(doc) for doc in both.pipe(CASES)] == list(CASES.values())


def test_they_share_the_fast_encoder_and_record_their_inputs(nlp):
    bundle = nlp.get_pipe("general_ner").bundle
    assert bundle.has_encoder_of(find_bundle("srl", "fast"))
    assert {"dslim/bert-base-NER", "start/accurate"} <= bundle.manifest.inputs.keys()
    assert not [name for name in bundle.manifest.inputs if "evaluation-only" in name]


def test_dev_score(nlp, corpora):
    documents = read_columns(corpora / "names" / "uner-ewt" / "en_ewt-ud-dev.iob2", 1, 2)
    docs = [marked_doc(nlp.vocab, [as_marked(*each) for each in own]) for own in documents]
    assert name_score(nlp, docs) > 0.76
