import pytest


@pytest.mark.parametrize(
    "text",
    [
        "AKT1 activates MTOR.",
        "MTOR is activated by AKT1.",
        "The activation of MTOR by AKT1 was slow.",
    ],
)
def test_active_passive_and_noun_agree(rows, text):
    assert rows(text, "activate", "agent", "patient") == [("AKT1", "MTOR")]


@pytest.mark.parametrize(
    ("text", "lemma", "agent", "patient"),
    [
        ("The town, which owns the port, sold boats.", "own", "The town", "the port"),
        ("The man whose car exploded sued the maker.", "explode", None, "whose car"),
        ("We call on the council to repair the road.", "repair", "the council", "the road"),
        ("The council refused to repair the road.", "repair", "The council", "the road"),
        ("The vet warned against feeding the birds.", "feed", None, "the birds"),
        ("The club made a decision to sell the pool.", "sell", "The club", "the pool"),
    ],
)
def test_the_tree_completes_and_corrects_the_frame(rows, text, lemma, agent, patient):
    assert rows(text, lemma, "agent", "patient") == [(agent, patient)]


@pytest.mark.parametrize("verb", ["ask", "urge"])
def test_the_addressee_is_the_recipient(rows, verb):
    assert rows(f"We {verb} the council to repair the road.", verb, "recipient") == ["the council"]


def test_recipient_time_and_place(rows):
    text = "In Leeds, the club gave Ana the prize on Friday."
    assert rows(text, "give", "recipient", "time", "place") == [("Ana", "on Friday", "In Leeds")]
