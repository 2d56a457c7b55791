import gzip
import random
from collections import Counter

import pytest

from spacy_srl_ner.formats.text import FormatError
from spacy_srl_ner.wikipedia.features import node_features
from spacy_srl_ner.wikipedia.graph import LinkGraph
from spacy_srl_ner.wikipedia.lists import EDGE_LETTERS, Anchor
from spacy_srl_ner.wikipedia.pages import Article, read_pages

from .samples import bullets, link, page_of

PROSE = "<p>The <b>Vale</b> of St. Anne is a valley.<sup class='reference'>[1]</sup> It is wet.</p>"
MARKUPS = {
    "2014": PROSE
    + '<h2><span class="mw-headline">Towns</span><span class="mw-editsection">[edit]</span></h2>'
    + bullets(link("Åby (town)", "Åby", "//en.wikipedia.org/wiki/")),
    "skin": "<html><head><title>Vale - Wikipedia</title></head><body>"
    + bullets(link("Main Page"))
    + f'<div id="mw-content-text">{PROSE}<div class="mw-heading"><h2>Towns</h2></div>'
    + bullets(link("Åby (town)", "Åby"))
    + f'</div><div id="mw-normal-catlinks">{bullets(link("Category:Wet valleys"))}</div>',
    "parsoid": '<html><head><link rel="dc:isVersionOf" href="//en.wikipedia.org/wiki/Vale"/></head>'
    + f'<body><p><span id="coordinates">1°N</span></p><section>{PROSE}<h2>Towns</h2>'
    + bullets(link("Åby (town)", "Åby", "./"))
    + '<link rel="mw:PageProp/Category" href="./Category:Wet_valleys#Vale"/></section>',
}


def named_edges(page):
    names = [anchor.target for anchor in page.anchors]
    return {f"{EDGE_LETTERS[kind]} {names[a]}{names[b]}" for a, b, kind in page.edges}


@pytest.mark.parametrize("markup", MARKUPS)
def test_every_markup_reads_alike(tmp_path, markup):
    page = page_of(tmp_path, MARKUPS[markup])
    assert page.anchors == [Anchor("Åby (town)", "Åby", "li", "Towns")]
    assert page.article.first_sentence == "The Vale of St. Anne is a valley."
    expected = (None, ()) if markup == "2014" else ("Vale", ("Wet valleys",))
    assert (page.title, page.article.categories) == expected


def test_edges(tmp_path):
    a, b, c, d, e, f, g, h, i = map(link, "ABCDEFGHI")
    html = bullets(f"{a}, {b}", "no link", f"<i>{c}</i>{bullets(d, e)}", f"{f} {g}") + bullets(h)
    page = page_of(tmp_path, f"{html}<p>{i}</p>")
    assert [anchor.target for anchor in page.anchors] == list("ABCDEFGH")
    assert page.anchors[2].parent_tag == "i"
    assert named_edges(page) == {"S AB", "S FG", "C AC", "C CF", "C BG", "C DE", "R CD", "R CE"}


def test_only_links_to_articles_in_body_lists_count(tmp_path):
    html = bullets(
        link("File:A.png"),
        link("Template talk:B"),
        '<a href="https://example.org/wiki/C">C</a> <a href="#note">1</a> <a>D</a>',
        '<a href="//fr.wikipedia.org/wiki/E" class="extiw">E</a> <a href="//[">F</a>',
        '<a href="/wiki/G"><img src="g.png"></a>',
        link("Star Wars: Andor"),
        '<a href="/wiki/h_i#History">h</a>',
        '<a href="/w/index.php?title=Not_yet&amp;action=edit&amp;redlink=1">Not yet</a>',
        '<a href="./Nor_this?action=edit&amp;redlink=1">Nor this</a>',
    )
    html += f'<div class="navbox">{bullets(link("J"))}</div><ol class="references"><li>{link("K")}'
    targets = [anchor.target for anchor in page_of(tmp_path, html).anchors]
    assert targets == ["Star Wars: Andor", "H i", "Not yet", "Nor this"]


@pytest.mark.parametrize("seed", range(20))
def test_random_lists_give_each_link_once_and_no_edge_twice(tmp_path, seed):
    rng, titles = random.Random(seed), []

    def part(depth):
        if depth < 4 and rng.random() < 0.35:
            return nest(depth + 1)
        titles.append("T" + "".join(rng.choices("aé?%/'(中", k=3)) + str(len(titles)))
        return rng.choice(["{}", "<b>{}</b>", "<!-- x -->{} y"]).format(link(titles[-1]))

    def nest(depth):
        sizes = rng.choices(range(4), k=3)
        return bullets(*("".join(part(depth) for _ in range(size)) for size in sizes))

    page = page_of(tmp_path, nest(1))
    assert [anchor.target for anchor in page.anchors] == titles
    assert all(first < second for first, second, _ in page.edges)
    assert len({edge[:2] for edge in page.edges}) == len(page.edges)


def test_a_folder_in_mixed_encodings_with_a_bad_file(tmp_path):
    html = '<meta charset="iso-8859-1"><p>A café is a café.</p>' + bullets(link("Café"))
    (tmp_path / "below").mkdir()
    (tmp_path / "A_b.HTM").write_bytes(html.encode("utf-16"))
    (tmp_path / "below" / "C.html.gz").write_bytes(gzip.compress(html.encode("cp1252")))
    (tmp_path / "empty.html").touch()
    (tmp_path / "notes.txt").write_text("no page")
    errors, spellings = [], Counter()
    pages = list(read_pages(tmp_path, on_error=errors.append, spellings=spellings))
    assert [(page.title, page.anchors[0].text) for page in pages] == [
        ("A b", "Café"),
        ("C", "Café"),
    ]
    assert [error.path.name for error in errors] == ["empty.html"]
    assert spellings["café"] == 2
    with pytest.raises(FormatError, match="empty.html: the file holds no HTML"):
        list(read_pages(tmp_path))


def test_a_declared_charset(tmp_path):
    (tmp_path / "1.html").write_bytes(f'<meta charset="GBK">{bullets(link("北京"))}'.encode("gbk"))
    assert next(read_pages(tmp_path)).anchors[0].text == "北京"


def test_features_of_table_6_3():
    anchor = Anchor("Low Vale", "the vale", "i", "See also")
    assert set(node_features(anchor, Article("A valley.", ("Wet land",)))) == {
        *("bias=", "parent tag=i", "definition word=a", "definition word=valley"),
        *("heading=Low Vale", "heading word=low", "heading word=vale"),
        *("category=Wet land", "category word=wet", "category word=land"),
        *("anchor=the vale", "anchor word=the", "anchor word=vale"),
        *("header=See also", "header word=see", "header word=also"),
    }


def test_a_target_is_described_by_the_articles_and_then_by_its_own_page(tmp_path):
    pages = [page_of(tmp_path, bullets(link("Vale"))), page_of(tmp_path, MARKUPS["skin"])]
    graph = LinkGraph.from_pages(pages, {"Vale": Article("Given.")})
    expected = LinkGraph.from_pages(pages[:1], {"Vale": Article("Given.", ("Wet valleys",))})
    assert graph.select(graph.page_of == 0).features.tolist() == expected.features.tolist()


def test_real_pages_in_recent_markup(corpora):
    pages = {page.title: page for page in read_pages(corpora / "wikipedia" / "modern")}
    assert set(pages) == {"Duck", "Thoor Ballylee", "Crimean Mountains"}
    for title, page in pages.items():
        assert title in page.article.first_sentence
        assert page.article.categories
        assert 0 < len(page.anchors) < 60  # their navigation boxes hold hundreds
