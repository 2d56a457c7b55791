"""The bundled weights on constructions that the treebank has too seldom. None was trained on."""

import pytest

from spacy_srl_ner import load

# A sentence, one of its verbs, and that verb's sense or one of its arguments.
CASES = {
    "two words and no stop": [
        ("Lucia left", "left", "ARG0=Lucia"),
        ("Viktor laughed", "laughed", "ARG0=Viktor"),
        ("Hana waved", "waved", "ARG0=Hana"),
        ("Peter left", "left", "ARG0=Peter"),
    ],
    "whose": [
        ("The baker whose oven exploded was unhurt.", "exploded", "ARG1=The baker"),
        ("The sailor whose ship burned swam ashore.", "burned", "ARG1=The sailor"),
        ("We met a student whose laptop melted.", "melted", "ARG1=a student"),
        ("The author whose agent complained was paid.", "complained", "ARG0=The author"),
    ],
    "the subject after a preposition": [
        ("We call on Iran to free the prisoners.", "free", "ARG0=Iran"),
        ("Doctors called on ministers to raise the tax.", "raise", "ARG0=ministers"),
        ("I call upon this House to end the delay.", "end", "ARG0=this House"),
        ("They rely on volunteers to deliver the meals.", "deliver", "ARG0=volunteers"),
    ],
    "an inserted speaker": [
        ("The airline, a pilot said, cancelled the flights.", "cancelled", "ARG0=The airline"),
        ("The airline, a pilot said, cancelled the flights.", "said", "ARG0=a pilot"),
        ("The school, a parent said, will close the library.", "close", "ARG0=The school"),
        ("The school, a parent said, will close the library.", "said", "ARG0=a parent"),
    ],
    "the senses of raise": [
        ("The governor raised taxes twice.", "raised", "raise.01"),
        ("The central bank raised rates in May.", "raised", "raise.01"),
        ("The landlord raised the rent.", "raised", "raise.01"),
        ("The charity raised money for the hospital.", "raised", "raise.02"),
    ],
    "verbs that share an object": [
        ("We support and will continue to support our allies.", "support", "ARG1=our allies"),
        ("We have helped and will continue to help farmers.", "helped", "ARG1=farmers"),
        ("She wrote, edited, and printed the leaflet.", "wrote", "ARG1=the leaflet"),
        ("They washed, dried, and folded the sheets.", "dried", "ARG1=the sheets"),
    ],
    "a bound on an amount": [
        ("The county may spend no more than $3 million.", "spend", "ARG3=no more than $3 million"),
        ("The club will pay no more than $800.", "pay", "ARG1=no more than $800"),
        ("Banks can lend no more than $6 billion.", "lend", "ARG1=no more than $6 billion"),
        ("The museum received no less than $70,000.", "received", "ARG1=no less than $70,000"),
    ],
}


@pytest.fixture(scope="module")
def nlp():
    return load("srl")


def found_of(doc, verb):
    frame = next(token for token in doc if token.text == verb)._.frame
    return [frame.sense, *(f"{a.role}={a.span.text}" for a in frame.arguments)] if frame else []


def test_few_are_wrong_and_no_kind_mostly(nlp):
    wrong = {
        kind: [text for text, verb, wanted in cases if wanted not in found_of(nlp(text), verb)]
        for kind, cases in CASES.items()
    }
    counts = list(map(len, wrong.values()))
    assert max(counts) <= 2 and sum(counts) <= 4, wrong
