import sys
from types import SimpleNamespace

import pytest
from lxml import html
from spacy.tokens import Doc, Span

from spacy_srl_ner import render
from spacy_srl_ner.annotations.entities import EntityData, write_entities
from spacy_srl_ner.annotations.storage import mark_partial, write_frames
from spacy_srl_ner.display.html import HtmlRenderer

from ..annotations.samples import NLP, annotated, ban, frame
from .samples import long_doc


def parsed(docs, *args, **options):
    return html.fromstring(render(docs, *args, page=True, **options))


def marks(element):
    return [mark.text_content().replace("\xa0", "|") for mark in element.iter("mark")]


def names(page):
    return [" / ".join(name.itertext()) for name in page.find_class("srl-name")]


def test_each_sentence_has_a_row_for_each_frame():
    first, second = parsed(ban()).find_class("srl-passage")
    assert marks(first) == ["New York|ARG0", "banned|V", "the cars|ARG1", "today|ARGM-TMP"]
    assert marks(second) == ["Ana|ARG0", "gave|V", "it|ARG1", "up|C-V"]
    assert [mark.get("title") for mark in first.iter("mark")][-1] == "ARGM-TMP: time\nscore 0.75"


def test_a_frame_across_sentences_joins_them():
    doc = annotated("Go. Now. Stop.", frame(0, "go.02", ("ARGM-TMP", 2, 3)))
    sentences = parsed(NLP.create_pipe("sentencizer")(doc)).find_class("srl-sentence")
    assert [sentence.text_content() for sentence in sentences] == ["Go. Now.", "Stop."]


def test_a_span_shows_only_what_it_holds():
    assert marks(parsed(ban()[1:5])) == ["banned|V", "the cars|ARG1"]


def test_auxiliaries_are_hidden_unless_asked_for():
    doc = annotated("It has rained", frame(1, "have.01"), frame(2, "rain.01"))
    assert names(parsed(doc)) == ["rain.01"]
    assert names(parsed(doc, auxiliaries=True)) == ["have.01", "rain.01"]


@pytest.mark.parametrize("ending", ["", " now"])
def test_entities_are_shown_once_with_their_scores_even_when_nested_or_merged(ending):
    doc = NLP("New York has the IL5 gene" + ending)
    entities = [EntityData(4, 6, "DNA", 0.5), EntityData(4, 5, "protein", 0.25)]
    write_entities(doc, "bio", entities, set_ents=True)
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[0:2])
    page = parsed(doc)
    assert marks(page) == ["IL5 gene|DNA", "IL5|protein"]
    assert page.xpath("//mark/@title") == ["DNA\nscore 0.50", "protein\nscore 0.25"]


def test_text_far_from_a_frame_is_cut():
    page = parsed(long_doc())
    assert page.find_class("srl-sentence")[0].text_content() == long_doc().text
    row = page.find_class("srl-body")[2].text_content().split()
    assert row[:2] + row[-2:] == ["…", "word115", "word125", "…"]


def test_arcs_point_at_heads():
    drawing = next(parsed(ban(), "arcs").iter("svg"))
    centres = {text.text: text.get("x") for text in drawing.iter("text")}
    assert [centres[role] for role in ("ARG0", "ARG1")] == [centres["York"], centres["cars"]]
    assert len(list(drawing.iter("path"))) == 3


@pytest.mark.parametrize("style", ["spans", "arcs"])
def test_unusual_docs(style):
    own_argument = annotated("teacher", frame(0, "teach.01", ("ARG0", 0, 1)))
    white_space = annotated("Go \n\n", frame(0, None, ("ARG1", 1, 2)))
    docs = [NLP(""), NLP(" \n"), own_argument, white_space, ban()[3:3]]
    assert names(parsed(docs, style)) == ["teach.01", "Go"]
    assert names(parsed(docs, style, gold=docs)) == ["teach.01 / correct", "Go / correct"]


def test_colors_can_be_chosen():
    assert "background:pink" in render(ban(), colors={"ARG0": "pink"})


def test_a_streamed_page_equals_a_whole_one():
    renderer = HtmlRenderer()
    pieces = [renderer.start(), renderer.doc(ban()), renderer.doc(ban()), renderer.end()]
    assert "".join(pieces) == render((ban() for _ in range(2)), page=True)


def test_a_notebook_shows_a_fragment(monkeypatch):
    shown = []
    monkeypatch.setitem(
        sys.modules, "IPython.display", SimpleNamespace(HTML=str, display=shown.append)
    )
    monkeypatch.setattr("spacy_srl_ner.display.html.is_in_jupyter", lambda: True)
    assert render(ban(), page=True) is None
    assert shown == [render(ban(), jupyter=False)]


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"docs": "text"}, TypeError, r"nlp\(text\)"),
        ({"docs": None}, TypeError, "NoneType"),
        ({"docs": ban(), "style": "dep"}, ValueError, "'spans', 'arcs'"),
        ({"docs": ban(), "errors_only": True}, ValueError, "needs gold"),
        ({"docs": ban(), "gold": []}, ValueError, "fewer gold"),
        ({"docs": ban(), "gold": [ban(), ban()]}, ValueError, "more gold"),
        ({"docs": ban(), "gold": NLP("Other.")}, ValueError, "text differ"),
    ],
)
def test_bad_arguments(arguments, error, message):
    with pytest.raises(error, match=message):
        render(**arguments)


def mistaken():
    return annotated(
        ban().text,
        frame(2, "ban.02", ("ARG2", 0, 2), ("ARG1", 4, 5), ("ARGM-DIS", 6, 7)),
        frame(4, "car.01"),
    )


def test_a_comparison_names_every_mistake():
    page = parsed(mistaken(), gold=ban())
    assert names(page) == [
        "ban.01 / gold",
        "ban.02 / predicted / wrong sense",
        "car.01 / predicted / spurious predicate",
        "give_up.07 / gold / missed predicate",
    ]
    gold, predicted = (
        [m for m in marks(r) if "|V" not in m] for r in page.find_class("srl-row")[:2]
    )
    assert gold == [
        "New York|ARG0 label differs",
        "the cars|ARG1 span differs",
        "today|ARGM-TMP missed",
    ]
    assert predicted == [
        "New York|ARG2 label differs",
        "cars|ARG1 span differs",
        ".|ARGM-DIS spurious",
    ]


def test_arcs_compare_heads_rather_than_spans():
    labels = [text.text for text in parsed(mistaken(), "arcs", gold=ban()).find_class("srl-role")]
    assert labels[:2] == ["ARG0: label differs", "ARG1"]


def test_partial_gold_does_not_blame_other_predicates():
    gold = ban()
    mark_partial(gold)
    assert not any("car.01" in name for name in names(parsed(mistaken(), gold=gold)))


def test_gold_may_have_other_tokens_and_spacing():
    gold = Doc(NLP.vocab, ["Ex", "-", "pats", "left", "."])
    write_frames(gold, [frame(3, "leave.11", ("ARG0", 0, 3))])
    predicted = Doc(NLP.vocab, ["Ex-pats", "left", "."], [True, False, False])
    write_frames(predicted, [frame(1, "leave.11", ("ARG0", 0, 1))])
    assert names(parsed(predicted, gold=gold)) == ["leave.11 / correct"]
    assert "No errors." in render(predicted, gold=gold, errors_only=True)


def test_errors_only_keeps_the_sentences_with_a_mistake():
    gold, predicted = ban(), ban()
    gold.ents = [Span(gold, 0, 2, "GPE"), Span(gold, 7, 8, "PERSON")]
    predicted.ents = [Span(predicted, 0, 2, "GPE")]
    page = parsed(predicted, gold=gold, errors_only=True)
    assert names(page) == ["entities / gold", "entities / predicted"]
    assert marks(page) == ["Ana|PERSON missed"]
