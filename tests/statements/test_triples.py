import pytest


@pytest.mark.parametrize(
    ("text", "lemma", "triple"),
    [
        ("The park may be closed by the city.", "close", "The park|may be closed by|the city"),
        ("The city failed to close the park.", "close", "The city|failed to close|the park"),
        ("We will not sell the pool or close the park.", "close", "We|will not close|the park"),
        ("There were three parks.", "be", "There|were|three parks"),
        ("The trouble is that the park is small.", "be", "The trouble|is|that the park is small"),
    ],
)
def test_triples(rows, text, lemma, triple):
    assert "|".join(rows(text, lemma, "subject", "relation", "object")[0]) == triple
