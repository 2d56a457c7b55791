"""Another program's extensions outlive ours being installed, and in use."""

import subprocess
import sys

import pytest
import spacy
from spacy.tokens import Doc, Span
from spacy.tokens.underscore import Underscore

import spacy_srl_ner
from spacy_srl_ner.annotations import extensions

PROGRAM = """
import spacy
from spacy.tokens import Doc, Span, Token
taken = [(Doc, "entities"), (Doc, "frames"), (Doc, "statements"), (Doc, "phrase_trees")]
for owner, name in [*taken, (Span, "confidence"), (Token, "frame"), (Token, "srl_record")]:
    owner.set_extension(name, default="theirs")
doc = spacy.blank("en")("Hello there")
found = [doc._.get(name) for _, name in taken]
print({*found, doc[:1]._.confidence, doc[0]._.frame, doc[0]._.srl_record}, doc[:]._.frames)
"""


@pytest.fixture
def restored(monkeypatch):
    for kind in ("doc", "span", "token"):
        name = f"{kind}_extensions"
        monkeypatch.setattr(Underscore, name, dict(getattr(Underscore, name)))
    monkeypatch.setattr(extensions, "_ours", dict(extensions._ours))


def test_building_any_pipeline_leaves_a_programs_own_extensions():
    result = subprocess.run(
        [sys.executable, "-Werror::UserWarning", "-c", PROGRAM], capture_output=True
    )
    assert result.stdout.decode().strip() == "{'theirs'} []", result.stderr.decode()


def test_a_component_warns_of_a_taken_name_and_works_without_it(restored):
    Doc.set_extension("frames", default="theirs", force=True)
    Span.set_extension("confidence", default="theirs", force=True)
    with pytest.warns(UserWarning) as caught:
        doc = spacy_srl_ner.load()("GATA-3 activates the IL-5 promoter.")
    assert {str(w.message).split()[0] for w in caught} == {"Doc._.frames", "Span._.confidence"}
    assert doc._.frames == doc.ents[0]._.confidence == "theirs"
    assert spacy_srl_ner.get_extension(doc, "frames")[0].sense == "activate.01"
    assert 0 < spacy_srl_ner.get_extension(doc.ents[0], "confidence") <= 1
    assert doc._.statements and "activate.01" in spacy_srl_ner.render(doc)
    spacy_srl_ner.register_extensions(force=True)
    assert doc._.frames[0].sense == "activate.01"


def test_a_new_name_waits_for_its_component_or_the_call(restored):
    extensions.offer("lengths", Doc, "length", len)
    assert not Doc.has_extension("length")
    spacy_srl_ner.register_extensions()
    assert spacy.blank("en")("Two words")._.length == 2


def test_an_unknown_name_lists_ours():
    with pytest.raises(ValueError, match="no extension 'frame' for a Doc. It has: .*frames"):
        spacy_srl_ner.get_extension(spacy.blank("en")("Hello"), "frame")
