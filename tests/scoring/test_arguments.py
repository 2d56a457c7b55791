import pytest
from spacy.tokens import Doc
from spacy.training import Example
from spacy.vocab import Vocab

from spacy_srl_ner.annotations.storage import ArgumentData, FrameData, write_frames
from spacy_srl_ner.scoring.arguments import score_arguments


def scores(found, gold):
    docs = [Doc(Vocab(), ["w"] * 10) for _ in range(2)]
    for doc, spans in zip(docs, (found, gold), strict=True):
        write_frames(doc, [FrameData(5, "w.01", [ArgumentData(*s, s[1]) for s in spans])])
    return score_arguments([Example(*docs)])


def test_the_worked_example_of_the_paper():
    gold = [("ARG0", 0, 1), ("ARGM-TMP", 1, 5), ("ARG2", 7, 10)]
    found = [("ARG0", 0, 1), ("ARGM-TMP", 1, 3), ("ARGM-LOC", 3, 5), ("ARG3", 7, 10)]
    result = scores(found, gold)
    assert (result["srl_core_id_f"], result["srl_core_id_acc"]) == pytest.approx((1, 1))
    assert (result["srl_all_cls_f"], result["srl_all_cls_acc"]) == pytest.approx((0.5, 0))
    assert result["srl_coarse_idcls_f"] == pytest.approx(2 / 7)


def test_coarse_labels_forgive_only_the_kind_of_modifier():
    result = scores([("ARGM-LOC", 0, 2)], [("ARGM-TMP", 0, 2)])
    assert [result[f"srl_{labels}_idcls_acc"] for labels in ("core", "coarse", "all")] == [1, 1, 0]


@pytest.mark.parametrize(
    ("found", "expected"),
    [
        ([("ARG1", 0, 2), ("C-ARG1", 3, 4)], 1),
        ([("ARG1", 0, 1), ("C-ARG1", 1, 2), ("R-ARG1", 3, 4)], 1),
        ([("ARG0", 0, 2), ("R-ARG1", 3, 4)], 0),
    ],
)
def test_pieces_and_references_are_one_set_of_words(found, expected):
    assert scores(found, [("ARG1", 0, 2), ("R-ARG1", 3, 4)])["srl_all_idcls_f"] == expected
