import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from spacy_srl_ner import Argument, Frame, set_predicates

from .samples import NLP, annotated, ban, frame, roles


def test_doc_span_and_token_agree():
    doc = ban()
    first, second = doc._.frames
    assert doc[7:]._.frames == [second]
    assert doc[2:3]._.frames == [first]
    assert [token._.frame for token in doc if token._.frame] == [first, second]
    assert doc[3:3]._.frames == NLP("")._.frames == []
    assert first.get("ARG1").head == doc[4]
    assert first.get("ARG2") is None


def test_repr_names_the_sense_and_the_roles():
    found = ban()._.frames[1]
    assert repr(found) == "Frame(give_up.07='gave up', ARG0='Ana', ARG1='it')"
    assert repr(found.arguments[0]) == "Argument(ARG0='Ana')"


def test_to_dict_has_character_offsets():
    doc = annotated("The shop shut down", frame(2, "shut_down.05", ("ARG1", 0, 2), ("V", 2, 4)))
    assert doc[2]._.frame.to_dict() == {
        "predicate": {"text": "shut", "start": 9, "end": 13},
        "particles": [{"text": "down", "start": 14, "end": 18}],
        "sense": "shut_down.05",
        "score": 0.5,
        "is_auxiliary": False,
        "arguments": [
            {
                "role": "ARG1",
                "text": "The shop",
                "start": 0,
                "end": 8,
                "head": {"text": "shop", "start": 4, "end": 8},
                "score": 0.75,
            }
        ],
    }


@pytest.mark.parametrize(
    ("sense", "arguments", "expected"),
    [
        ("be.03", [], True),
        ("have.02", [], True),
        ("get.03", [], True),
        ("get.03", [("ARG2", 2, 3)], False),
        ("rain.01", [], False),
    ],
)
def test_auxiliaries(sense, arguments, expected):
    assert annotated("a b c", frame(1, sense, *arguments))[1]._.frame.is_auxiliary is expected


def test_set_predicates_replaces_the_frames():
    doc = ban()
    set_predicates(doc, [doc[4], np.int64(1), 4, -2])
    assert [(f.predicate.i, f.sense, f.arguments) for f in doc._.frames] == [
        (i, None, ()) for i in (1, 4, 10)
    ]


@pytest.mark.parametrize(
    ("predicate", "error", "message"),
    [
        (99, IndexError, "no token 99"),
        ("banned", TypeError, "not a str"),
        (NLP("sold")[0], ValueError, "another Doc"),
    ],
)
def test_a_bad_predicate_is_named_and_changes_nothing(predicate, error, message):
    doc = ban()
    with pytest.raises(error, match=message):
        set_predicates(doc, [0, predicate])
    assert doc._.frame_dicts == ban()._.frame_dicts


def test_frames_can_be_filtered_and_built():
    doc = ban()
    kept = doc._.frame_dicts[1:]
    doc._.frames = doc._.frames[1:]
    assert doc._.frame_dicts == kept
    doc._.frames = [
        Frame(doc[2], "ban.01", arguments=[Argument("ARG1", doc[3:5], doc[4], np.float32(0.5))])
    ]
    assert roles(doc[2]._.frame) == {"ARG1": "the cars"}
    assert type(doc[2]._.frame.arguments[0].score) is float


def test_bad_frames_are_refused_and_change_nothing():
    doc = ban()
    good = doc._.frames[0]
    astray = replace(good, arguments=(Argument("ARG1", doc[3:5], doc[0]),))
    for frames, message in [
        ([good, good], "same predicate"),
        ([astray], "outside"),
        (ban()._.frames, "another Doc"),
    ]:
        with pytest.raises(ValueError, match=message):
            doc._.frames = frames
    with pytest.raises(ValueError, match="no tokens 'New York' at characters 0 to 8"):
        NLP("Another text altogether")._.frame_dicts = doc._.frame_dicts
    assert doc._.frame_dicts == ban()._.frame_dicts


def test_importing_the_package_loads_neither_numba_nor_the_displays():
    code = "import sys, spacy_srl_ner; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "spacy_srl_ner.annotations.frames" in modules
    assert not {"numba", "spacy_srl_ner.display"} & set(modules)
