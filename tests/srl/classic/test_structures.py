"""What the methods read off trees and chunks, on sentences small enough to check by eye."""

from itertools import product

import numpy as np
import pytest
from spacy.tokens import Doc
from spacy.vocab import Vocab

from spacy_srl_ner.annotations.bracketed import parse_tree
from spacy_srl_ner.srl.chunk import verb_chunk
from spacy_srl_ner.srl.chunk.svm import FEATURES, best_tags
from spacy_srl_ner.srl.chunk.tbl_features import FAMILIES, WordFeatures
from spacy_srl_ner.srl.chunk.units import Units, list_words
from spacy_srl_ner.srl.phrase_pipe import Arguments
from spacy_srl_ner.srl.tree import park
from spacy_srl_ner.srl.tree.candidates import Limits, is_within, list_candidates, list_problems
from spacy_srl_ner.srl.tree.description import Describer
from spacy_srl_ner.srl.tree.references import mark_references
from spacy_srl_ner.syntax.shallow import PhraseSentences

TREE = (
    "(S (NP (DT The) (NN cook)) (VP (MD may) (ADVP (RB soon)) (VP (VB try) (S (VP (TO to) (VP"
    " (VB sell) (NP (NP (NNS pies)) (SBAR (WHNP (WDT that)) (S (VP (VBD burnt)))))"
    " (PP (IN in) (NP (NN town)))))))) (. .))"
)
WORDS = parse_tree(TREE)[2]
TRY, SELL, BURNT = (np.array([WORDS.index(word)]) for word in ("try", "sell", "burnt"))


@pytest.fixture(scope="module")
def tokens():
    doc = Doc(Vocab(), WORDS)
    doc._.phrase_trees = TREE
    return PhraseSentences([doc], "test", max_trees=1, needs_trees=True)


def texts(starts, ends):
    return [" ".join(WORDS[start:end]) for start, end in zip(starts, ends, strict=True)]


def candidates(describer, predicate, limits):
    trees = describer.trees
    found = list_candidates(trees, list_problems(describer.tokens, trees, predicate))
    found = found.take(is_within(trees, found, limits))
    return found, texts(trees.start[found.nodes], trees.end[found.nodes])


def test_the_papers_numbers_of_features():
    assert (len(park.FEATURES), len(FEATURES)) == (26, 29)
    assert [len(set(texts)) for texts in FAMILIES.values()] == [10, 29, 14, 24, 15, 9, 3, 6, 15, 5]


def test_pruning_by_distance_and_by_clause(tokens):
    describer = Describer(tokens)
    near = ["to", "pies that burnt", "in town"]
    assert candidates(describer, SELL, Limits(up=1, down=0))[1] == near
    assert candidates(describer, SELL, Limits(down=0, left_clause=0, right_clause=0))[1] == near
    assert candidates(describer, SELL, Limits(down=1, left_clause=1, right_clause=0))[1] == [
        *("The cook", "may", "soon", "try", "to"),
        *("pies that burnt", "pies", "that burnt", "in town", "in", "town"),
    ]


def test_heads_content_words_and_displaced_subjects(tokens):
    describer = Describer(tokens)
    templates = park.Templates(["projected_path no_subject"])
    seen = {}
    for predicate in (TRY, SELL):
        found, names = candidates(describer, predicate, Limits(down=0))
        slots, values = describer.describe(found, templates)
        seen[predicate[0]] = values["no_subject"][0], values["projected_path"][0]
    assert [seen[TRY[0]][0], seen[SELL[0]][0]] == [False, True]
    assert seen[TRY[0]][1] != seen[SELL[0]][1]
    words = {n: (WORDS[slots["head"][i]], WORDS[slots["content"][i]]) for i, n in enumerate(names)}
    assert words["in town"] == ("in", "town")
    assert words["pies that burnt"] == ("pies", "pies")
    assert words["The cook"] == ("cook", "cook")


def test_references_and_continuations(tokens):
    describer = Describer(tokens)
    found, names = candidates(describer, BURNT, Limits(down=0))
    chosen = ["The cook", "may", "pies", "that", "in town"]
    nodes = found.nodes[[names.index(name) for name in chosen]]
    starts, ends = describer.trees.start[nodes], describer.trees.end[nodes]
    roles = np.array(["ARG0", "ARG0", "ARG1", "ARG1", "ARG0"], dtype=object)
    marked = mark_references(
        describer.trees, nodes, Arguments(0 * nodes, starts, ends, roles, np.ones(5))
    )
    assert dict(zip(texts(marked.starts, marked.ends), marked.roles, strict=True)) == {
        "The cook may": "ARG0",
        "pies": "ARG1",
        "that": "R-ARG1",
        "in town": "C-ARG0",
    }


def test_units_collapse_the_clauses_that_lack_the_predicate(tokens):
    units = Units(tokens, np.concatenate([TRY, SELL]))
    assert texts(units.start, units.end) == [
        *("The cook", "may soon try", "to sell pies that burnt in town", "."),
        *("The cook", "may soon try", "to sell", "pies", "that burnt", "in", "town", "."),
    ]
    assert units.up.tolist() == [0, 0, 0, 0, 1, 1, 0, 0, 0, 0, 0, 1]
    mined = verb_chunk.mine_rules([("soon RB", "ARGM-TMP")] * 2 + [("to TO", "")] * 2)
    found = verb_chunk.apply_rules(units, mined, 3)
    assert texts(found.starts, found.ends) == ["may", "soon"]
    assert found.roles.tolist() == ["ARGM-MOD", "ARGM-TMP"]


def test_word_features(tokens):
    features = WordFeatures(tokens)
    values, names = features.values(list_words(tokens, SELL)), features.texts()
    shown = {k: " ".join(names[v] for v in values[k]) for k in ("indent", "noun", "is_pp")}
    assert shown["indent"] == "-1 -1 -1 -1 -1 0 0 0 1 2 0 0 -1"
    assert shown["noun"].split()[5:8] == ["pies"] * 3
    assert shown["is_pp"].split()[-4:] == ["no", "yes", "yes", "no"]
    assert values["path"][0] == values["path"][1] != values["path"][2]


def test_the_svm_decoder_against_enumeration():
    scores = np.random.default_rng(0).normal(size=(30, 5, 3)).astype(np.float32)
    allowed = [t for t in product(range(3), repeat=5) if "02" not in "0" + "".join(map(str, t))]
    expected = [max(allowed, key=lambda tags: own[range(5), tags].sum()) for own in scores]
    found = best_tags(scores.reshape(-1, 3), np.arange(0, 151, 5))
    assert found.reshape(30, 5).tolist() == list(map(list, expected))
