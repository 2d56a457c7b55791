import pytest


def test_a_compound(rows):
    ((*sides, score),) = rows(
        "Taxol-induced damage was rare.", "induce", "agent", "patient", "score"
    )
    assert sides == ["Taxol", "damage"]
    assert score > 0.5


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Ana Ruiz, the owner of the mill, left.", [("Ana Ruiz", "the owner of the mill")]),
        ("The owner of the mill, Ana Ruiz, left.", [("Ana Ruiz", "The owner of the mill")]),
        ("Prime Minister Ana Ruiz left.", [("Ana Ruiz", "Prime Minister")]),
        ("Mr Ruiz left Austin, Texas.", []),
    ],
)
def test_descriptions(rows, text, expected):
    assert rows(text, "be", "agent", "patient") == expected
