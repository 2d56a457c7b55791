import gzip
import json
import random
import tracemalloc

import pytest
import spacy

from spacy_srl_ner.formats.articles.article import Article, Mention, Passage
from spacy_srl_ner.formats.articles.bioc import JSON_FRAME, XML_FRAME
from spacy_srl_ner.formats.articles.docs import MentionTally
from spacy_srl_ner.formats.corpora.kinds import OFFSET_WRITERS, read_corpus
from spacy_srl_ner.formats.records.reader import RecordReader
from spacy_srl_ner.formats.text import FormatError

VOCAB = spacy.blank("en").vocab
MEDLINE = """
PMID- 7
TI  - Velorin binds
      DNA.
AB  - BACKGROUND: It is rare. RESULTS: It binds.

PMID- 8
TI  - Second.
"""
JATS = """<article><front><article-meta><article-id pub-id-type="pmid">9</article-id>
<title-group><article-title>On <italic>Velorin</italic></article-title></title-group>
<abstract><p>It binds.</p></abstract></article-meta></front>
<body><sec><title>Methods</title><p>We looked.</p></sec></body></article>"""


def citation(pmid, title="A title.", abstract="<AbstractText>It binds.</AbstractText>"):
    return (
        f"<PubmedArticle><MedlineCitation><PMID>{pmid}</PMID><Article><ArticleTitle>{title}"
        f"</ArticleTitle><Abstract>{abstract}</Abstract></Article></MedlineCitation></PubmedArticle>\n"
    )


def pubmed(*records, prolog=""):
    return (
        f'<?xml version="1.0"?>{prolog}\n<PubmedArticleSet>\n{"".join(records)}</PubmedArticleSet>'
    )


@pytest.fixture
def read(tmp_path):
    def read(content, name="in.txt", **options):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        found = RecordReader(**options)(tmp_path / name)
        return [
            str(r) if isinstance(r, FormatError) else (r.fields.get("id"), r.text) for r in found
        ]

    return read


@pytest.mark.parametrize("name", ["in.xml", "in.txt", "in"])
def test_pubmed_by_content_with_markup_and_labels(read, name):
    parts = '<AbstractText Label="AIM">See Ca<sup>2+</sup>.</AbstractText><AbstractText Label="END">A &lt; B</AbstractText>'  # noqa: E501
    found = read(pubmed(citation(5, "<i>TP53</i> &alpha;", parts)), name)
    assert found == [("5", "TP53 α\nAIM: See Ca2+.\nEND: A < B")]


def test_books_and_deleted_citations(read, caplog):
    book = (
        "<PubmedBookArticle><BookDocument><PMID>2</PMID><Book><BookTitle>Drugs</BookTitle></Book>"
        "<Abstract><AbstractText>All of them.</AbstractText></Abstract>"
        "</BookDocument></PubmedBookArticle>"
    )
    deleted = "<DeleteCitation><PMID>3</PMID></DeleteCitation>"
    assert read(gzip.compress(pubmed(book, deleted).encode()), "in.xml.gz") == [
        ("2", "Drugs\nAll of them.")
    ]
    assert "deleted 1 citation" in caplog.text


def test_medline_jats_pubtator_and_html(read):
    assert read(MEDLINE) == [
        ("7", "Velorin binds DNA.\nBACKGROUND: It is rare.\nRESULTS: It binds."),
        ("8", "Second."),
    ]
    assert read(JATS, "in.nxml") == [("9", "On Velorin\nIt binds.\nMethods\nWe looked.")]
    assert read("4|t|A title\n4|a|It binds.\n") == [("4", "A title It binds.")]
    page = (
        "<html><script>var a;</script><body><h1>News</h1><p>Ana <b>sold</b> it.</p></body></html>"
    )
    assert read(page, "in.html")[0][1] == "News\nAna sold it."


@pytest.mark.parametrize(
    ("content", "name", "cause"),
    [
        ('<?xml version="1.0"?><rss><item>Hi</item></rss>', "in.txt", "root <rss>"),
        (b"%PDF-1.7\n\x00\x01\x02", "in.pdf", "PDF|binary"),
        ("Just prose.", "in.xml", "not XML"),
    ],
)
def test_other_files_are_refused_by_name(read, content, name, cause):
    (error,) = read(content, name)
    assert name in error and any(word in error for word in cause.split("|"))


def test_an_outside_entity_is_never_read(read, tmp_path):
    (tmp_path / "other.txt").write_text("from outside")
    prolog = (
        f'<!DOCTYPE PubmedArticleSet [<!ENTITY x SYSTEM "{(tmp_path / "other.txt").as_uri()}">]>'
    )
    error, good = read(pubmed(citation(1, "&x;"), citation(2), prolog=prolog), "in.xml")
    assert isinstance(error, str) and "from outside" not in error.replace(
        "Entities from outside", ""
    )
    assert good[0] == "2"


@pytest.mark.parametrize(
    ("title", "cause"),
    [("<i>" * 5000 + "</i>" * 5000, "nested"), ("word " * 100, "characters"), ("<i>", "malformed")],
    ids=["deep", "long", "malformed"],
)
def test_a_bad_record_loses_no_other(read, title, cause):
    first, error, last = read(pubmed(citation(1), citation(2, title), citation(3)), max_chars=200)
    assert (first[0], last[0]) == ("1", "3") and cause in error


def test_memory_stays_flat(tmp_path):
    peaks = []
    for count in (1000, 4000):
        (tmp_path / "in.xml").write_text(
            pubmed(*(citation(i, "Word " * 100) for i in range(count)))
        )
        tracemalloc.start()
        assert sum(1 for _ in RecordReader()(tmp_path / "in.xml")) == count
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.5 * peaks[0]


def random_article(rng, name):
    words = rng.choices(["TP53", "α-actin", "<b>", "a&b", "(x)", "binds", "é", "日本", "𝛽"], k=12)
    title, text = " ".join(words[:4]), " ".join(words)
    passages = [
        Passage(0, len(title), 0, {"type": "title"}),
        Passage(len(title) + 1, len(text), len(title) + 1, {"type": "abstract"}),
    ]
    starts = [len(" ".join([*words[:i], ""])) for i in range(12)]
    chosen = sorted(rng.sample(range(12), 3))
    mentions = [Mention(starts[i], starts[i] + len(words[i]), rng.choice("AB")) for i in chosen]
    return Article(text, passages, {"id": name}, None, mentions)


@pytest.mark.parametrize("format", ["pubtator", "bioc-xml", "bioc-json", "brat"])
@pytest.mark.parametrize("seed", range(8))
def test_entities_come_back_with_their_offsets(tmp_path, format, seed):
    article = random_article(random.Random(seed), "12")
    start, end = {"bioc-xml": XML_FRAME, "bioc-json": JSON_FRAME}.get(format, ("", ""))
    file = tmp_path / ("12.ann" if format == "brat" else "corpus")
    file.write_text(start + OFFSET_WRITERS[format](article) + end, encoding="utf-8")
    (tmp_path / "12.txt").write_text(article.text, encoding="utf-8")
    (doc,) = read_corpus(file, VOCAB)
    assert [(e.start_char, e.end_char, e.label_) for e in doc.ents] == [
        m[:3] for m in article.mentions
    ]
    assert [e.text for e in doc.ents] == [article.text[m.start : m.end] for m in article.mentions]


def test_awkward_entities_are_counted(tmp_path):
    lines = ["1|t|antiTNF alpha binds", "1|a|It does."]
    lines += [
        f"1\t{cells}\tGene" for cells in ("4\t13\tTNF alpha", "8\t13\talpha", "14\t19\tother")
    ]
    (tmp_path / "in.pubtator").write_text("\n".join(lines) + "\n")
    tally = MentionTally()
    (doc,) = read_corpus(tmp_path / "in.pubtator", VOCAB, tally=tally)
    assert [e.text for e in doc.ents] == ["TNF alpha"] and len(doc.spans["bio"]) == 2
    assert sorted(fault.split()[0] for fault in tally.counts) == ["cut", "disagree", "overlap"]


@pytest.mark.parametrize("orient", ["columns", "index", "records", "split", "table"])
def test_every_layout_of_pandas(read, orient):
    rows = [{"id": "a", "text": "One."}, {"id": "b", "text": "Two."}]
    layouts = {
        "columns": {key: {str(i): row[key] for i, row in enumerate(rows)} for key in rows[0]},
        "index": {str(i): row for i, row in enumerate(rows)},
        "records": rows,
        "split": {
            "columns": ["id", "text"],
            "index": [0, 1],
            "data": [[*r.values()] for r in rows],
        },
        "table": {"schema": {}, "data": rows},
    }
    assert read(json.dumps(layouts[orient]), "in.json") == [("a", "One."), ("b", "Two.")]


def test_real_samples(corpora):
    files = [f for f in (corpora / "biomedical" / "samples").glob("*/*") if f.is_file()]
    assert len(files) >= 12
    for file in files:
        records = list(RecordReader()(file))
        assert records and not any(isinstance(record, FormatError) for record in records), file
        assert not any(mark in r.text for r in records for mark in ("</", "|t|", "PMID- ")), file


@pytest.mark.parametrize("name", ["export.xlsx", "export.parquet"])
def test_a_failed_export_is_no_empty_text(tmp_path, name):
    (tmp_path / name).touch()
    assert [type(found) for found in RecordReader()(tmp_path / name)] == [FormatError]
