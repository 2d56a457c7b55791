import shutil

import pytest
import spacy

from spacy_srl_ner import print_table, render

from ..annotations.routes import ROUTES
from ..annotations.samples import annotated, frame

FRAME_FILE = """<frameset><predicate lemma="hawk"><roleset id="hawk.01" name="Cry Wares">
<roles>
  <role n="0" f="PAG" descr="Street Trader"><rolelinks>
    <rolelink resource="VerbNet" class="c-1" version="a">Agent</rolelink>
    <rolelink resource="VerbNet" class="c-1" version="b">agent</rolelink>
    <rolelink resource="FrameNet" class="c">vendor</rolelink>
  </rolelinks></role>
  <role n="1" f="PPT" descr="DVD or other ware"/>
  <role n="m" f="LOC" descr="pitch"/>
</roles></roleset></predicate></frameset>"""


def pipeline(folder):
    nlp = spacy.blank("en")
    nlp.add_pipe("srl_descriptions", config={"folder": str(folder)})
    return nlp


def hawking():
    labels = ["ARG0", "R-ARG0", None, "ARG1", "ARG4", "ARGM-LOC", "ARGM-TMP"]
    arguments = [(role, i, i + 1) for i, role in enumerate(labels) if role]
    return annotated(
        "men who hawk films cheaply here daily blorp",
        frame(2, "hawk.01", *arguments),
        frame(7, "blorp.01", ("ARG0", 0, 1)),
    )


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "frames").mkdir()
    (tmp_path / "frames" / "hawk.xml").write_text(FRAME_FILE)
    return tmp_path / "frames"


def test_senses_and_roles_are_described(folder):
    known, unknown = pipeline(folder)(hawking())._.frames
    assert known.description == "cry wares"
    assert [(a.description, a.verbnet_roles) for a in known.arguments] == [
        ("street trader", ("agent",)),
        ("street trader", ("agent",)),
        ("DVD or other ware", ()),
        (None, ()),
        ("pitch", ()),
        ("time", ()),
    ]
    assert unknown.description is unknown.arguments[0].description is None
    assert known.to_dict()["arguments"][0]["verbnet_roles"] == ["agent"]


@pytest.mark.parametrize("route", ROUTES)
def test_descriptions_survive(folder, route):
    doc = pipeline(folder)(hawking())
    assert ROUTES[route](doc)._.frame_dicts == doc._.frame_dicts != hawking()._.frame_dicts


def test_descriptions_survive_a_merge_and_are_displayed(folder, capsys):
    doc = pipeline(folder)(hawking())
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[1:3])
    assert "ARG0: street trader\nVerbNet: agent" in render(doc)
    print_table(doc)
    assert "cry wares" in capsys.readouterr().out


def test_a_saved_pipeline_needs_no_folder(folder, tmp_path):
    nlp = pipeline(folder)
    nlp.to_disk(tmp_path / "saved")
    data = nlp.to_bytes()
    shutil.rmtree(folder)
    for loaded in (spacy.load(tmp_path / "saved"), pipeline(folder).from_bytes(data)):
        assert loaded(hawking())._.frame_dicts == nlp(hawking())._.frame_dicts


def test_errors_name_their_cause(folder):
    with pytest.raises(ValueError, match="propbank-frames"):
        spacy.blank("en").add_pipe("srl_descriptions")
    with pytest.raises(ValueError, match="nowhere.*no PropBank frame files"):
        pipeline(folder / "nowhere")("Hello")
    with pytest.raises(ValueError, match="damaged"):
        pipeline(folder).get_pipe("srl_descriptions").from_bytes(b"rubbish")


def test_the_published_frames(corpora):
    doc = annotated("Ana sold it", frame(1, "sell.01", ("ARG0", 0, 1)))
    seller = pipeline(corpora / "propbank-frames")(doc)[1]._.frame.get("ARG0")
    assert (seller.description, seller.verbnet_roles) == ("seller", ("agent",))
