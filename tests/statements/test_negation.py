import pytest


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("The city closed the park.", [False]),
        ("The city did not close the park.", [True]),
        ("The city didn't close the park.", [True]),
        ("The city won’t close the park.", [True]),
        ("The city cannot close the park.", [True]),
        ("The city never closed the park.", [True]),
        ("The city no longer closes the park.", [True]),
        ("The park was not closed by the city.", [True]),
        ("No city closed the park.", [True]),
        ("Nobody closed the park.", [True]),
        ("None of the cities closed the park.", [True]),
        ("The city closed no parks.", [True]),
        ("Neither the city nor the state closed the park.", [True, True]),
        ("The city closed neither the park nor the pool.", [True, True]),
        ("The city failed to close the park.", [True]),
        ("The city refused to close the park.", [True]),
        ("The city was unable to close the park.", [True]),
        ("The city did not fail to close the park.", [False]),
        ("We will not sell the pool or close the park.", [True]),
        ("We did not sell the pool, but we closed the park.", [False]),
        ("The city not only sold the pool but also closed the park.", [False]),
        ("The city closed the park but not the pool.", [False, True]),
        ("The city, which did not ask us, closed the park.", [False]),
        ("The city saved money without closing the park.", [True]),
        ("The city stopped short of closing the park.", [True]),
        ("The city almost closed the park.", [True]),
        ("Zero cities closed the park.", [True]),
        ("The city did not raise taxes to close the park.", [False]),
    ],
)
def test_negation(rows, text, expected):
    assert rows(text, "close", "negated") == expected
