import numpy as np
import pytest
import spacy
from spacy.tokens import Doc

from spacy_srl_ner.learning.lexicon import Lexicon
from spacy_srl_ner.learning.tokens import hash_text
from spacy_srl_ner.ner.boundary.word_classes import describe_word_classes, mine_word_classes
from spacy_srl_ner.ner.context import add_glossary, head_noun_slots
from spacy_srl_ner.ner.gold import OTHER, Gold
from spacy_srl_ner.ner.names.abbreviations import find_definitions
from spacy_srl_ner.ner.names.glossary import Glossary
from spacy_srl_ner.ner.pieces import Pieces, View

from .corpus import SENTENCES, annotate

NLP = spacy.blank("en")
GOLD = Gold("bio", "genia")


def pieces_of(text):
    return Pieces([NLP(text) if isinstance(text, str) else Doc(NLP.vocab, text)])


def same_columns(first, second):
    return all(np.array_equal(first.columns[name], second.columns[name]) for name in first.columns)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("NF-κB and IκBα", "NF-kappaB and IkappaBalpha"),
        ("IL‐2, TNF‑α, Bcl–2 and CD4−", "IL-2, TNF-alpha, Bcl-2 and CD4-"),
        ("inter\u00adleukin\u00a02", "interleukin 2"),
        ("wrapped\nline", "wrapped line"),
        ("anti-CD3/CD28 (PU.1), too.", ["anti-CD3/CD28", "(", "PU.1", ")", ",", "too", "."]),
    ],
)
def test_spelling_and_tokens_do_not_change_the_features(one, other):
    assert same_columns(pieces_of(one), pieces_of(other))


@pytest.mark.parametrize(
    ("word", "column", "values"),
    [
        ("lymphocytes", "stem", ["lymphocyte"]),
        ("il2a", "stem", ["il"]),
        ("5-lipoxygenase", "stem", ["D", "-", "lipoxygenase"]),
        ("Ca2+-independent", "stem", ["ca", "+", "-", "independent"]),
        ("GGATTC β II mL cell", "trait", ["ACGT", "GREEK", "INDEX", "UNIT", ""]),
    ],
)
def test_the_papers_normal_forms_and_characteristics(word, column, values):
    assert pieces_of(word).columns[column].tolist() == list(map(hash_text, values))


def test_a_key_is_blind_to_case_hyphens_spaces_and_plurals():
    texts = ["NF-kappa B site", "NFκB sites", "nf kappaB site", "NF-kappa C site"]
    keys = [p.keys(p.starts[:1], p.starts[1:])[0] for p in map(pieces_of, texts)]
    assert keys[0] == keys[1] == keys[2] != keys[3]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("It made interleukin 2 (IL-2).", [("interleukin 2", "IL - 2")]),
        ("the tumor necrosis factor (TNF; 5 ng)", [("tumor necrosis factor", "TNF")]),
        ("in cells (Fig. 2) of mice (12) and rats (XYZ)", []),
        ("(TNF) comes first", []),
    ],
)
def test_abbreviations(text, expected):
    pieces = pieces_of(text)
    found = np.column_stack(find_definitions(pieces))
    assert [tuple(" ".join(pieces.texts(*r)) for r in (d[:2], d[2:])) for d in found] == expected


def test_other_terms_are_the_longest_that_overlap_no_entity():
    doc = annotate(NLP.vocab, "{ [ a |DNA { b } } { { c } d }")
    assert [term[:3] for term in GOLD.entities(doc)] == [
        (0, 1, "DNA"),
        (1, 2, OTHER),
        (2, 4, OTHER),
    ]


@pytest.fixture(scope="module")
def mined():
    docs = [annotate(NLP.vocab, markup) for markup in SENTENCES]
    labels, pieces = GOLD.labels(docs, "test"), Pieces(docs, View.plain(len(docs)))
    return docs, Glossary.mine(pieces, GOLD.terms(pieces, labels)[0], GOLD.unmarked(docs, labels))


def test_a_training_doc_never_finds_its_own_terms_in_the_dictionary(mined):
    docs, glossary = mined
    in_training, in_use = Pieces(docs[1:2], View.plain(1)), Pieces(docs[1:2])
    for pieces in (in_training, in_use):
        add_glossary(pieces, glossary)
    assert not in_training.columns["opening"].any()
    assert np.flatnonzero(in_use.columns["opening"]).tolist() == [3, 6]
    mab, gene = 3, 4
    assert in_use.columns["head"][gene] > in_use.columns["head"][mab]
    assert in_use.columns["modifier"][mab] > in_use.columns["modifier"][gene]


def test_a_short_form_has_its_meaning_throughout_its_own_doc(mined):
    pieces = Pieces([NLP("TF rose. The tangle factor (TF) fell."), NLP("TF rose.")])
    add_glossary(pieces, mined[1])
    assert pieces.columns["meaning"][pieces.doc_starts[:2]].tolist() == [hash_text("factor"), 0]


def test_a_conjunct_sees_the_shared_head():
    pieces = pieces_of("fos , myc , and jun genes rose")
    pieces.columns["chunk"] = np.array([1, 0, 1, 0, 0, 1, 2, 0])
    slots = head_noun_slots(pieces)
    assert slots["end"][[0, 2, 5]].tolist() == [0, 2, 6]
    assert slots["conjunct"][[0, 2, 5]].tolist() == [6, 6, -1]


def test_words_with_the_same_neighbours_share_a_class():
    rng = np.random.default_rng(0)
    words = [
        word
        for group in range(60)
        for member in rng.integers(0, 15, 120)
        for word in (f"l{group}", f"w{group}x{member}", f"r{group}", ".")
    ]
    table = Lexicon(mine_word_classes([pieces_of(words)]))
    classes = describe_word_classes(
        table, pieces_of([f"w{g}x{m}" for g in range(60) for m in (0, 1)])
    )
    pairs = classes["coarse"].reshape(60, 2)
    assert (pairs[:, 0] == pairs[:, 1]).mean() > 0.7
    assert len(set(pairs[:, 0])) > 15
