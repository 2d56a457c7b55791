"""The bundled weights hold their scores on dev sets, and on plain sentences."""

from collections import Counter

import numpy as np
import pytest
import spacy
from spacy.pipeline.dep_parser import parser_score

from scripts.roles import everyday
from scripts.roles.convert_ewt import paragraphs
from scripts.scores import predict
from spacy_srl_ner import load
from spacy_srl_ner.formats.corpora.sentence import to_doc
from spacy_srl_ner.ready.syntax import SyntaxChain
from spacy_srl_ner.scoring.frames import score_frames


@pytest.fixture(scope="module")
def dev(corpora):
    return paragraphs(corpora, "dev", Counter())


def test_conversion_counts_what_it_leaves_out(corpora):
    left_out = Counter()
    sentences = [s for group in paragraphs(corpora, "dev", left_out) for s in group]
    assert (len(sentences), sum(len(s.frames) for s in sentences)) == (1940, 4913)
    assert sorted(left_out.values()) == [1, 5, 21]


def test_own_syntax(dev):
    nlp = spacy.blank("en")
    pipes = [SyntaxChain.of(), nlp.add_pipe("srl", config={"syntax": "own"})]
    examples = predict(pipes, [to_doc(nlp.vocab, group) for group in dev], ["sents"])
    scores = score_frames(examples) | parser_score(examples)
    assert scores["srl_span_f"] >= 0.787
    assert scores["srl_sense_acc"] >= 0.928
    assert scores["dep_las"] >= 0.895
    found = [a.score for eg in examples for f in eg.predicted._.frames for a in f.arguments]
    assert np.mean(found) == pytest.approx(scores["srl_span_p"], abs=0.02)


def test_host_syntax(dev, host):
    nlp = spacy.load(host)
    nlp.add_pipe("srl", config={"syntax": "host"})
    examples = predict([nlp], [to_doc(nlp.vocab, group) for group in dev], ["sents"])
    assert score_frames(examples)["srl_span_f"] >= 0.74


def test_plain_sentences():
    assert len(everyday.plain_failures(load("srl"))) <= 0.03 * len(everyday.plain_sentences())


def test_main_verbs_of_science(corpora):
    trees = corpora / "genia" / "dependency" / "dev.conllu"
    assert everyday.share_of_main_verbs_missed(load("srl"), trees) <= 0.005
