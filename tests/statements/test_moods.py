import pytest


@pytest.mark.parametrize(
    ("text", "context"),
    [
        ("Did the city close the park?", "questioned"),
        ("Close the park.", "required"),
        ("The owner must close the park.", "required"),
        ("The owner may close the park.", "permitted"),
        ("The owner shall not close the park.", "forbidden"),
        ("The owner need not close the park.", "optional"),
        ("The storm may close the park.", "hedged"),
        ("The city probably closed the park.", "hedged"),
        ("The city allegedly closed the park.", "reported"),
        ("Had it rained, the city would have closed the park.", "conditional"),
        ("The city will close the park.", None),
    ],
)
def test_a_clauses_own_words_take_the_fact_away(rows, text, context):
    assert rows(text, "close", "context", "is_fact") == [(context, False)]


@pytest.mark.parametrize(
    ("text", "source"),
    [
        ("The city, neighbours said, closed the park.", "neighbours"),
        ("The city closed the park, he wrote.", "he"),
        ("According to the mayor, the city closed the park.", "the mayor"),
    ],
)
def test_the_source_wherever_it_stands(rows, text, source):
    assert rows(text, "close", "context", "source") == [("reported", source)]
    assert rows(text, "accord", "agent") == []
