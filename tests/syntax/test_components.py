from collections import Counter
from dataclasses import replace

import pytest
import spacy
from spacy.tokens import Doc
from spacy.training import Example

from spacy_srl_ner.formats.corpora.sentence import Sentence
from spacy_srl_ner.learning.tokens import MAX_SENTENCE_LENGTH
from spacy_srl_ner.syntax.lemmatizer import Lemmatizer

from ..training import assert_survives_saving, examples_of, table, trained

COMPONENTS = {"chain_tagger": {"model": table()}, "graph_parser": {"model": table()}}
CROSSING = Sentence(
    words=["A", "man", "came", "with", "hats"],
    tags=["DT", "NN", "VBD", "IN", "NNS"],
    pos=["DET", "NOUN", "VERB", "ADP", "NOUN"],
    lemmas=["a", "man", "come", "with", "hat"],
    heads=[1, 2, 2, 4, 1],
    deps=["det", "nsubj", "ROOT", "case", "nmod"],
)


@pytest.fixture(scope="module")
def nlp(sample_sentences):
    return trained(COMPONENTS, sample_sentences, [])


def test_train_save_load(nlp, sample_sentences, tmp_path):
    scores = nlp.evaluate(examples_of(nlp, sample_sentences, []))
    assert min(scores[k] for k in ("sents_f", "tag_acc", "pos_acc", "lemma_acc", "dep_las")) > 0.98
    assert_survives_saving(nlp, sample_sentences, [], tmp_path)


def test_white_space_changes_nothing(nlp):
    def analysis(text):
        return [
            (t.tag_, t.dep_, t.head.text, t.sent.root.text) for t in nlp(text) if not t.is_space
        ]

    expected = analysis("The cook cut the bread. She paid.")
    assert analysis("\n The cook  cut\nthe bread.\n\nShe paid. \n") == expected
    assert [len(doc) for doc in nlp.pipe(["", " ", "Go", ""])] == [0, 1, 1, 0]


def test_sentences(nlp):
    def sentences(doc):
        return [sentence.text.strip() for sentence in nlp(doc).sents]

    assert sentences("The plan\n\nThe cook cut\n\nthe bread") == [
        "The plan",
        "The cook cut\n\nthe bread",
    ]
    words = ["She", "paid", ".", "He", "left", "."]
    given = Doc(nlp.vocab, words, sent_starts=[True, True, False, False, False, False])
    assert sentences(given) == ["She", "paid . He left ."]
    assert max(map(len, nlp("the cat saw " * 200).sents)) <= MAX_SENTENCE_LENGTH


def test_a_crossing_arc_is_learned_lifted():
    nlp = trained(COMPONENTS, [CROSSING], ["sents"])
    doc = nlp(Doc(nlp.vocab, CROSSING.words, sent_starts=[True] + [False] * 4))
    assert [token.head.i for token in doc] == [1, 2, 2, 4, 2]
    assert [token.dep_ for token in doc] == CROSSING.deps


def test_universal_tags_alone_will_do(sample_sentences):
    sentences = [replace(sentence, tags=None, lemmas=None) for sentence in sample_sentences[:20]]
    nlp = trained(COMPONENTS, sentences, [])
    assert nlp.evaluate(examples_of(nlp, sentences, []))["dep_las"] > 0.95


def test_what_is_missing_is_named(nlp):
    with nlp.select_pipes(disable="chain_tagger"), pytest.raises(ValueError, match="needs tags"):
        nlp("She paid.")
    for factory in ("chain_tagger", "graph_parser"):
        blank = spacy.blank("en")
        blank.add_pipe(factory)
        with pytest.raises(ValueError, match="has no weights"):
            blank("She paid.")
        with pytest.raises(ValueError, match="found no gold"):
            blank.initialize(lambda b=blank: [Example(b.make_doc("a"), b.make_doc("a"))])


def test_lemmas_of_unseen_words():
    seen = {"walked": "walk", "jumped": "jump", "baked": "bake", "liked": "like", "asked": "ask"}
    triples = Counter((word, "VBD", lemma) for word, lemma in (seen | {"went": "go"}).items())
    triples.update([("stopped", "VBD", "stop"), ("dropped", "VBD", "drop")])
    triples["Oslo", "NNP", "Oslo"] = 1
    lemmatizer = Lemmatizer(**Lemmatizer.train(triples, ["smile"]).to_dict())
    assert [lemmatizer(w, "VBD") for w in ("Went", "yelled", "smiled")] == ["go", "yell", "smile"]
    assert [lemmatizer(w, "VBD") for w in ("clipped", "gasped")] == ["clip", "gasp"]
    assert lemmatizer("Porto", "NNP") == "Porto"
