"""Write Docs of everyday English without entities, and paragraphs of articles without labels."""

import random
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

import spacy
import typer
from spacy.language import Language
from spacy.tokens import Doc

from spacy_srl_ner.annotations.marked_labels import BY_MODEL_ATTR, mark_labels
from spacy_srl_ner.formats.corpus import read_docs, write_docs
from spacy_srl_ner.text.tokenizer import make_tokenizer

from ..distil.sources import paragraphs
from .corpora import KEY, raw_articles

_EVERYDAY = {
    "news": 50_000,
    "short": 25_000,
    "speeches": 15_000,
    "fiction": 15_000,
    "travel": 10_000,
}
_WEB_EVERY = 6
_ARTICLE_WORDS = {"elife": 500_000, "pmc_trials": 300_000}
_SHORTEST_NAME = 5  # letters: "lead", "iron" and "pain" are everyday words


def _up_to(docs: Iterable[Doc], words: int) -> list[Doc]:
    taken = []
    for doc in docs:
        taken.append(doc)
        if (words := words - len(doc)) <= 0:
            break
    return taken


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
        docs += _up_to(usable(paragraphs(corpora, source, random.Random(0))), words)
    for doc in docs:
        doc.spans[KEY] = []
    return docs


def articles(nlp: Language, corpora: Path, name: str) -> list[Doc]:
    """A third is abstracts, and the rest paragraphs of any section, methods included."""
    found = raw_articles(corpora / "biomedical", name)
    body = [text for article in found for text in article["body"] if len(text) > 200]
    random.Random(0).shuffle(body)
    abstracts = [" ".join([f"{a['title']}.", *a["abstract"]]) for a in found]
    third = _ARTICLE_WORDS[name] // 3
    docs = _up_to(nlp.pipe(abstracts), third) + _up_to(nlp.pipe(body), 2 * third)
    for doc in docs:
        mark_labels(doc, KEY, [])
        doc.spans[KEY].attrs[BY_MODEL_ATTR] = True
    return docs


def main(corpora: Path, web: Path, data: Path) -> None:
    """Reads DATA/train, and writes DATA/everyday.spacy and DATA/articles."""
    nlp = spacy.blank("en")
    nlp.tokenizer = make_tokenizer(nlp)
    write_docs(data / "everyday.spacy", everyday(nlp, corpora, data / "train", web))
    for name in _ARTICLE_WORDS:
        write_docs(data / "articles" / f"{name}.spacy", articles(nlp, corpora, name))


if __name__ == "__main__":
    typer.run(main)
