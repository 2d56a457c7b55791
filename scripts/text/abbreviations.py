"""Score the long forms of abbreviations against the pairs that entity corpora imply.

A pair is two mentions of one concept, the second in brackets straight after the first, of which one
is a short form. That takes in some synonyms, such as "serotonin (5-HT)", which no letters explain.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import spacy
import typer
from spacy.tokens import Doc

from spacy_srl_ner.formats.articles.article import Article, Mention, Source
from spacy_srl_ner.formats.articles.pubtator import read_pubtator
from spacy_srl_ner.learning.tokens import NEWEST_READING
from spacy_srl_ner.ner.names.abbreviations import find_definitions
from spacy_srl_ner.ner.pieces import Pieces
from spacy_srl_ner.text.tokenizer import make_tokenizer

from ..tables import table

FILES = {
    "dev": {
        "BioRED": "biored/Train.PubTator",
        "BC5CDR": "bc5cdr/BC5CDR_TrainDev.PubTator",
        "NCBI disease": "ncbi_disease/NCBItrainset_corpus.txt",
        "NLM-Gene": "nlm_gene/NLMgene_Train.PubTator",
    },
    "test": {
        "BioRED": "biored/Test.PubTator",
        "BC5CDR": "bc5cdr/BC5CDR_Test.PubTator",
        "NCBI disease": "ncbi_disease/NCBItestset_corpus.txt",
        "NLM-Gene": "nlm_gene/NLMgene_Test.PubTator",
    },
}
_OPENER, _CLOSER = re.compile(r" *[(\[] *"), re.compile(r" *[)\],;]")
_SHORT_FORM = re.compile(r"(?=.+[A-Z\d])\S{2,10}")
_SCHWARTZ_HEARST = 2  # the reading whose features use that method

# Each text's long forms, by where their short forms start.
Found = dict[int, str]
Finder = Callable[[Sequence[str]], Iterable[Found]]


class Scores(NamedTuple):
    pairs: int
    precision: float  # of the long forms given to the pairs' short forms, the exactly right ones
    recall: float


def gold_pairs(article: Article) -> Iterator[tuple[Mention, Mention]]:
    """Each short form with its long form."""
    text = article.text
    for first, second in pairwise(sorted(article.mentions)):
        is_same = first.concept == second.concept and first.concept.strip("-1")
        is_aside = _OPENER.fullmatch(text, first.end, second.start) and _CLOSER.match(
            text, second.end
        )
        short, long = sorted((first, second), key=lambda mention: mention.end - mention.start)
        is_short = _SHORT_FORM.fullmatch(text[short.start : short.end])
        if is_same and is_aside and is_short and long.end - long.start > 1.5 * len(is_short[0]):
            yield short, long


def read_corpus(file: Path) -> list[Article]:
    source = Source(str(file), iter([file.read_text(encoding="utf-8")]))
    return [article for article in read_pubtator(source, "") if isinstance(article, Article)]


def finder(reading: int = NEWEST_READING) -> Finder:
    tokenizer = make_tokenizer(spacy.blank("en"))

    def in_doc(doc: Doc) -> Found:
        pieces = Pieces([doc], reading=reading)
        defined = find_definitions(pieces)
        shorts = pieces.token_of[defined.short_starts].tolist()
        texts = map(pieces.spelling, defined.long_starts.tolist(), defined.long_ends.tolist())
        return {doc[short].idx: text for short, text in zip(shorts, texts, strict=True)}

    return lambda texts: map(in_doc, map(tokenizer, texts))


def score(articles: Sequence[Article], find: Finder) -> Scores:
    given = [
        (found.get(short.start), article.text[long.start : long.end])
        for article, found in zip(articles, find([a.text for a in articles]), strict=True)
        for short, long in gold_pairs(article)
    ]
    right = sum(ours == gold for ours, gold in given)
    return Scores(
        len(given), right / sum(ours is not None for ours, _ in given), right / len(given)
    )


def main(corpora: Path, split: str = "dev") -> None:
    rows, finders = [], [finder(_SCHWARTZ_HEARST), finder()]
    for name, file in FILES[split].items():
        articles = read_corpus(corpora / "biomedical" / file)
        scores = [score(articles, find) for find in finders]
        shares = (f"{100 * share:.1f}" for s in scores for share in (s.precision, s.recall))
        rows.append([name, str(scores[0].pairs), *shares])
    print(
        table(["", "pairs", "Schwartz-Hearst P", "its R", "our P", "our R"], rows, "abbreviations")
    )


if __name__ == "__main__":
    typer.run(main)
