import pytest


@pytest.mark.parametrize(
    ("text", "context", "governor"),
    [
        ("The city closed the park.", None, None),
        ("If the city closes the park, we will protest.", "conditional", "protest.01"),
        ("The city raised taxes to close the park.", "intended", "raise.01"),
        ("We asked whether the city closed the park.", "questioned", "ask.01"),
    ],
)
def test_a_clause_takes_its_context_from_its_place(rows, text, context, governor):
    assert rows(text, "close", "context", "governor") == [(context, governor)]


@pytest.mark.parametrize(
    "text",
    [
        "We did not visit the city that closed the park.",
        "We would leave, because the city closed the park.",
    ],
)
def test_what_is_taken_for_granted_stays_a_fact(rows, text):
    assert rows(text, "close", "is_fact") == [True]


def test_a_later_verb_shares_the_modal(rows):
    text = "The city will sell the pool and close the park."
    assert rows(text, "close", "modal", "is_fact") == [("will", False)]
