import numpy as np
import pytest

from spacy_srl_ner.wikipedia.dictionary import entries, is_proper_name, names_of
from spacy_srl_ner.wikipedia.lists import Anchor


def anchor(target, text="link"):
    return Anchor(target, text, "li", "")


@pytest.mark.parametrize(
    ("target", "text", "names"),
    [
        ("Mercury (planet)", "it", ["Mercury"]),
        ("Paris, Texas", "Paris", ["Paris, Texas", "Paris"]),
        ("France", "French", ["France"]),
        ("IPod", "iPod", ["iPod"]),
        ("Country rock", "country rock", ["Country rock"]),
    ],
)
def test_names(target, text, names):
    assert names_of(anchor(target, text)) == names


def test_proper_names():
    spellings = {"yesterday": 3, "Yesterday": 1, "china": 1, "China": 9}
    names = ["China", "Bay of Biscay", "Apollo 11", "Zorblat", "US"]
    others = ["Yesterday", "Country rock", "1999", "May 5", "List of Popes", "It", "X"]
    assert [name for name in names + others if is_proper_name(name, spellings)] == names


def test_entries_average_over_the_links_that_share_a_name():
    anchors = [anchor(title) for title in ["B (x)", "A", "B (y)", "A", "C"]]
    marginals = np.array([[1, 0, 0], [0.9, 0.1, 0], [0, 1, 0], [0.7, 0.3, 0], [0, 0, 1]])
    found = list(entries(anchors, marginals, ["ORG", "PERSON", "OTHER"], 0.8))
    assert found == [{"label": "ORG", "pattern": "A", "id": "A", "confidence": 0.8}]
