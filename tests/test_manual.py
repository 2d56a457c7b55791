"""The manual's figures are those of docs/results.md, and its links lead somewhere."""

import re

import pytest

from scripts.record import RESULTS, pages, with_citations, with_tables
from scripts.tables import NAMED, cells_of, table

from .conftest import ROOT

PAGES = [*pages(), ROOT / "CONTRIBUTING.md"]
OLD = "Text.\n\n" + table(["", "F1", "published"], [["a", "1", "2"], ["b", "3", ""]], "scores")


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_figures_and_links(page):
    text = page.read_text("utf-8")
    assert with_citations(text, RESULTS.read_text("utf-8")) == text, "run scripts.record"
    for path, anchor in re.findall(r"\]\((?!https?:)([^\s)#]*)#?([^\s)]*)", text):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_each_figure_has_one_place():
    tables = NAMED.findall(RESULTS.read_text("utf-8"))
    assert len(dict(tables)) == len(tables) > 20
    for name, text in tables:
        header, *rows = cells_of(text)
        assert len(set(header)) == len(header) and len({r[0] for r in rows}) == len(rows), name


def test_the_code_names_only_pages_that_exist():
    folders = "spacy_srl_ner", "scripts", "benchmarks", "accurate", "linking"
    files = [f for d in folders for kind in ("py", "md") for f in (ROOT / d).rglob(f"*.{kind}")]
    text = "".join(file.read_text("utf-8") for file in [*files, ROOT / "project.yml"])
    assert not {name for name in re.findall(r"docs/[\w-]+\.md", text) if not (ROOT / name).exists()}


def test_a_run_replaces_its_own_cells_and_their_citations():
    printed = "Loading.\n" + table(["set", "F1", "R"], [["a", "5 (4 to 6)", "7"]], "scores")
    results = with_tables(OLD, printed)
    assert results.startswith("Text.\n\n")
    assert cells_of(NAMED.search(results)[2]) == [
        ["", "F1", "published", "R"],
        ["a", "5 (4 to 6)", "2", "7"],
        ["b", "3", "", ""],
    ]
    link = '(results.md#x "scores; a; F1")'
    assert with_citations(f"It is [1]{link}.", results) == f"It is [5]{link}."


def test_what_has_no_place_is_refused():
    with pytest.raises(ValueError, match="no table named 'other'"):
        with_tables(OLD, table(["", "F1"], [["a", "1"]], "other"))
    with pytest.raises(ValueError, match="no figure"):
        with_citations('[1](results.md "scores; c; F1")', OLD)
