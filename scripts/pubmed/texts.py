"""Write Docs of everyday English without entities, and of sentences that name cell lines."""

import random
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

import spacy
import typer
from spacy.language import Language
from spacy.tokens import Doc
from spacy.util import filter_spans

from spacy_srl_ner.annotations.marked_labels import mark_labels
from spacy_srl_ner.formats.corpora.corpus import read_docs, write_docs
from spacy_srl_ner.text.tokenizer import make_tokenizer

from ..distil.sources import ARTICLES, paragraphs
from .corpora import KEY, raw_articles
from .rules import CellLines

_EVERYDAY = {
    "news": 50_000,
    "short": 25_000,
    "speeches": 15_000,
    "fiction": 15_000,
    "travel": 10_000,
}
_WEB_EVERY = 6
_SENTENCE_END = re.compile(r"(?<=[a-z)]{2}\.) (?=[A-Z])|\n")
_SENTENCES_A_NAME = 4  # in one article
_SHORTEST_NAME = 5  # letters: "lead", "iron" and "pain" are everyday words


def up_to(docs: Iterable[Doc], words: int) -> list[Doc]:
    taken = []
    for doc in docs:
        taken.append(doc)
        if (words := words - len(doc)) <= 0:
            break
    return taken


def sentences_of(text: str) -> list[str]:
    """Those of a usual length."""
    return [sentence for sentence in _SENTENCE_END.split(text) if 40 < len(sentence) < 300]


def everyday(nlp: Language, corpora: Path, labelled: Path, web: Path) -> list[Doc]:
    """A paragraph that names a disease or a drug is no counter-example, and is left out."""
    counts = Counter(
        span.text.lower()
        for doc in read_docs(labelled, nlp.vocab)
        for span in doc.spans[KEY]
        if span.label_ in ("disease", "chemical") and len(span.text) >= _SHORTEST_NAME
    )

    def usable(texts: Iterable[str]) -> Iterable[Doc]:
        return (d for d in nlp.pipe(texts) if len(d) and all(counts[t.lower_] < 3 for t in d))

    docs = list(usable(doc.text for doc in list(read_docs(web, nlp.vocab))[::_WEB_EVERY]))
    for source, words in _EVERYDAY.items():
        docs += up_to(usable(paragraphs(corpora, source, random.Random(0))), words)
    for doc in docs:
        doc.spans[KEY] = []
    return docs


def with_cell_lines(nlp: Language, corpora: Path, rule: CellLines) -> Iterator[Doc]:
    """BioRED marks only a hundred cell lines. A Doc is some sentences of an unlabelled article."""
    for source in ARTICLES:
        for article in raw_articles(corpora / "biomedical", source):
            text = "\n".join([*article["abstract"], *article["body"]])
            if not (names := rule.names_in(text)):
                continue
            sentences = sentences_of(text)
            chosen = {
                sentence: None
                for name in sorted(names)
                for sentence in [s for s in sentences if name in s][:_SENTENCES_A_NAME]
            }
            doc = nlp.make_doc(" ".join(chosen))
            if spans := rule.spans_of(doc, names):
                doc.spans[KEY] = filter_spans(spans)
                mark_labels(doc, KEY, [])
                yield doc


def main(corpora: Path, web: Path, data: Path) -> None:
    """Reads DATA/train and DATA/names, and writes DATA/everyday.spacy and DATA/articles.spacy."""
    nlp = spacy.blank("en")
    nlp.tokenizer = make_tokenizer(nlp)
    write_docs(data / "everyday.spacy", everyday(nlp, corpora, data / "train", web))
    write_docs(data / "articles.spacy", with_cell_lines(nlp, corpora, CellLines(data / "names")))


if __name__ == "__main__":
    typer.run(main)
