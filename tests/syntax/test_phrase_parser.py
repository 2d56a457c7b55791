import pytest
import spacy
from spacy.tokens import Span
from spacy.training import Example
from spacy.util import fix_random_seed

from spacy_srl_ner.factories.shared import table_config
from spacy_srl_ner.formats.corpora.corpus import input_doc

from ..srl.classic.toy import make_docs

CONFIG = {"model": table_config(16), "labeler": table_config(18), "n_best": 3}


def given(gold):
    return input_doc(gold, ["tags", "parse"])


@pytest.fixture(scope="module")
def nlp():
    fix_random_seed(0)
    nlp = spacy.blank("en")
    nlp.add_pipe("phrase_parser", config=CONFIG)
    examples = [Example(given(doc), doc) for doc in make_docs(nlp.vocab, 8)]
    nlp.initialize(lambda: examples)
    for _ in range(3):
        nlp.update(examples)
    return nlp


def test_train_save_load(nlp, tmp_path):
    (gold,) = make_docs(nlp.vocab, 1, ["yak"])
    doc = nlp(given(gold))
    assert doc._.phrase_trees == gold._.phrase_trees
    assert nlp.evaluate([Example(given(gold), gold)])["chunk_f"] == 1
    for scored in doc._.scored_trees:
        trees, scores = zip(*scored, strict=True)
        assert len(set(trees)) == 3 and scores[0] == 0 > scores[1] >= scores[2]
    nlp.to_disk(tmp_path)
    loaded = spacy.load(tmp_path)
    assert loaded(given(gold))._.scored_trees == doc._.scored_trees


def test_supplied_syntax_is_kept(nlp, tmp_path):
    (gold,) = make_docs(nlp.vocab, 1)
    flat = [f"(X {' '.join(f'({t.tag_} {t})' for t in sentence)})" for sentence in gold.sents]
    with_trees, with_chunks = input_doc(gold, ["sents"]), given(gold)
    with_trees._.phrase_trees = flat
    with_chunks._.phrase_chunks = [Span(with_chunks, 0, 1, "X")]
    assert [len(doc) for doc in nlp.pipe([with_trees, "", with_chunks, " "])][1::2] == [0, 1]
    assert with_trees._.phrase_trees == flat
    assert (
        with_chunks._.phrase_trees == gold._.phrase_trees and len(with_chunks._.phrase_chunks) == 1
    )
    nlp.to_disk(tmp_path)
    eager = spacy.load(tmp_path, config={"components.phrase_parser.overwrite": True})
    doc = given(gold)
    doc._.phrase_trees = flat
    assert eager(doc)._.phrase_trees == gold._.phrase_trees


def test_what_is_missing_is_named(nlp):
    with pytest.raises(ValueError, match="needs tags"):
        nlp("No tags here.")
    fresh = spacy.blank("en")
    fresh.add_pipe("phrase_parser", config=CONFIG)
    bare = given(make_docs(fresh.vocab, 1)[0])
    with pytest.raises(ValueError, match="no phrase trees"):
        fresh.initialize(lambda: [Example(bare, bare)])
