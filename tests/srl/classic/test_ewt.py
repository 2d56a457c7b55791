"""Each method on real sentences: a small part of EWT, with gold trees."""

from collections import Counter

import pytest
import spacy
from spacy.training import Example
from spacy.util import fix_random_seed

from spacy_srl_ner.formats.corpora.ewt import read_ewt
from spacy_srl_ner.formats.corpora.sentence import to_doc

from .test_labelers import given


@pytest.fixture(scope="module")
def docs(corpora):
    folders, vocab = (
        (corpora / "propbank-release", corpora / "UD_English-EWT"),
        spacy.blank("en").vocab,
    )
    return [to_doc(vocab, own) for own in read_ewt(*folders, "dev", Counter()) if own]


@pytest.mark.parametrize(
    ("factory", "method", "settings", "least"),
    [
        ("tree_srl", "park", {"iterations": 25}, 0.68),
        ("tree_srl", "toutanova", {"bits": 20, "folds": 2}, 0.75),
        ("chunk_srl", "svm", {"bits": 20}, 0.62),
        ("chunk_srl", "memm", {"iterations": 20}, 0.57),
        ("chunk_srl", "tbl", {}, 0.56),
    ],
)
def test_held_out_documents(docs, factory, method, settings, least):
    fix_random_seed(0)
    nlp = spacy.blank("en", vocab=docs[0].vocab)
    nlp.add_pipe(factory, config={"method": method, "settings": settings})
    nlp.initialize(lambda: [Example(doc, doc) for doc in docs[::2]])
    examples = [Example(nlp(given(doc)), doc) for doc in docs[1::6]]
    assert nlp.get_pipe(factory).score(examples)["srl_span_f"] > least
    for frame in (frame for example in examples for frame in example.predicted._.frames):
        words = [frame.predicate.i, *(t.i for argument in frame.arguments for t in argument.span)]
        assert len(set(words)) == len(words)
