"""The paragraphs that the teacher labels, and how many words each source gives."""

import random
from collections.abc import Iterator
from pathlib import Path

import lxml.html
import srsly

from spacy_srl_ner.wikipedia import markup
from spacy_srl_ner.wikipedia.pages import page_files

from ..pubmed.corpora import raw_articles

# News and short sentences are taken whole.
QUOTAS = {
    "news": 450_000,
    "short": 350_000,
    "speeches": 430_000,
    "government": 240_000,
    "nonfiction": 130_000,
    "travel": 110_000,
    "fiction": 230_000,
    "science": 160_000,
    "wikipedia": 420_000,
    "elife": 420_000,
    "pmc_trials": 220_000,
}
_ARTICLES = ("elife", "pmc_trials")


def paragraphs(corpora: Path, source: str, rng: random.Random) -> list[str]:
    """All the source's paragraphs, shuffled, those that matter most first."""
    if source in _ARTICLES:
        # Users mostly mine titles and abstracts.
        groups = _article_parts(corpora / "biomedical", source)
    elif source == "wikipedia":
        groups = [list(_wikipedia(corpora / "wikipedia" / "pages"))]
    else:
        records = srsly.read_jsonl(corpora / "prose" / f"{source}.jsonl")
        groups = [[text for record in records for text in record["text"].split("\n\n")]]
    return [text for group in groups for text in rng.sample(group, len(group))]


def _article_parts(folder: Path, name: str) -> list[list[str]]:
    articles = raw_articles(folder, name)
    return [
        [text for article in articles for text in (article["title"], *article["abstract"])],
        [text for article in articles for text in article["body"]],
    ]


def _wikipedia(pages: Path) -> Iterator[str]:
    parser = lxml.html.HTMLParser(encoding="utf-8", remove_comments=True, remove_pis=True)
    for file in page_files(pages):
        body = markup.article_body(lxml.html.document_fromstring(file.read_bytes(), parser))
        for paragraph in body.xpath(".//p[not(ancestor::table)]"):
            yield markup.tidy(paragraph.text_content())
