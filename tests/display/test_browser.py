"""What only a browser can tell. Needs selenium, with chromium and chromedriver on PATH."""

from itertools import combinations

import pytest
from spacy.tokens import Span

from spacy_srl_ner import load, render
from spacy_srl_ner.display.chart import draw_chart

from ..annotations.samples import ban
from .samples import MARKUP, long_doc, markup_doc

webdriver = pytest.importorskip("selenium.webdriver")

STYLES = pytest.mark.parametrize("style", ["spans", "arcs"])


@pytest.fixture(scope="module")
def browser():
    from scripts.browser import open_chromium

    try:
        opened = open_chromium()
    except FileNotFoundError as missing:
        pytest.skip(str(missing))
    with opened:
        yield opened


@pytest.fixture
def show(browser, tmp_path):
    """Opens a page, and gives a function that evaluates JavaScript in it."""

    def open_page(docs, style, width=1000, **options):
        file = tmp_path / "page.html"
        file.write_text(render(docs, style, page=True, **options), encoding="utf-8")
        browser.set_window_size(width, 900)
        browser.get(file.as_uri())
        return lambda expression: browser.execute_script(f"return {expression}")

    return open_page


def each(selector, expression):
    return f"[...document.querySelectorAll('{selector}')].map(e => {expression})"


def assert_apart_and_inside(picture, *texts):
    for text in texts:
        assert picture["left"] <= text["left"] < text["right"] <= picture["right"]
        assert picture["top"] <= text["top"] < text["bottom"] <= picture["bottom"]
    for a, b in combinations(texts, 2):
        is_beside = min(a["right"], b["right"]) <= max(a["left"], b["left"])
        assert is_beside or min(a["bottom"], b["bottom"]) <= max(a["top"], b["top"])


@STYLES
def test_markup_in_the_text_stays_text(show, style):
    evaluate = show(markup_doc(), style, colors={"ARG1": MARKUP[1]})
    assert evaluate("document.title") == "Roles and entities"
    assert evaluate(each("script, img", "e.tagName")) == []
    assert evaluate("performance.getEntriesByType('resource').length") == 0
    assert " ".join(MARKUP) in evaluate("document.body.innerText")


@STYLES
@pytest.mark.parametrize("width", [500, 1200])
def test_a_long_sentence_stays_within_the_window(show, style, width):
    evaluate = show(long_doc(), style, width)
    assert evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert evaluate(each(".srl-doc", "e.scrollWidth - e.clientWidth")) == [0]


def test_words_and_labels_of_arcs_neither_collide_nor_leave_the_picture(show):
    evaluate = show([long_doc(), ban()], "arcs")
    boxes = "[e, ...e.querySelectorAll('text')].map(t => t.getBoundingClientRect().toJSON())"
    pictures = evaluate(each("svg", boxes))
    assert len(pictures) == 5
    for boxes in pictures:
        assert_apart_and_inside(*boxes)


@pytest.mark.parametrize(("style", "selector"), [("spans", "mark"), ("arcs", ".srl-box")])
def test_hovering_over_an_argument_finds_its_score(show, browser, style, selector):
    evaluate = show(ban(), style)
    element = browser.find_element("css selector", selector)
    webdriver.ActionChains(browser).move_to_element(element).perform()
    tips = evaluate(each(f"{selector}:hover", "e.title ?? e.querySelector('title').textContent"))
    assert tips == ["ARG0\nscore 0.75"]


def test_the_roles_of_a_frame_differ_in_colour(show):
    colours = show(ban()[:7], "spans")(each("mark", "getComputedStyle(e).backgroundColor"))
    assert len(set(colours)) == len(colours) == 4


def test_names_referents_and_quotations_stand_with_their_sentences(show):
    doc = load("srl")('Ana Silva left. "Bo won. It is over," she said.')
    doc.ents = [Span(doc, 0, 2, "PERSON")]
    doc.spans["coref_clusters_1"] = [doc[:2], doc[13:14]]
    marks = "[...e.querySelectorAll('mark')].map(m => m.innerText.replace('\\u00a0', '|'))"
    rows = each(".srl-row", f"[e.querySelector('.srl-name').innerText, ...{marks}]")
    title = "quotation\ndirect, by Ana Silva"
    expected = [
        [title, "Bo won.|content"],
        ["referents", "she|Ana Silva"],
        [title, "It is over,|content", "she|speaker", "said|cue"],
    ]
    for texts in (doc, list(doc.sents)):
        evaluate = show(texts, "spans")
        assert [row for row in evaluate(rows) if "." not in row[0]] == expected
        assert evaluate(each(".srl-sentence .srl-label", "e.textContent")) == ["PERSON"]


def test_a_graph_hides_pronouns_without_a_name_unless_asked(show):
    docs = list(load("srl").pipe(["Ana sold the boat.", "They bought it."]))
    nodes = each(".srl-node text", "e.textContent")
    evaluate = show(docs, "graph")
    assert evaluate(nodes) == ["Ana", "boat"] and "no name: 1." in evaluate(
        "document.body.innerText"
    )
    assert show(docs, "graph", pronouns=True)(nodes) == ["Ana", "they", "boat", "it"]


def test_an_actors_page_opens_what_they_do_undergo_and_say(show, browser):
    texts = [
        "Ana Silva sold the boat.",
        "Bo sued Silva.",
        '"Bo likes x<y>," said Silva.',
        "Bo left.",
    ]
    evaluate = show(list(load("srl").pipe(texts)), "spans", 500, actor="silva")
    assert evaluate(each("summary", "[e.closest('section').className, e.textContent]")) == [
        ["srl-does", "say.01 ×1"],
        ["srl-does", "sell.01 ×1 → boat"],
        ["srl-undergoes", "sue.02 ×1 ← Bo"],
        ["srl-says", "said ×1"],
    ]
    for section, sentence in (("undergoes", texts[1]), ("says", "“Bo likes x<y>,”")):
        assert sentence not in evaluate("document.body.innerText")
        browser.find_element("css selector", f".srl-{section} summary").click()
        assert sentence in evaluate("document.body.innerText")
    assert evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert "left" not in evaluate("document.body.textContent")


@pytest.mark.parametrize(
    "groups", [[""], ["Whigs", "MWM " * 20], list(map(str, range(1934, 2024)))]
)
def test_a_charts_labels_neither_collide_nor_leave_it(browser, tmp_path, groups):
    names = ["<b>&", "WWW " * 30, "国会", *(f"name {number}" for number in range(8))]
    series = {name: [i * 1e4 + k for k in range(len(groups))] for i, name in enumerate(names)}
    (tmp_path / "chart.svg").write_text(draw_chart(series, groups, "T" * 150, "rows"), "utf-8")
    browser.get((tmp_path / "chart.svg").as_uri())
    boxes = each("svg, text", "e.getBoundingClientRect().toJSON()")
    assert_apart_and_inside(*browser.execute_script(f"return {boxes}"))
    assert "<b>&" in browser.execute_script(f"return {each('text', 'e.textContent')}")


def test_a_graph_sets_negations_apart_and_opens_an_edges_sentences(show, browser):
    texts = ["Ana sold the boat."] * 2 + ["Ana did not sell the boat.", "Bo fixed the x<y> sign."]
    evaluate = show(list(load("srl").pipe(texts)), "graph")
    assert evaluate(each(".srl-edge.srl-negated text", "e.textContent")) == ["not sell.01 ×1"]
    assert evaluate("performance.getEntriesByType('resource').length") == 0
    boxes = evaluate(each("svg rect", "e.getBoundingClientRect().toJSON()"))
    for a, b in combinations(boxes, 2):
        is_beside = min(a["right"], b["right"]) <= max(a["left"], b["left"])
        assert is_beside or min(a["bottom"], b["bottom"]) <= max(a["top"], b["top"])
    assert texts[0] not in evaluate("document.body.innerText")
    browser.find_element("css selector", ".srl-edge rect").find_element(
        "xpath", "../*[last()]"
    ).click()
    assert texts[0] in evaluate("document.body.innerText")
    assert texts[3] in evaluate("document.body.textContent")
