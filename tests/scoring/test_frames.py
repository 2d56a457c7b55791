import pytest
from spacy.tokens import Doc
from spacy.training import Example
from spacy.vocab import Vocab

from spacy_srl_ner.annotations.storage import ArgumentData, FrameData, mark_partial, write_frames
from spacy_srl_ner.scoring.frames import score_frames

VOCAB = Vocab()


def frame(predicate, sense, *spans):
    return FrameData(predicate, sense, [ArgumentData(r, a, b, b - 1) for r, a, b in spans])


def doc(*frames, words="abcdefgh", **layers):
    made = Doc(VOCAB, list(words), **layers)
    write_frames(made, frames)
    return made


def scores(predicted, gold):
    return score_frames([Example(predicted, gold)])


def test_continuations_join_and_all_pieces_must_match():
    gold = doc(frame(2, "a.01", ("ARG1", 0, 2), ("C-ARG1", 3, 5), ("R-ARG0", 5, 6), ("C-V", 6, 7)))
    found = scores(doc(frame(2, "a.01", ("ARG1", 0, 2), ("R-ARG0", 5, 6))), gold)
    assert (found["srl_span_p"], found["srl_span_r"]) == (0.5, 0.5)
    assert found["srl_head_r"] == pytest.approx(2 / 3)
    assert {role: s["f"] for role, s in found["srl_per_role"].items()} == {"ARG1": 0, "R-ARG0": 1}


def test_an_orphan_continuation_counts_as_its_role():
    found = scores(doc(frame(2, "a.01", ("C-ARG1", 0, 2))), doc(frame(2, "a.01", ("ARG1", 0, 2))))
    assert found["srl_span_f"] == 1


def test_spurious_predicates_count_end_to_end_only():
    right = frame(2, "a.01", ("ARG0", 0, 2))
    predicted, gold = doc(right, frame(5, "b.01", ("ARG0", 0, 2))), doc(right)
    found = scores(predicted, gold)
    assert (found["srl_span_p"], found["srl_conll05_p"], found["srl_predicate_p"]) == (0.5, 1, 0.5)
    mark_partial(gold)
    assert scores(predicted, gold)["srl_span_p"] == 1


def test_conll_2009_counts_senses_by_number_and_heads_without_spans():
    found = scores(doc(frame(2, "b.1", ("ARG0", 1, 2))), doc(frame(2, "a.01", ("ARG0", 0, 2))))
    assert (found["srl_sense_acc"], found["srl_sense_number_acc"]) == (0, 1)
    assert (found["srl_span_f"], found["srl_head_f"], found["srl_conll09_f"]) == (0, 1, 1)


def test_macro_f_averages_attachment_and_semantics():
    gold = frame(1, "a.01", ("ARG0", 0, 1))
    reference = doc(gold, words="ab", heads=[1, 1], deps=["nsubj", "ROOT"])
    predicted = doc(frame(1, "a.01"), words="ab", heads=[1, 1], deps=["obj", "ROOT"])
    precision, recall = (1 + 0.5) / 2, (0.5 + 0.5) / 2
    expected = 2 * precision * recall / (precision + recall)
    assert scores(predicted, reference)["srl_macro_f"] == pytest.approx(expected)
    assert scores(doc(gold, words="ab"), reference)["srl_macro_f"] is None


def test_other_tokens_are_compared_by_character():
    gold = doc(frame(1, "a.01", ("ARG0", 0, 1)), words=["e-mail", "works"])
    predicted = doc(frame(4, "a.01", ("ARG0", 0, 3)), words=["e", "-", "mail", "\n", "works"])
    assert scores(predicted, gold)["srl_span_f"] == 1
