"""The entities of a Doc, made to agree."""

import re

import spacy

from spacy_srl_ner.annotations.entities import EntityData
from spacy_srl_ner.ner.labeler.consistency import make_consistent
from spacy_srl_ner.ner.names.abbreviations import find_definitions
from spacy_srl_ner.ner.pieces import Pieces

NLP, LABELS = spacy.blank("en"), ["chemical", "gene"]
_MARK = re.compile(r"<(.*?)\|(\w)(\d*)>")  # a name, its class's initial, and its confidence


def agreed(*marked):
    """Each text's entities, given those that are marked in it."""
    docs, entities = [NLP(_MARK.sub(r"\1", text)) for text in marked], []
    for doc, text in zip(docs, marked, strict=True):
        entities.append([])
        for mark in _MARK.finditer(text):
            start = len(_MARK.sub(r"\1", text[: mark.start()]))
            span, label = doc.char_span(start, start + len(mark[1])), LABELS[mark[2] == "g"]
            entities[-1].append(EntityData(span.start, span.end, label, int(mark[3] or 99) / 100))
    pieces = Pieces(docs)
    pieces.definitions = find_definitions(pieces)
    terms = make_consistent(pieces, pieces.to_terms(entities, LABELS))
    return [
        [f"{doc[e.start : e.end]}|{e.label[0]}" for e in found]
        for doc, found in zip(docs, pieces.to_entities(terms, LABELS), strict=True)
    ]


def test_a_name_counts_for_the_same_spelling_in_its_own_doc():
    text = "Wnt-5a binds. So <Wnt-5a|g> acts, and not WNT5A or Wnt-5ab."
    assert agreed(text, "Wnt-5a binds.", "") == [["Wnt-5a|g"] * 2, [], []]


def test_a_repeat_yields_to_an_entity_and_to_a_longer_repeat():
    text = "<Akt|g> and <Akt kinase|g> rose. Akt kinase fell, as did <Akt inhibitor IV|c50>."
    assert agreed(text) == [["Akt|g", "Akt kinase|g", "Akt kinase|g", "Akt inhibitor IV|c"]]


def test_a_short_form_has_the_class_of_its_long_form_or_none():
    assert agreed("Both <nitric oxide|c> (<NO|g60>) and <NO|g60> rose.") == [
        ["nitric oxide|c", "NO|c", "NO|c"]
    ]
    assert agreed("In the bone marrow (<BM|g60>), <BM|g60> cells have <Kit|g60>.") == [["Kit|g"]]


def test_an_open_bracket_is_closed():
    assert agreed("We gave <GIP(3-30|g>) daily (with <GIP|g>).") == [["GIP(3-30)|g", "GIP|g"]]


def test_a_serial_number_after_a_word_of_funding_is_a_grant():
    thanks = "Grants <U54|g> <HL012345|g> paid for <p53|g> tests."
    assert agreed(thanks, "We gave <LY294002|c>.") == [["p53|g"], ["LY294002|c"]]
