import random

import pytest

from spacy_srl_ner.quotations.marks import find_stretches, has_marks


def shape(text, stretches=None):
    """Each stretch's text, with a list of those inside it after it."""
    found = []
    for each in find_stretches(text, lambda _: True) if stretches is None else stretches:
        found += [text[each.start : each.end], *[shape(text, each.inner)] * bool(each.inner)]
    return found


@pytest.mark.parametrize(
    "marks", ['""', "“”", "''", "‘’", "«»", "„“", "””", ("``", "''"), ("&quot;",) * 2]
)
def test_each_kind_of_mark(marks):
    opener, closer = marks
    assert shape(f"She said {opener}it's the boys' turn.{closer} We left.") == [
        "it's the boys' turn."
    ]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("In the '90s the dogs' owners played rock 'n' roll, goin' on 'til six.", []),
        ('A 40" screen and a 5\' 10" man.', []),
        ("\"He said, 'Go.'\"", ["He said, 'Go.'", ["Go."]]),
        ("'He said, \"Go.\"'", ['He said, "Go."', ["Go."]]),
        ('"He said "go" to me."', ['He said "go" to me.', ["go"]]),
        ("“One.\n\n“Two.” Three.", ["One.", "Two."]),
        ('"One. "Two."', ["One.", "Two."]),
        ("“One.\n\nTwo.” Three.", ["One.\n\nTwo."]),
        ("“One.\n\nTwo. “Three.”", ["One.", "Three."]),
        ('"One goes\non.\nTwo."', ["One goes\non.\nTwo."]),
        ("“Past lives ”. “Next”", ["Past lives ", "Next"]),
        ('" Spaced out . " he said " twice "', [" Spaced out . ", " twice "]),
    ],
)
def test_pairs(text, expected):
    assert shape(text) == expected


def test_any_text_gives_stretches_in_order_that_nest(nlp):
    def check(stretches, start, end):
        for each in stretches:
            assert start <= each.left < each.start < each.end <= each.right <= end
            check(each.inner, each.start, each.end)
            start = each.right

    rng = random.Random(0)
    pieces = [*"\"'“”‘’,.:", " ", " ", "\n\n", "\n", "Ana ", "said ", "we won", " he left", "<b>"]
    texts = ["".join(rng.choices(pieces, k=rng.randrange(30))) for _ in range(400)]
    for text, doc in zip(texts, nlp.pipe(texts), strict=True):
        check(stretches := find_stretches(text, lambda _: True), 0, len(text))
        assert has_marks(text) or not stretches
        assert all(len(span) for each in doc._.quotations for span in each.content)
        assert len(doc._.statements) >= len(doc[: len(doc) // 2]._.statements)
