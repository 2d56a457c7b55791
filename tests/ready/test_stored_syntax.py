"""The record of tags, lemmas and trees, and `set_syntax`."""

import copy
import pickle

import pytest
import spacy
from spacy import displacy
from spacy.matcher import DependencyMatcher
from spacy.tokens import Doc, DocBin

import spacy_srl_ner
from spacy_srl_ner.annotations.storage import extension_keys
from spacy_srl_ner.annotations.syntax import EXTENSION, read_parse

from ..annotations.routes import ROUTES
from ..conftest import ROOT

TEXT = "The old farmers sold Maria Lopez's boats in Leeds.\n\nShe <b>re-sold</b> them."
LAYERS = ["TAG", "POS", "LEMMA", "HEAD", "DEP"]


@pytest.fixture(scope="module")
def nlp():
    nlp = spacy.blank(
        "en", config={"nlp": spacy_srl_ner.load("srl").config["nlp"] | {"pipeline": []}}
    )
    nlp.add_pipe("srl", config={"set_syntax": True})
    return nlp


def parses(doc):
    keys = sorted(key for key in extension_keys(doc, EXTENSION) if key[2] >= 0)
    return [parse for key in keys if (parse := read_parse(doc.user_data[key], key[2], doc.text))]


def test_the_record_says_what_the_tokens_do(nlp):
    doc = nlp(TEXT)
    first, second = parses(doc)
    words = doc[:11]
    assert first.lemmas[:4] == ["the", "old", "farmer", "sell"] and first.is_ud
    assert (first.tags, first.pos) == ([t.tag_ for t in words], [t.pos_ for t in words])
    assert (first.deps, list(first.heads)) == ([t.dep_ for t in words], [t.head.i for t in words])
    assert first.starts == [t.idx for t in words] and first.spellings is None
    assert second.spellings == ["She ", "re-sold ", "them", "."]
    assert TEXT[second.origin :][second.starts[1] : second.ends[1]] == "re-sold"


@pytest.mark.parametrize("route", sorted(ROUTES.keys() - {"to_json"}))
def test_the_record_survives(nlp, route):
    doc = nlp(TEXT)
    assert parses(ROUTES[route](doc)) == parses(doc)


def test_the_record_survives_a_merge_and_strays_are_ignored(nlp):
    doc = nlp(TEXT)
    expected = parses(doc)
    assert parses(doc[2:].as_doc(copy_user_data=True)) == [
        expected[1]._replace(origin=expected[1].origin - doc[2].idx)
    ]
    assert parses(doc[:5].as_doc(copy_user_data=True)) == []
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[:3])
    assert parses(doc) == expected


def test_huge_words_tabs_and_newer_formats(nlp):
    doc = nlp(Doc(nlp.vocab, ["See", "x" * 70_000, "a\tb", "now"], sent_starts=[1, -1, -1, -1]))
    (parse,) = parses(doc)
    assert (parse.starts, len(parse.lemmas)) == ([t.idx for t in doc], 4)
    with pytest.raises(ValueError, match="format 2.*Upgrade"):
        read_parse((2, "?"), 0, "")


def test_a_users_weights_store_their_own_parse():
    roles = ROOT / "tests" / "stored" / "releases" / "c9fd9af" / "bundles" / "roles"
    (parse,) = parses(spacy_srl_ner.load(f"srl:{roles}")("The baker opened the shop."))
    assert parse.deps[1:3] == ["nsubj", "ROOT"]


def test_matcher_displacy_and_noun_chunks_need_no_other_pipeline(nlp):
    doc = nlp(TEXT)
    matcher = DependencyMatcher(nlp.vocab)
    verb = {"RIGHT_ID": "verb", "RIGHT_ATTRS": {"LEMMA": "sell"}}
    thing = {"LEFT_ID": "verb", "REL_OP": ">", "RIGHT_ID": "thing", "RIGHT_ATTRS": {"DEP": "obj"}}
    matcher.add("sale", [[verb, thing]])
    assert [doc[found[1]].text for _, found in matcher(doc)] == ["boats"]
    assert "nsubj" in displacy.render(doc, jupyter=False)
    (stored,) = DocBin().from_bytes(DocBin(docs=[doc]).to_bytes()).get_docs(nlp.vocab)
    chunks = ["The old farmers", "Maria Lopez's boats", "Leeds", "She", "them"]
    assert [c.text for c in doc.noun_chunks] == [c.text for c in stored.noun_chunks] == chunks


@pytest.mark.parametrize("text", ["", " \n", "We left.  \n They <i>stayed</i>", "so and " * 120])
def test_sentences_and_frames_are_the_same_with_it(nlp, text):
    plain = spacy_srl_ner.load("srl")
    for given in (False, True):
        docs = [pipeline.make_doc(text) for pipeline in (nlp, plain)]
        for token in (token for doc in docs for token in doc if given):
            token.is_sent_start = token.i in (0, 3)
        ours, theirs = nlp(docs[0]), plain(docs[1])
        assert ours._.frame_dicts == theirs._.frame_dicts
        if text.strip():
            assert [s.start for s in ours.sents] == [s.start for s in theirs.sents]


def test_the_hosts_syntax_stays(host):
    nlp = spacy.load(host)
    before = nlp(TEXT)
    nlp.add_pipe("srl", config={"set_syntax": True})
    after = nlp(TEXT)
    assert after.to_array(LAYERS).tolist() == before.to_array(LAYERS).tolist()
    assert [c.text for c in after.noun_chunks] == [c.text for c in before.noun_chunks]
    with pytest.raises(ValueError, match="set_syntax"):
        nlp.add_pipe("srl", "other", config={"set_syntax": True, "syntax": "host"})


def test_pickling_a_view_points_to_its_dict(nlp):
    doc = nlp(TEXT)
    for view in (doc._.frames[0], doc._.frames[0].arguments[0]):
        with pytest.raises(NotImplementedError, match=r"to_dict\(\)"):
            pickle.dumps(view)
        assert copy.copy(view) == view
