import random

import pytest
import spacy
from spacy.tokens import Doc, Span
from spacy.vocab import Vocab

from spacy_srl_ner.annotations import phrase_extensions  # noqa: F401
from spacy_srl_ner.annotations.bracketed import format_tree, parse_tree
from spacy_srl_ner.annotations.phrases import read_syntax

from .routes import ROUTES

FIRST = "(S (NP (DT The) (NN cat)) (VP (VBD sat)) (. .))"
SECOND = "(TOP (S (NP-SBJ (PRP It)) (VP (VBD slept) (-LRB- -LRB-))))"


def make_doc(split=True):
    words = ["The", "cat", "sat", ".", "\n", "It", "slept", "("]
    starts = [word in ("The", "It") for word in words] if split else None
    return Doc(spacy.blank("en").vocab, words, sent_starts=starts)


def doc_of(tree):
    doc = Doc(Vocab(), parse_tree(tree)[2])
    doc._.phrase_trees = tree
    return doc


@pytest.mark.parametrize("split", [True, False])
def test_trees_come_back_and_bring_tags_and_sentences(split):
    doc = make_doc(split)
    doc._.phrase_trees = [FIRST, SECOND]
    assert doc._.phrase_trees == [FIRST, SECOND]
    assert [sentence.start for sentence in doc.sents] == [0, 5]
    assert doc[6].tag_ == "VBD"


@pytest.mark.parametrize("route", sorted(set(ROUTES) - {"to_json"}))
def test_syntax_survives_copying(route):
    doc = Doc(Vocab(), ["The", "cat", "sat", "."])
    other = "(S (DT The) (NP (NN cat)) (VP (VBD sat)) (. .))"
    doc._.phrase_chunks = [Span(doc, 0, 3, "NP")]
    doc._.scored_trees = [[(other, -2), (FIRST, -1)]]
    copy = ROUTES[route](doc)
    assert copy._.scored_trees == [[(FIRST, -1.0), (other, -2.0)]]
    assert [chunk.text for chunk in copy._.phrase_chunks] == ["The cat sat"]


def test_a_sentence_keeps_only_its_own_tree_and_a_merge_keeps_it_nested():
    doc = make_doc()
    doc._.phrase_trees = [FIRST, SECOND]
    assert doc[5:].as_doc(copy_user_data=True)._.phrase_trees == [SECOND]
    assert doc[:4].as_doc(copy_user_data=True)._.phrase_trees == [FIRST]
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[1:3])
    assert read_syntax(doc)[0].trees[0].phrases == [("S", 0, 3), ("NP", 0, 2)]


@pytest.mark.parametrize(
    ("second", "cause"),
    [
        (SECOND[:-1], "never closed"),
        (SECOND + ")", "closes nothing"),
        (SECOND + SECOND, "second tree"),
        ("(S It slept -LRB-)", "not in a pair"),
        ("", "no words"),
        (None, "not a bracket string"),
        (SECOND.replace("slept", "ran"), "leaf 'ran' where the token is 'slept'"),
        ("(S (PRP It) (VBD slept))", "2 leaves for 3 tokens"),
    ],
)
def test_a_bad_tree_names_its_sentence_and_changes_nothing(second, cause):
    doc = make_doc()
    doc._.phrase_trees = [FIRST, SECOND]
    with pytest.raises(ValueError, match=rf'sentence 2 \("It slept \("\).*{cause}'):
        doc._.phrase_trees = [FIRST, second]
    assert doc._.phrase_trees == [FIRST, SECOND]


def test_the_number_of_trees_must_fit():
    with pytest.raises(ValueError, match="no tree for sentence 2"):
        make_doc()._.phrase_trees = [FIRST]
    with pytest.raises(ValueError, match="3 trees"):
        make_doc()._.phrase_trees = [FIRST, SECOND, SECOND]


def test_treebank_spellings_and_empty_elements():
    doc = Doc(Vocab(), ["“", "1/2", "["])
    doc._.phrase_trees = ["( (S\n (NP (-NONE- *)) (`` ``) (NP (CD 1\\/2)) (-LRB- -LSB-)) )"]
    assert read_syntax(doc)[0].trees[0].phrases == [("TOP", 0, 3), ("S", 0, 3), ("NP", 1, 2)]


@pytest.mark.parametrize(
    ("layer", "ranges", "cause"),
    [
        ("chunks", [(0, 2), (1, 2)], "overlaps"),
        ("clauses", [(0, 2), (1, 3)], "overlaps"),
        ("clauses", [(2, 7)], "next sentence"),
    ],
)
def test_bad_chunks_and_clauses_name_their_sentence(layer, ranges, cause):
    doc = make_doc()
    with pytest.raises(ValueError, match=f"sentence 1 .*{cause}"):
        doc._.set(f"phrase_{layer}", [Span(doc, start, end, "S") for start, end in ranges])


def test_chunks_and_clauses_follow_from_a_tree():
    doc = doc_of(
        "(S (NP (DT A) (ADJP (RB very) (JJ old)) (NN dog)) (VP (MD will) (RB not) (ADVP (RB ever))"
        " (VP (VB think) (SBAR (IN that) (S (NP (PRP it)) (VP (VP (VBD ran) (PRT (RP off)))"
        " (CC and) (VP (VBD hid) (PP (IN in) (NP (NN hay))))))))) (. .))"
    )
    assert " ".join(f"[{chunk.label_} {chunk}]" for chunk in doc._.phrase_chunks) == (
        "[NP A very old dog] [VP will not ever think] [SBAR that] [NP it] [VP ran] [PRT off] "
        "[VP hid] [PP in] [NP hay]"
    )
    assert [(clause.start, clause.end) for clause in doc._.phrase_clauses] == [
        (0, 17),
        (8, 16),
        (9, 16),
    ]


def test_random_trees_round_trip():
    rng = random.Random(0)

    def grow(depth):
        if depth == 0 or rng.random() < 0.3:
            return f"(NN w{rng.randrange(9)})"
        children = " ".join(grow(depth - 1) for _ in range(rng.randint(1, 3)))
        return f"({rng.choice(['S', 'NP', 'VP', 'ADVP', 'QP'])} {children})"

    for _ in range(200):
        tree = grow(4)
        assert format_tree(*parse_tree(tree)) == tree
        doc = doc_of(tree)
        assert doc._.phrase_trees == [tree]
        assert all(
            a.end <= b.start
            for a, b in zip(doc._.phrase_chunks, doc._.phrase_chunks[1:], strict=False)
        )
