"""`name_tagger`: what it learns from, and what it writes."""

import random
from itertools import product

import numpy as np
import pytest
import spacy
from spacy.tokens import Doc, Span
from spacy.training import Example

from spacy_srl_ner.annotations.marked_labels import mark_labels
from spacy_srl_ner.formats.corpora.corpus import input_doc
from spacy_srl_ner.ner.tagger.repeats import support
from spacy_srl_ner.syntax.words import Sentences

_SHIPS = ["Blue Heron", "Northern Star", "Vega", "Sea Wolf", "Calypso", "Red Tern"]
_PORTS = ["Brest", "Cadiz", "Port Said", "Bergen", "Cape Town", "Genoa"]
_PATTERNS = ["The {SHIP} has left {PORT} .", "At {PORT} we saw the {SHIP} .", "It was a calm day ."]


def voyage_docs(vocab, count=60):
    rng, docs = random.Random(0), []
    for _ in range(count):
        words, names = [], []
        for word in rng.choice(_PATTERNS).split():
            if label := word[1:-1] * (word[0] == "{"):
                name = rng.choice(_SHIPS if label == "SHIP" else _PORTS).split()
                names.append((len(words), len(words) + len(name), label))
            words += name if label else [word]
        docs.append(doc := Doc(vocab, words, sent_starts=[i == 0 for i in range(len(words))]))
        doc.ents = [Span(doc, *name) for name in names]
    return docs


def trained(config):
    spacy.util.fix_random_seed(0)
    nlp = spacy.blank("en")
    nlp.add_pipe("name_tagger", config=config)
    examples = [Example(input_doc(doc, ["sents"]), doc) for doc in voyage_docs(nlp.vocab)]
    optimizer = nlp.initialize(lambda: examples)
    for batch in [*spacy.util.minibatch(examples, 10)] * 4:
        nlp.update(batch, sgd=optimizer)
    return nlp


@pytest.fixture(scope="module")
def nlp():
    return trained({"model": {"bits": 16}})


def found(doc):
    return [(span.text, span.label_) for span in doc.spans["names"]]


def test_train_save_load(nlp, tmp_path):
    nlp.to_disk(tmp_path)
    for pipeline in nlp, spacy.load(tmp_path):
        doc = pipeline("The Black Swan has left Port Said.")
        assert found(doc) == [("Black Swan", "SHIP"), ("Port Said", "PORT")]
        assert list(doc.ents) == list(doc.spans["names"])
    assert [found(doc) for doc in nlp.pipe(["", " \n"])] == [[], []]


def test_confidences_are_the_marginals_of_the_chain(nlp):
    tagger, doc = nlp.get_pipe("name_tagger"), nlp.make_doc("At Vega Heron")
    tokens, scheme = Sentences([doc]).add_words(), tagger.scheme
    scores, steps = tagger.scores(tokens)
    masses = {}
    for path in product(range(scheme.size), repeat=len(doc)):
        moves = list(zip((0, *path), path, strict=False))
        if scheme.closing[path[-1]] and all(scheme.allowed[0][move] for move in moves):
            total = scores[range(len(doc)), path].sum() + sum(steps[move] for move in moves)
            masses[tuple(scheme.decode(np.array(path)).triples())] = np.exp(total)
    names = tagger.find(tokens)
    assert tuple(names.triples()) == max(masses, key=masses.get) != ()
    for name, score in zip(names.triples(), names.scores, strict=True):
        share = sum(mass for path, mass in masses.items() if name in path) / sum(masses.values())
        assert score == pytest.approx(share, abs=1e-3)


def test_a_word_counts_for_its_other_uses_in_its_doc_if_it_has_a_capital(nlp):
    docs = [nlp.make_doc("Bill paid Bill the bill"), nlp.make_doc("Bill left")]
    chances = np.zeros((7, 2))
    chances[0, 1] = chances[4, 0] = 1
    added = support(Sentences(docs).add_words(), chances)
    assert added[2, 1] > added[4, 1] > 0
    assert np.count_nonzero(added) == 2


def possible(nlp, predicted, gold):
    tagger = nlp.get_pipe("name_tagger")
    return tagger.possible_labels(Sentences([predicted]), [gold]).sum(axis=1).tolist()


def test_missing_words_and_unmarked_classes_are_open(nlp):
    doc = nlp.make_doc("Vega left Brest")
    doc.set_ents([Span(doc, 0, 1, "SHIP")], missing=[doc[2:]])
    assert possible(nlp, doc, doc) == [1, 1, 9]
    mark_labels(doc, "names", ["SHIP"])
    assert possible(nlp, doc, doc) == [1, 5, 5]


def test_gold_on_other_tokens(nlp):
    gold = Doc(nlp.vocab, ["Sea-Wolf", "left", "Brest"])
    gold.set_ents([Span(gold, 0, 1, "SHIP")], missing=[gold[2:]])
    tagger, tokens = nlp.get_pipe("name_tagger"), Sentences([nlp.make_doc(gold.text)])
    labels = tagger.possible_labels(tokens, [gold])
    assert labels[-1].all()
    assert tagger.scheme.decode(labels[:-1].argmax(axis=1)).triples() == [(0, 3, 1)]


def test_given_labels_bind_the_search(nlp):
    tagger, doc = nlp.get_pipe("name_tagger"), nlp.make_doc("The Vega has left Brest .")
    doc.set_ents([Span(doc, 1, 2, "PORT")], default="missing")
    tokens = Sentences([doc]).add_words()
    assert tagger.find(tokens).triples() == [(1, 2, 1), (4, 5, 0)]
    bound = tagger.find(tokens, tagger.possible_labels(tokens, [doc]))
    assert bound.triples() == [(1, 2, 0), (4, 5, 0)]


def test_no_gold_is_an_error():
    nlp = spacy.blank("en")
    nlp.add_pipe("name_tagger")
    with pytest.raises(ValueError, match="no gold entities"):
        nlp.initialize(lambda: [Example.from_dict(nlp.make_doc("A day."), {})])
