import pytest

import spacy_srl_ner


@pytest.fixture(scope="package")
def nlp():
    return spacy_srl_ner.load("srl")
