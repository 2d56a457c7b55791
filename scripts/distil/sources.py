"""The paragraphs that are labelled, and how many words each source gives."""

import random
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import lxml.html
import srsly

from spacy_srl_ner.wikipedia import markup
from spacy_srl_ner.wikipedia.pages import page_files

from ..pubmed.corpora import raw_articles


class Quota(NamedTuple):
    """Words. The students read those of prose/ more often than those of more/."""

    stressed: int
    rest: int


# All that the teacher and the students read, by path among the corpora.
CORPORA = [
    "propbank-release",
    "UD_English-EWT",
    "propbank-frames",
    "masc",
    "names",
    "coreference",
    "prose",
    "wikipedia",
    "biomedical/raw",
]
_ALL = 10**8
QUOTAS = {
    "news": Quota(280_000, _ALL),
    "wikinews": Quota(_ALL, 0),
    "short": Quota(40_000, _ALL),
    "speeches": Quota(60_000, _ALL),
    "government": Quota(50_000, 500_000),
    "nonfiction": Quota(40_000, _ALL),
    "travel": Quota(40_000, 450_000),
    "fiction": Quota(40_000, 750_000),
    "science": Quota(10_000, 150_000),
    "wikipedia": Quota(50_000, _ALL),
    "elife": Quota(25_000, 350_000),
    "pmc_trials": Quota(20_000, 200_000),
}
# The corpora of names, whose own labels stand.
NAMED_QUOTAS = {
    "gum": Quota(0, _ALL),
    "re_docred": Quota(0, 300_000),
    "crossner": Quota(0, 150_000),
    "few_nerd": Quota(0, 500_000),
    "btc": Quota(0, 60_000),
    "wnut17": Quota(0, 50_000),
}
ARTICLES = ("elife", "pmc_trials")


def paragraphs(corpora: Path, source: str, rng: random.Random) -> list[str]:
    """All the source's paragraphs, shuffled, those that matter most first."""
    if source in ARTICLES:
        # Users mostly mine titles and abstracts.
        groups = _article_parts(corpora / "biomedical", source)
    elif source == "wikipedia":
        groups = [list(_wikipedia(corpora / "wikipedia" / "pages"))]
    elif source == "wikinews":
        files = sorted((corpora / "coreference" / "commercial" / "tne").glob("*.jsonl"))
        texts = (record["text"] for file in files for record in srsly.read_jsonl(file))
        groups = [[line for text in texts for line in text.split("\n")]]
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
