import pytest
import spacy

from scripts.distil.mending import mend_causes
from spacy_srl_ner.annotations.storage import ArgumentData, FrameData, read_frames, write_frames


@pytest.mark.parametrize(("participle", "role"), [("evoked", "ARG0"), ("based", "ARG2")])
def test_only_a_cause_before_a_participle_becomes_its_agent(participle, role):
    doc = spacy.blank("en")(f"light-{participle} signals")
    arguments = [ArgumentData("ARG2", 0, 1, 0), ArgumentData("ARG1", 3, 4, 3)]
    write_frames(doc, [FrameData(2, "any.01", arguments)])
    mend_causes(doc)
    assert [a.role for a in read_frames(doc)[0].arguments] == [role, "ARG1"]
