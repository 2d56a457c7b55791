# ruff: noqa: E501  (a case reads best on one line)
"""Formulas, raised text and the elements of JATS, as a reader would see them."""

import pytest

from spacy_srl_ner.formats.articles.outline import stretches
from spacy_srl_ner.formats.articles.sections import Selection
from spacy_srl_ner.formats.records.reader import RecordReader

from .test_articles import citation, pubmed

DOCUMENT = r"\documentclass[12pt]{minimal}\usepackage{amsmath}\begin{document}$$%s$$\end{document}"


@pytest.fixture
def read(tmp_path):
    """The one record, each of its passages with its section, and the warning."""

    def read(content, *sections):
        (tmp_path / "in").write_text(content, encoding="utf-8")
        reader = RecordReader(selection=Selection.parse(sections))
        (record,) = reader(tmp_path / "in")
        parts = stretches(record.text, record.passages)
        read.record, read.warning = record, reader.selection.warning()
        return [(part.section, record.text[part.start : part.end]) for part in parts]

    return read


def jats(body="", meta="", rest=""):
    return f"<article><front><article-meta>{meta}</article-meta></front><body>{body}</body>{rest}</article>"


def math(inner):
    """`[2]` is a number, `{x}` a name and `|+|` an operator."""
    for marks, tag in (("[]", "mn"), ("{}", "mi")):
        inner = inner.replace(marks[0], f"<{tag}>").replace(marks[1], f"</{tag}>")
    parts = inner.split("|")
    inner = "".join(f"<mo>{part}</mo>" if i % 2 else part for i, part in enumerate(parts))
    return f"<math>{inner}</math>".replace("</", "\0").replace("<", "<mml:").replace("\0", "</mml:")


@pytest.mark.parametrize(
    ("marked", "text"),
    [
        (math("[2]|×|<msup>[10][5]</msup>"), "2×10^5"),
        (math("<msup>[10]<mrow>|−|[3]</mrow></msup>") + "M", "10^−3 M"),
        (math("<mfrac>[1][2]</mfrac>"), "1/2"),
        (math("[3]<mfrac>[1][2]</mfrac>"), "3 1/2"),
        (math("<mfrac><mrow>{a}|+|{b}</mrow><mrow>[2]{n}</mrow></mfrac>"), "(a+b)/(2n)"),
        (math("<msup><mrow>{a}|+|{b}</mrow>[2]</msup>"), "(a+b)^2"),
        (math("<msup>[2]<msup>[2]{n}</msup></msup>"), "2^(2^n)"),
        (math("<msqrt>{x}|+|[1]</msqrt>|=|<mroot>[8][3]</mroot>"), "√(x+1)=8^(1/3)"),
        (math("<msubsup>{x}{i}[2]</msubsup>"), "x_i^2"),
        (math("<msub>{CO}[2]</msub>"), "CO2"),
        (math("<msup>{Ca}<mrow>[2]|+|</mrow></msup>"), "Ca2+"),
        (math("{f}<mfenced>[1][2]</mfenced>"), "f(1,2)"),
        (math("[2]|\u2062|[3]|\u2062|{x}"), "2×3x"),
        (math("<mover>{x}|¯|</mover>"), "x\u0304"),
        (math("<mmultiscripts>{F}<mprescripts></mprescripts><none></none>[18]</mmultiscripts>"), "18F"),
        (math("<mtable><mtr><mtd>[1]</mtd><mtd>[2]</mtd></mtr><mtr><mtd>[3]</mtd></mtr></mtable>"), "1 2; 3"),
        (math("<semantics>{β}<annotation-xml>{b}</annotation-xml></semantics>"), "β"),
        (math("<apply><divide></divide><cn>1</cn><cn>2</cn></apply>"), "1/2"),
        ("10<sup><i>5</i></sup> and <b>10</b><sup>−<i>x</i></sup>", "10^5 and 10^−x"),
        ("2<sup>3<sup>2</sup></sup> or e<sup>x<sup>2</sup></sup>", "2^(3^2) or e^(x^2)"),
        ("10<sup>-</sup><sup>5</sup> in 5 cm<sup>2</sup> min<sup>-1</sup>", "10^-5 in 5 cm^2 min^-1"),
        ("Kras<sup>G12D</sup>, <i>p53</i><sup><i>R172H</i>/+</sup>mice", "Kras G12D, p53 R172H/+ mice"),
        ("Pten<sup>fl/fl</sup> CD44<sup>hi</sup> Apc<sup>1638N</sup>", "Pten fl/fl CD44 hi Apc 1638N"),
        ("MYC<sup>4</sup> and p53<sup>1,2</sup> rose.<sup>12</sup>", "MYC [4] and p53 [1,2] rose. [12]"),
        ("Ca<sup>2+</sup> Mg<sup>2</sup>+ CD4<sup>+</sup> p53<sup>-/-</sup>", "Ca2+ Mg2+ CD4+ p53-/-"),
        ("<sup>18</sup>F, [<sup>3</sup>H], m<sup>6</sup>A, Ser<sup>473</sup>", "18F, [3H], m6A, Ser473"),
        ("0.1(x - 3)<sup>2</sup> in (CML)<sup>2</sup> mc<sup>2</sup>155", "0.1(x - 3)^2 in (CML) [2] mc^2 155"),
        ("the 2<sup>nd</sup> IC<sub>50</sub> at 37<sup>o</sup>C", "the 2nd IC50 at 37°C"),
        ("TNF-&agr;, &KHgr;, &b.beta; and &eeacgr;", "TNF-α, Χ, β and ή"),
    ],
)  # fmt: skip
def test_formulas_and_raised_text_in_both_vocabularies(read, marked, text):
    abstract = f"<AbstractText>See {marked} here</AbstractText>"
    for content in (pubmed(citation(1, "", abstract)), jats(f"<p>See {marked} here</p>")):
        assert [part for _, part in read(content)] == [f"See {text} here"]


@pytest.mark.parametrize(
    ("marked", "text"),
    [
        (r"IL-1<inline-formula><tex-math>\beta</tex-math></inline-formula> rose", "IL-1β rose"),
        (f"<tex-math><![CDATA[{DOCUMENT % r'2 *10^{5}'}]]></tex-math>".replace("*", r"\times"), "2×10^5"),
        (r"<tex-math>$\frac{a+b}{2}&lt;{\rm Ca}^{2+}$</tex-math>", "(a+b)/2<Ca2+"),
        ("<tex-math>a}b{</tex-math>", "a}b{"),
        (f"<inline-formula><alternatives><tex-math>x</tex-math>{math('{y}')}<inline-graphic/></alternatives></inline-formula>", "y"),
        (f"<inline-formula>{math('{y}')}<tex-math>x</tex-math></inline-formula>", "y"),
        ("We used<disp-formula><label>(1)</label>y = 2x</disp-formula>where", "We used y = 2x where"),
        ("We used<disp-formula><graphic/></disp-formula>where", "We used where"),
        ("TGF-<private-char><alt-text>β</alt-text></private-char>", "TGF-β"),
        ("MYC<xref rid='r4'>4</xref> and RAS<sup><xref>5</xref>,<xref>6</xref></sup>.", "MYC and RAS."),
        ("MYC<xref ref-type='bibr'>4</xref>and RAS [<xref>5</xref>–<xref>7</xref>]", "MYC and RAS"),
        ("in Figure <xref>4</xref>, MYC<xref ref-type='fig'>Fig. 2</xref>", "in Figure 4, MYC Fig. 2"),
        ("as <xref ref-type='bibr'>Li (2019)</xref> saw", "as Li (2019) saw"),
        ("<ruby><rb>A</rb><rt>a</rt></ruby> gene<index-term><term>x</term></index-term>", "A gene"),
    ],
)  # fmt: skip
def test_inline_elements_of_jats(read, marked, text):
    assert read(jats(f"<p>{marked}</p>")) == [("body", text)]


def test_no_block_of_jats_is_glued_to_the_next(read):
    body = (
        "<speech><speaker>Ana</speaker><p>Yes</p></speech><preformat>One</preformat>"
        "<verse-group><verse-line>Two</verse-line><verse-line>Three</verse-line></verse-group>"
        "<p>A <abbrev>CI<def><p>Four</p></def></abbrev> fell<fig><caption><p>Five</p></caption></fig>"
        " here</p>"
    )
    texts = [text for _, text in read(jats(body))]
    assert texts == ["Ana", "Yes", "One", "Two", "Three", "A CI fell here", "Four", "Five"]


FULL_TEXT = jats(
    meta="<article-id pub-id-type='pmc'>77</article-id><title-group><article-title>T</article-title>"
    "</title-group><related-article related-article-type='retraction-forward'/>"
    "<abstract><sec><title>Results</title><p>A</p></sec></abstract>"
    "<trans-abstract xml:lang='fr'><p>F</p></trans-abstract>",
    body="<sec><title>2. Patients and Methods</title><sec><title>Results</title></sec></sec>"
    "<sec sec-type='results|discussion'><p>R<fn><p>N</p></fn></p><code>x</code>"
    "<table-wrap><caption><p>C</p></caption><table><tr><td>1</td><td>2</td></tr></table></table-wrap>"
    "</sec><sec><title>Loss results in death</title></sec>",
    rest="<back><ack><p>K</p></ack><sec><title>Acknowledgments</title></sec><ref-list><ref>"
    "<element-citation><source>J</source><year>1999</year></element-citation></ref></ref-list></back>"
    "<sub-article><front-stub><title-group><article-title>Reply</article-title></title-group>"
    "</front-stub><body><p>S</p></body></sub-article><response><body><p>P</p></body></response>",
)  # fmt: skip


def test_what_a_full_text_gives_unasked_and_what_it_counts(read):
    assert read(FULL_TEXT) == [
        *[("title", "T"), ("abstract", "Results"), ("abstract", "A")],
        *[("methods", "2. Patients and Methods"), ("methods", "Results"), ("results", "R")],
        *[("caption", "C"), ("body", "Loss results in death")],
        ("acknowledgements", "Acknowledgments"),  # a section has always been read, whatever it is
        *[("sub-article", "Reply"), ("sub-article", "S"), ("sub-article", "P")],
    ]
    for count in "table 2,translation 1,notes 1,acknowledgements 1,references 1,code 1".split(","):  # noqa: SIM905
        assert count in read.warning
    assert (read.record.fields["id"], read.record.fields["is_retracted"]) == ("PMC77", True)


def test_sections_are_chosen(read):
    assert read(FULL_TEXT, "Tables,results") == [("results", "R"), ("table", "1"), ("table", "2")]
    assert "methods 2" in read.warning
    assert read(FULL_TEXT, "references", "notes") == [("notes", "N"), ("references", "J 1999")]
    assert {"F", "K", "S"} < {text for _, text in read(FULL_TEXT, "all")}
    assert "--sections" not in read.warning
    assert {section for section, _ in read(FULL_TEXT, "default,table,-sub-article,-body")} == {
        *("title", "abstract", "caption", "table", "acknowledgements")
    }
    assert {section for section, _ in read(FULL_TEXT, "body")} == {"methods", "results", "body"}
    with pytest.raises(ValueError, match="no 'resluts'.*results"):
        Selection.parse(["resluts"])


LABELLED = [
    *[("background", "BACKGROUND:"), ("background", "It is rare.")],
    *[("results", "RESULTS:"), ("results", "It binds.")],
]
INDEXED = pubmed(
    """<PubmedArticle><MedlineCitation><PMID Version="2">5</PMID><Article><Journal><JournalIssue>
    <PubDate><MedlineDate>1998 Dec-1999 Jan</MedlineDate></PubDate></JournalIssue></Journal><Abstract>
    <AbstractText Label="BACKGROUND">It is rare.</AbstractText><AbstractText Label="METHODS"/>
    <AbstractText Label="RESULTS: " NlmCategory="RESULTS">It binds.</AbstractText></Abstract>
    <PublicationTypeList><PublicationType>Review</PublicationType></PublicationTypeList></Article>
    <CommentsCorrectionsList><CommentsCorrections RefType="RetractionIn"><PMID>9</PMID>
    </CommentsCorrections></CommentsCorrectionsList><MeshHeadingList><MeshHeading>
    <DescriptorName>Gout</DescriptorName><QualifierName>therapy</QualifierName></MeshHeading>
    </MeshHeadingList><OtherAbstract Type="PIP"><AbstractText Label=" ">: More.</AbstractText>
    </OtherAbstract><OtherAbstract Type="Publisher" Language="fre"><AbstractText>Plus.</AbstractText>
    </OtherAbstract></MedlineCitation></PubmedArticle>"""
)
AS_MEDLINE = """PMID- 5.2
DP  - 1998 Dec-1999 Jan
AB  - BACKGROUND: It is rare. METHODS: RESULTS: It binds. CONCLUSIONS:
PT  - Review
RIN - J. 2000. PMID: 9
MH  - *Gout/therapy
OAB - More.
OAB - Publisher: Plus.
OABL- fre
"""


@pytest.mark.parametrize("content", [INDEXED, AS_MEDLINE], ids=["xml", "medline"])
def test_a_citation_keeps_its_abstracts_and_its_indexing(read, content):
    assert read(content) == [*LABELLED, ("abstract", "More.")]
    assert "(translation 1)" in read.warning
    assert read.record.fields == {
        **{"id": "5.2", "journal": None, "year": 1998, "doi": None, "pmid": "5", "pmcid": None},
        **{"publication_types": ["Review"], "mesh_headings": ["Gout"], "is_retracted": True},
    }
    assert read(content, "abstract") == [*LABELLED, ("abstract", "More.")]
    assert read(content, "results,translation") == [*LABELLED[2:], ("translation", "Plus.")]


@pytest.mark.parametrize("record", ["BookDocument", "MedlineCitation"])
def test_sets_of_bare_records(read, record):
    title = "<ArticleTitle>Gout</ArticleTitle>"
    assert read(f"<{record}Set><{record}><PMID>2</PMID>{title}</{record}></{record}Set>") == [
        ("title", "Gout")
    ]


def test_the_labels_of_a_pubtator_abstract_divide_it(read):
    content = "4|t|A title\n4|a|BACKGROUND: It is rare. RESULTS: It binds.\n"
    assert read(content, "title,results") == [
        ("title", "A title"),
        ("results", "RESULTS: It binds."),
    ]


def full_text_bioc(front="<infon key='article-id_pmc'>77</infon><infon key='year'>2020</infon>"):
    passages = [
        (f"{front}<infon key='type'>front</infon>", "TITLE", "On gout"),
        ("<infon key='type'>table</infon>", "TABLE", "Ana\tsold the boat ."),
        ("<infon key='type'>ref</infon>", "REF", "Ana sold a car ."),
    ]
    inner = "".join(
        f"<passage>{infons}<infon key='section_type'>{kind}</infon><offset>{100 * i}</offset>"
        f"<text>{text}</text></passage>"
        for i, (infons, kind, text) in enumerate(passages)
    )
    return f"<collection><source>PMC</source><document><id>77</id>{inner}</document></collection>"


def test_a_full_text_in_bioc(read):
    assert [section for section, _ in read(full_text_bioc())] == ["title", "table", "references"]
    assert read.record.fields.items() >= {"id": "PMC77", "pmid": None, "year": 2020}.items()
    assert read(full_text_bioc(""), "-table") == [
        ("title", "On gout"),
        ("references", "Ana sold a car ."),
    ]
    assert (read.record.fields["id"], read.record.passages[1].offset) == ("PMC77", 200)
    read(full_text_bioc("<infon key='article-id_pmid'>5</infon>"))
    assert (read.record.fields["id"], read.record.fields["pmcid"]) == ("5", "PMC77")


def test_the_deepest_nesting_that_is_allowed_is_read(read):
    assert read(jats("<sec>" * 240 + "<p>A</p>" + "</sec>" * 240)) == [("body", "A")]
    assert read(jats(f"<p>{math('<mrow>' * 240 + '{x}' + '</mrow>' * 240)}</p>")) == [("body", "x")]
