import pytest
from spacy.tokens import Doc
from spacy.training import Example
from spacy.vocab import Vocab

from spacy_srl_ner.scoring.phrases import score_phrases


def test_brackets_ignore_the_root_and_punctuation_and_chunks_do_not_nest():
    found, gold = (Doc(Vocab(), ["Old", "dogs", "give", "up", "."]) for _ in range(2))
    gold._.phrase_trees = "(TOP (S (NP (JJ Old) (NNS dogs)) (VP (VB give) (PRT (RP up))) (. .)))"
    found._.phrase_trees = "(S (JJ Old) (NP (NNS dogs)) (VP (VB give) (ADVP (RP up)) (. .)))"
    scores = score_phrases([Example(found, gold)])
    assert [scores[f"{layer}_f"] for layer in ("bracket", "chunk", "clause")] == pytest.approx(
        [3 / 4, 1 / 3, 1]
    )
