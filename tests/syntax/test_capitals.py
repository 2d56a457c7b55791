"""The case that words in a headline would have in running text."""

import numpy as np
import pytest
import spacy

from spacy_srl_ner.syntax.capitals import CaseRestorer
from spacy_srl_ner.syntax.word_list import WordClasses
from spacy_srl_ner.syntax.words import Sentences

NLP = spacy.blank("en")
CLASSES = WordClasses.of({})
PROSE = ["Then Ana met the UN envoy in Oslo.", "Later the envoy met Ana at the UN."]


def words(*texts):
    return Sentences([NLP(text) for text in texts]).add_words()


@pytest.fixture(scope="module")
def restorer():
    tokens = words(*PROSE, "Ana Met The Envoy", "ANA MET THE ENVOY")
    CLASSES.add_columns(tokens)
    return CaseRestorer.from_state(CaseRestorer.fit([tokens] * 20).get_state())


@pytest.mark.parametrize(
    ("text", "seen_as"),
    [
        ("THE UN ENVOY MET ANA IN OSLO.", "The UN envoy met Ana in Oslo."),
        ('"The UN Envoy Met Ana in Oslo"', '"The UN envoy met Ana in Oslo"'),
        ("The Envoy met Ana.", "The Envoy met Ana."),
        ("ENVOY", "ENVOY"),
        ("2020 !", "2020 !"),
    ],
)
def test_only_a_sentence_in_capitals_or_title_case_changes(restorer, text, seen_as):
    tokens, expected = words(PROSE[0], text), words(PROSE[0], seen_as)
    restorer.restore(tokens, CLASSES.add_columns)
    for name, values in expected.columns.items():
        assert np.array_equal(tokens.columns[name], values), name
