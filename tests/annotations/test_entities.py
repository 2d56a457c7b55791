import json
import pickle

import pytest
import spacy
from spacy.tokens import Doc, DocBin, Span

from spacy_srl_ner.annotations.entities import EntityData, read_entities, write_entities

NLP = spacy.blank("en")
ENTITIES = [EntityData(3, 5, "DNA", 0.75), EntityData(6, 8, "cell_type", 0.5)]
EXPECTED = [("IL2 gene", 0.75), ("T cells", 0.5)]


@pytest.fixture
def doc():
    doc = NLP("New York studies IL2 gene in T cells")
    write_entities(doc, "bio", ENTITIES, set_ents=True)
    return doc


def listed(spans):
    return [(span.text, span._.confidence) for span in spans]


def through_json(doc):
    data = json.loads(json.dumps(doc.to_json(underscore=["entity_record"])))
    return Doc(doc.vocab).from_json(data)


def through_docbin(doc):
    data = DocBin(docs=[doc], store_user_data=True).to_bytes()
    return next(DocBin().from_bytes(data).get_docs(doc.vocab))


@pytest.mark.parametrize(
    "trip",
    [
        Doc.copy,
        through_json,
        through_docbin,
        lambda doc: Doc(doc.vocab).from_bytes(doc.to_bytes()),
        lambda doc: pickle.loads(pickle.dumps(doc)),
        lambda doc: Doc.from_docs([NLP("First this."), doc]),
    ],
)
def test_confidence_survives(doc, trip):
    after = trip(doc)
    assert listed(after.ents) == listed(after.spans["bio"]) == EXPECTED
    write_entities(after, "bio", [], set_ents=True)
    assert not after.ents


def test_as_doc_keeps_only_what_is_inside(doc):
    part = doc[5:].as_doc(copy_user_data=True)
    assert listed(part.ents) == EXPECTED[1:]
    assert read_entities(part, "bio") == [EntityData(1, 3, "cell_type", 0.5)]


def test_merges_before_within_and_across_an_entity(doc):
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[0:2])
        retokenizer.merge(doc[3:5])
        retokenizer.merge(doc[5:7])
    assert listed(doc.ents)[0] == EXPECTED[0]
    assert read_entities(doc, "bio") == [(2, 3, "DNA", 0.75), (3, 5, "cell_type", 0.5)]
    assert Span(doc, 3, 5, "cell_type")._.confidence == 0.5


def test_two_labels_on_one_span_keep_their_own_values(doc):
    both = [EntityData(3, 5, "DNA", 0.6), EntityData(3, 5, "RNA", 0.3)]
    write_entities(doc, "bio", both, set_ents=True)
    assert [span._.confidence for span in doc.spans["bio"]] == [0.6, 0.3]
    assert [ent.label_ for ent in doc.ents] == ["DNA"]
    assert doc[3:5]._.confidence is Span(doc, 3, 4, "DNA")._.confidence is None


def test_the_hosts_entities_are_never_replaced():
    doc = NLP("New York studies IL2 gene in T cells")
    doc.ents = host = (Span(doc, 4, 5, "ORG"), Span(doc, 6, 8, "cell_type"))
    write_entities(doc, "bio", ENTITIES, set_ents=True)
    assert listed(doc.spans["bio"]) == EXPECTED
    write_entities(doc, "bio", [], set_ents=True)
    assert doc.ents == host


def test_confidence_can_be_set(doc):
    doc.ents[0]._.confidence = 0.25
    doc[0:2]._.confidence = 1
    assert listed([doc.ents[0], doc[0:2]]) == [("IL2 gene", 0.25), ("New York", 1.0)]


def test_identifiers_survive_a_merge_and_as_doc(doc):
    write_entities(
        doc, "bio", [EntityData(3, 5, "DNA", 0.75, "a:1,a:2"), ENTITIES[1]], set_ents=True
    )
    assert [span.kb_id_ for span in (*doc.spans["bio"], *doc.ents)] == ["a:1,a:2", ""] * 2
    part = through_docbin(doc)[1:].as_doc(copy_user_data=True)
    with part.retokenize() as retokenizer:
        retokenizer.merge(part[0:2])
    assert [entity.kb_id for entity in read_entities(part, "bio")] == ["a:1,a:2", ""]
    assert [span.kb_id_ for span in part._.entities] == ["a:1,a:2", ""]
    assert part._.entities[0]._.long_form is None


def test_a_later_format_is_refused(doc):
    doc[3]._.entity_record = (4, ())
    with pytest.raises(ValueError, match="Upgrade"):
        listed(doc.ents)
