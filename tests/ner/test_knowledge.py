"""Partial annotation, lists of names, word classes and long forms."""

from itertools import product

import numpy as np
import pytest
import spacy
from spacy.tokens import Doc, Span
from spacy.training import Example
from spacy.util import fix_random_seed

from spacy_srl_ner.annotations.marked_labels import mark_labels
from spacy_srl_ner.learning.losses import class_loss
from spacy_srl_ner.ner.boundary.chain import crf_loss
from spacy_srl_ner.ner.boundary.scheme import Scheme
from spacy_srl_ner.ner.names.name_lists import NameLists
from spacy_srl_ner.ner.pieces import Pieces
from spacy_srl_ner.scoring.entities import score_entities
from spacy_srl_ner.tables.dicts import entity_dicts

DRUGS, ILLS = ["velorin", "kaxitol", "mirufen", "dotanib"], ["gout", "mumps", "croup", "scurvy"]
CHAIN = {"scheme": "BIOES", "with_classes": True}


def labelled(vocab, words, entities, marked=None):
    doc = Doc(vocab, words)
    doc.spans["bio"] = [Span(doc, i, i + 1, label) for i, label in entities]
    if marked:
        mark_labels(doc, "bio", marked)
    return Example(Doc(vocab, words), doc)


def trained(nlp, examples, **initialize):
    fix_random_seed(0)
    nlp.add_pipe("term_boundary", config=CHAIN)
    nlp.add_pipe("term_labeler")
    nlp.config["initialize"]["components"] = {"term_boundary": initialize}
    optimizer = nlp.initialize(lambda: examples)
    for _ in range(40):
        nlp.update(examples, sgd=optimizer, drop=0.1)
    return nlp


def found(doc):
    return [(span.text, span.label_) for span in doc.spans["bio"]]


@pytest.mark.parametrize("is_partial", [True, False])
def test_an_unmarked_class_is_unknown_and_not_absent(is_partial):
    nlp, examples = spacy.blank("en"), []
    for number, (drug, ill) in enumerate(product(DRUGS, ILLS)):
        place, label = (0, "drug") if number % 5 else (2, "ill")
        words = [drug, "cured", ill, "quickly"]
        examples.append(labelled(nlp.vocab, words, [(place, label)], is_partial and [label]))
    result = found(trained(nlp, examples)("velorin cured mumps quickly"))
    assert (result == [("velorin", "drug"), ("mumps", "ill")]) is is_partial


def test_an_unmarked_class_is_not_scored():
    vocab = spacy.blank("en").vocab
    example = labelled(vocab, ["velorin", "gout"], [(0, "drug")], ["drug"])
    example.x.spans["bio"] = [Span(example.x, 0, 1, "drug"), Span(example.x, 1, 2, "ill")]
    assert score_entities([example])["spans_bio_f"] == pytest.approx(1)


@pytest.mark.parametrize("kind", ["classes", "chain"])
def test_the_gradient_of_a_mask_of_possible_labels(kind):
    rng, scheme = np.random.default_rng(0), Scheme("BIO", 2)
    pieces = Pieces([spacy.blank("en")("a b c d")])
    scores, steps = rng.normal(size=(4, 5)), rng.normal(size=(5, 5))
    mask = (rng.random((4, 5)) < 0.4) | (np.arange(5) == 0)

    def loss(values):
        if kind == "classes":
            return class_loss(values, mask)
        return crf_loss(scheme, pieces, values, steps, mask)[:2]

    for cell in np.ndindex(scores.shape):
        nudge = np.zeros_like(scores)
        nudge[cell] = 0.01
        slope = (loss(scores + nudge)[0] - loss(scores - nudge)[0]) / 0.02
        assert loss(scores)[1][cell] == pytest.approx(slope, abs=2e-3)


def test_names_match_whatever_their_case_hyphens_and_number():
    lists = NameLists.of([["IL-2", "growth factor"], ["il 2"]])
    columns = lists.describe(Pieces([spacy.blank("en")("IL2 and Growth-Factors")]))
    assert columns["name_alone"].tolist() == [3, 0, 0, 0, 0]
    assert columns["name_opening"].tolist() == [0, 0, 1, 0, 0]
    assert columns["name_closing"].tolist() == [0, 0, 0, 0, 1]


def test_a_listed_name_is_found_unseen_and_after_loading(tmp_path):
    rng = np.random.default_rng(0)
    words = ["".join(rng.choice(list("abcdefghij"), 7)) for _ in range(240)]
    (tmp_path / "drugs.txt").write_text("\n".join(words[::2]))
    nlp = spacy.blank("en")
    examples = [
        labelled(nlp.vocab, ["we", "saw", word], [(2, "drug")] * (i % 2 == 0))
        for i, word in enumerate(words[:200])
    ]
    trained(nlp, examples, names=str(tmp_path)).to_disk(tmp_path / "model")
    (tmp_path / "drugs.txt").unlink()
    docs = spacy.load(tmp_path / "model").pipe(f"we saw {word}" for word in words[200:])
    assert np.mean([bool(doc.spans["terms"]) == (i % 2 == 0) for i, doc in enumerate(docs)]) > 0.9


def test_a_folder_without_lists_is_refused(tmp_path):
    with pytest.raises(ValueError, match=r"\.txt files, not 0"):
        trained(spacy.blank("en"), [], names=str(tmp_path))


def test_a_short_form_carries_its_long_form():
    nlp = spacy.blank("en")
    nlp.add_pipe("bio_ner")
    doc = nlp("Tumor necrosis factor (TNF) activates NF-kappaB. TNF also induces IL-6.")
    doc.ents[1]._.confidence = 0.5
    for each in (doc, Doc(nlp.vocab).from_bytes(doc.to_bytes())):
        forms = [(span.text, span._.long_form) for span in each._.entities if span._.long_form]
        assert forms == [("TNF", "Tumor necrosis factor")] * 2
    assert [entity.get("long_form") for entity in entity_dicts(doc, "bio")][:2] == [
        None,
        forms[0][1],
    ]
