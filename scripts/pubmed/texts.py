"""Write Docs of everyday English without entities, as counter-examples."""

import random
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

import spacy
import typer
from spacy.language import Language
from spacy.tokens import Doc

from spacy_srl_ner.formats.corpus import read_docs, write_docs
from spacy_srl_ner.text.tokenizer import make_tokenizer

from ..distil.sources import paragraphs
from .corpora import KEY

_EVERYDAY = {
    "news": 50_000,
    "short": 25_000,
    "speeches": 15_000,
    "fiction": 15_000,
    "travel": 10_000,
}
_WEB_EVERY = 6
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


def main(corpora: Path, web: Path, data: Path) -> None:
    """Reads DATA/train, and writes DATA/everyday.spacy."""
    nlp = spacy.blank("en")
    nlp.tokenizer = make_tokenizer(nlp)
    write_docs(data / "everyday.spacy", everyday(nlp, corpora, data / "train", web))


if __name__ == "__main__":
    typer.run(main)
