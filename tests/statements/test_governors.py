import pytest


@pytest.mark.parametrize(
    ("text", "context", "is_fact"),
    [
        ("The mayor said that the city closed the park.", "reported", False),
        ("The mayor denied that the city closed the park.", "denied", False),
        ("It is a lie that the city closed the park.", "denied", False),
        ("Our data show that the city closed the park.", None, True),
        ("We speculated that the city closed the park.", "hedged", False),
        ("We regret that the city closed the park.", None, True),
        ("The city managed to close the park.", None, True),
        ("The city plans to close the park.", "intended", False),
        ("The city is going to close the park.", None, False),
        ("Let us close the park.", "intended", False),
        ("The city has to close the park.", "required", False),
        ("The city is allowed to close the park.", "permitted", False),
        ("The city is barred from closing the park.", "forbidden", False),
        ("It is illegal for a city to close the park.", "forbidden", False),
        ("The city is not obliged to close the park.", "optional", False),
    ],
)
def test_what_a_governor_makes_of_its_complement(rows, text, context, is_fact):
    assert rows(text, "close", "context", "is_fact") == [(context, is_fact)]


def test_the_governor_and_its_speaker_are_named(rows):
    text = "The mayor whispered that the city closed the park."
    assert rows(text, "close", "governor", "source") == [("whisper.01", "The mayor")]


@pytest.mark.parametrize(
    "text",
    ["We watched the city close the park.", "I want to thank the city for closing the park."],
)
def test_what_is_seen_or_praised_has_happened(rows, text):
    assert rows(text, "close", "is_fact") == [True]
