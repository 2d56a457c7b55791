from functools import cache

import pytest
import spacy
from spacy.tokens import Doc, Span
from spacy.training import Example
from spacy.util import fix_random_seed

from spacy_srl_ner import set_predicates
from spacy_srl_ner.annotations.phrases import copy_syntax
from spacy_srl_ner.annotations.storage import read_frames
from spacy_srl_ner.formats.corpora.corpus import input_doc

from .toy import make_docs

SMALL = {"bits": 18}
METHODS = {
    "park": ("tree_srl", "park", {}),
    "one phase": ("tree_srl", "park", {"two_phase": False}),
    "toutanova": ("tree_srl", "toutanova", {"epochs": 10, **SMALL}),
    "local": ("tree_srl", "toutanova", {"epochs": 10, "joint_features": [], **SMALL}),
    "svm": ("chunk_srl", "svm", SMALL),
    "memm": ("chunk_srl", "memm", {}),
    "gis": ("chunk_srl", "memm", {"optimizer": "gis", "smooth_below": 100}),
    "tbl": ("chunk_srl", "tbl", {}),
}
PAPERS = ["park", "toutanova", "svm", "memm", "tbl"]


def untrained(name):
    factory, method, settings = METHODS[name]
    nlp = spacy.blank("en")
    nlp.add_pipe(factory, name="roles", config={"method": method, "settings": settings})
    return nlp


@cache
def trained(name):
    fix_random_seed(0)
    nlp = untrained(name)
    nlp.initialize(lambda: [Example(given(doc), doc) for doc in make_docs(nlp.vocab, 20)])
    return nlp


def given(gold, layers=("tags", "parse", "predicates")):
    doc = input_doc(gold, layers)
    copy_syntax(gold, doc)
    return doc


def unseen(nlp, count=1):
    return make_docs(nlp.vocab, count, ["yak", "judge"])


def unscored(doc):
    return [(f.predicate, f.sense, [a[:4] for a in f.arguments]) for f in read_frames(doc)]


@pytest.mark.parametrize("name", METHODS)
def test_train_save_load(name, tmp_path):
    nlp = trained(name)
    gold = unseen(nlp, 3)
    found = list(nlp.pipe(map(given, gold)))
    assert list(map(unscored, found)) == list(map(unscored, gold))
    assert all(0 < a.score <= 1 for f in found[0]._.frames for a in f.arguments)
    nlp.to_disk(tmp_path)
    loaded = spacy.load(tmp_path)
    again = [loaded(given(doc)) for doc in unseen(loaded, 3)]
    assert list(map(read_frames, again)) == list(map(read_frames, found))
    scores = loaded.evaluate([Example(given(doc), doc) for doc in unseen(loaded)])
    assert scores["srl_span_f"] == scores["srl_core_idcls_acc"] == 1
    with pytest.raises(ValueError, match="cannot be updated"):
        loaded.update([Example(given(doc), doc) for doc in unseen(loaded)])


@pytest.mark.parametrize("name", PAPERS)
def test_supplied_trees_need_no_parse_and_may_skip_white_space(name):
    nlp = trained(name)
    (gold,) = unseen(nlp)
    doc = Doc(nlp.vocab, ["\n", *(t.text for t in gold)], lemmas=["\n", *(t.lemma_ for t in gold)])
    doc._.phrase_trees = gold._.phrase_trees
    set_predicates(doc, [frame.predicate.i + 1 for frame in gold._.frames])
    assert repr(nlp(doc)._.frames) == repr(gold._.frames)
    heads = [[a.head.text for f in d._.frames for a in f.arguments] for d in (doc, gold)]
    assert heads[0] == heads[1]


@pytest.mark.parametrize("name", ["svm", "memm", "tbl"])
def test_supplied_chunks_and_clauses_need_no_tree(name):
    nlp = trained(name)
    (gold,) = unseen(nlp)
    doc = input_doc(gold, ["sents", "tags", "predicates"])
    doc._.phrase_chunks = [Span(doc, s.start, s.end, s.label_) for s in gold._.phrase_chunks]
    with pytest.raises(ValueError, match="needs chunks and clauses for sentence 1"):
        nlp(doc)
    doc._.phrase_clauses = [doc[s.start : s.end] for s in gold._.phrase_clauses]
    assert unscored(nlp(doc)) == unscored(gold)


@pytest.mark.parametrize("name", PAPERS)
def test_docs_with_nothing_to_label(name):
    nlp = trained(name)
    (gold,) = unseen(nlp)
    bare, word = given(gold), Doc(nlp.vocab, ["Go"], lemmas=["go"])
    set_predicates(bare, [])
    word._.phrase_trees = "(VB Go)"
    set_predicates(word, [0])
    for docs in (["", " ", bare], [word], [""], [" \n"]):
        found = [repr(frame) for doc in nlp.pipe(docs) for frame in doc._.frames]
        assert found == (["Frame(go.01='Go')"] if docs == [word] else [])


def test_missing_input_is_named():
    nlp = trained("park")
    (gold,) = unseen(nlp)
    with pytest.raises(ValueError, match=r"needs a phrase tree for sentence 1 \(.*phrase_parser"):
        nlp(input_doc(gold, ["sents", "tags", "predicates"]))
    with pytest.raises(ValueError, match="needs predicates"):
        nlp(given(gold, ["tags"]))
    doc = given(gold, ["predicates"])
    doc._.phrase_trees = gold._.phrase_trees
    with pytest.raises(ValueError, match="trained with lemmas"):
        nlp(doc)
    with pytest.raises(ValueError, match="has no weights"):
        untrained("park")(given(gold))
    with pytest.raises(ValueError, match=r"weights for tree_srl \(park\), not for chunk_srl"):
        untrained("tbl").get_pipe("roles").from_bytes(nlp.get_pipe("roles").to_bytes())


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"method": "crf"}, "method must be one of"),
        ({"settings": {"min_gain": 2}}, "no setting 'min_gain'"),
        ({"settings": {"epochs": 0}}, "whole number of at least 1"),
        ({"method": "memm", "settings": {"optimizer": "sgd"}}, "one of"),
        ({"method": "tbl", "settings": {"families": "basic"}}, "a list"),
    ],
)
def test_bad_settings(config, message):
    with pytest.raises(ValueError, match=message):
        spacy.blank("en").add_pipe("chunk_srl", config=config)


@pytest.mark.parametrize(("lead", "expected"), [(0.01, "the yak"), (100, "yak")])
def test_a_later_parse_wins_unless_the_parser_is_sure(lead, expected):
    nlp = trained("toutanova")
    rest = "(VP (VBD saw) (NP (DT a) (NN judge)) (NP (NN today))) (. .))"
    trees = [f"(S (DT the) (NP (NN yak)) {rest}", f"(S (NP (DT the) (NN yak)) {rest}"]
    words = ["the", "yak", "saw", "a", "judge", "today", "."]
    doc = Doc(nlp.vocab, words, lemmas=[word.replace("saw", "see") for word in words])
    doc._.scored_trees = [[(trees[0], lead), (trees[1], 0)]]
    set_predicates(doc, [2])
    assert nlp(doc)._.frames[0].get("ARG0").span.text == expected


def test_learned_rules_can_be_read_and_may_test_entities():
    nlp = untrained("tbl")
    docs = make_docs(nlp.vocab, 20)
    for doc in docs:
        # Only the entity tells these subjects from the others.
        frames = [f for f in doc._.frames if f.sense != "give_up.07" or doc in docs[:10]]
        spared = [f for f in doc._.frames if f not in frames]
        doc.ents = [Span(doc, f.predicate.i - 4, f.predicate.i - 3, "ORG") for f in spared]
        doc._.frames = frames + [type(f)(f.predicate, f.sense, 1, f.arguments[1:]) for f in spared]
    nlp.initialize(lambda: [Example(doc, doc) for doc in docs])
    rules = nlp.get_pipe("roles").rules
    assert any("entity=B-ORG" in rule and rule.endswith("-> O (gain 10)") for rule in rules)
    assert any("-> B-ARGM-NEG (gain 20)" in rule for rule in rules)
