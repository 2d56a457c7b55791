from spacy_srl_ner.statements.sides import MOST_PER_FRAME


def test_long_lists_do_not_multiply(rows):
    people, things = "Ana, Bo, Kai, Mia, Ivo and Lena", "hats, maps, cups, pens, jars and bags"
    assert 0 < len(rows(f"{people} bought {things}.", "buy", "agent")) <= MOST_PER_FRAME


def test_each_other(rows):
    found = rows("Peru and Chile blamed each other.", "blame", "agent", "patient")
    assert found == [("Peru", "Chile"), ("Chile", "Peru")]


def test_respectively(rows):
    found = rows("Ana and Bo bought hats and maps, respectively.", "buy", "agent", "patient")
    assert found == [("Ana", "hats"), ("Bo", "maps")]
