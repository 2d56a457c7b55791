import random

import pytest

import spacy_srl_ner
from spacy_srl_ner.annotations.referents import set_clusters

WOMEN, MEN = ["Maria", "Alice", "Susan", "Laura"], ["Peter", "John", "Thomas", "David"]


def story(nlp, rng):
    """A gold Doc in which only gender tells who the pronoun is."""
    woman, man = rng.choice(WOMEN), rng.choice(MEN)
    first, second = rng.sample([woman, man], 2)
    pronoun = rng.choice(["She", "He"])
    doc = nlp.make_doc(f"{first} {rng.choice(['met', 'saw'])} {second}. {pronoun} bought a boat.")
    named = 0 if (first == woman) == (pronoun == "She") else 2
    set_clusters(doc, [[(named, named + 1), (4, 5)]])
    return doc


@pytest.fixture(scope="package")
def stories(nlp):
    rng = random.Random(0)
    return [story(nlp, rng) for _ in range(48)]


@pytest.fixture(scope="package")
def nlp():
    return spacy_srl_ner.load("srl", "general_ner", "coreference")
