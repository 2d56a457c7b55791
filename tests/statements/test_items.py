import pytest

from spacy_srl_ner import statement_rows
from spacy_srl_ner.statements.reading import read_sentences


@pytest.mark.parametrize(
    "text",
    [
        "The tenant shall not: (1) paint the walls; or (2) keep animals.",
        "The tenant shall not:\n(a) paint the walls; or\n(b) keep animals.",
        "The tenant shall not:\n\n(a) paint the walls; or\n\n(b) keep animals.",
        "The tenant shall not:\n\n1. Paint the walls.\n\n2. Keep animals.",
        "The tenant is prohibited from: (a) painting the walls; or (b) keeping animals.",
    ],
)
def test_a_lead_reaches_each_item(nlp, text):
    doc = nlp(text)
    rows = [row for row in statement_rows(doc) if row["sense"][:4] in ("pain", "keep")]
    assert [(row["agent"], row["patient"], row["context"]) for row in rows] == [
        ("The tenant", "the walls", "forbidden"),
        ("The tenant", "animals", "forbidden"),
    ]
    assert [s.to_dict() for sentence in doc.sents for s in sentence._.statements] == [
        s.to_dict() for s in doc._.statements
    ]


def test_an_order_after_the_list_is_no_item(rows):
    text = "The tenant shall not:\n\n(a) paint the walls.\n\nSign the form."
    assert rows(text, "sign", "agent", "context") == [(None, "required")]


def test_a_mended_tree_has_no_circle(nlp):
    ((sentence, _),) = read_sentences(nlp("Ana sold the old boat."))
    tree = sentence.tree
    tree.heads[1] = 4
    tree.link(3)
    assert (tree.heads, tree.deps[4]) == ([1, 4, 4, 4, 4, 1], "ROOT")
