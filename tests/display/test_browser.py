"""What only a browser can tell. Needs selenium, with chromium and chromedriver on PATH."""

from itertools import combinations

import pytest

from spacy_srl_ner import load, render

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
    for picture, *texts in pictures:
        for text in texts:
            assert picture["left"] <= text["left"] < text["right"] <= picture["right"]
            assert picture["top"] <= text["top"] < text["bottom"] <= picture["bottom"]
        for a, b in combinations(texts, 2):
            assert min(a["right"], b["right"]) <= max(a["left"], b["left"]) or min(
                a["bottom"], b["bottom"]
            ) <= max(a["top"], b["top"])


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
