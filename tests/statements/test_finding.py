import pytest


@pytest.mark.parametrize(
    ("text", "lemma", "kind"),
    [
        ("The city closed the park.", "close", "action"),
        ("The park was closed.", "close", "event"),
        ("The park is small.", "be", "attribute"),
        ("The destruction of the park angered us.", "destroy", "nominal"),
        ("The club made a decision to sell the pool.", "decide", "action"),
    ],
)
def test_kinds(rows, text, lemma, kind):
    assert rows(text, lemma, "kind") == [kind]


def test_a_light_verb_has_no_row(rows):
    assert rows("The club made a decision to sell the pool.", "make", "kind") == []


def test_a_fragment_ranks_below_whole_statements(rows):
    (fragment,) = rows("The destruction of the park angered us.", "destroy", "score")
    (whole,) = rows("The park was destroyed.", "destroy", "score")
    assert 0 < fragment <= 0.25 < 0.5 < whole < 1
