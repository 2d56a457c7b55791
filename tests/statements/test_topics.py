import pytest


@pytest.mark.parametrize(
    ("phrase", "term"),
    [
        ("more than 40 workers", "workers"),
        ("hundreds of workers", "workers"),
        ("the University of Leeds", "University of Leeds"),
        ("the old <span>mill</span>", "old mill"),
    ],
)
def test_terms(rows, phrase, term):
    assert rows(f"The city visited {phrase}.", "visit", "patient_term") == [term]


def test_the_entity_is_what_the_phrase_is_about(rows):
    text = "Loss of EGFR harmed patients with liver cancer."
    assert rows(text, "harm", "agent_entity", "patient_entity") == [("EGFR", None)]
