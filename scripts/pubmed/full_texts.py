"""Label sentences of full texts by what a teacher knows from the rest of their articles.

A model learns nothing from the labels that it would give anyway, and learns its own misses. So a
sentence is kept only if the whole article shows a name that the sentence alone did not, and all
that the teacher leaves unmarked is unknown.
"""

import random
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import typer
from spacy.language import Language
from spacy.tokens import Doc

import spacy_srl_ner
from spacy_srl_ner.annotations.marked_labels import BY_MODEL_ATTR, mark_labels
from spacy_srl_ner.formats.corpora.corpus import write_docs

from ..distil.sources import ARTICLES
from .corpora import KEY, raw_articles
from .texts import sentences_of, up_to

_WORDS = 160_000
_SURE = 0.8
_SENTENCES_A_NAME = 2  # in one article


def _sure_entities(doc: Doc, start: int, end: int) -> list[tuple[int, int, str]]:
    """Those between these characters, with offsets from the first."""
    return [
        (span.start_char - start, span.end_char - start, span.label_)
        for span in doc.spans[KEY]
        if start <= span.start_char and span.end_char <= end and span._.confidence >= _SURE
    ]


def hard_sentences(teacher: Language, text: str) -> Iterator[Doc]:
    whole, uses, start = teacher(text), Counter[str](), 0
    for alone in teacher.pipe(sentences_of(text)):
        start = text.index(alone.text, start)
        sure = _sure_entities(whole, start, start + len(alone.text))
        found = {(span.start_char, span.end_char, span.label_) for span in alone.spans[KEY]}
        missed = [alone.text[place[0] : place[1]] for place in sure if place not in found]
        if any(uses[name] < _SENTENCES_A_NAME for name in missed):
            uses.update(missed)
            doc = teacher.make_doc(alone.text)
            doc.spans[KEY] = [span for place in sure if (span := doc.char_span(*place))]
            yield doc


def labelled_articles(teacher: Language, corpora: Path) -> Iterator[Doc]:
    articles = [a for source in ARTICLES for a in raw_articles(corpora / "biomedical", source)]
    for article in random.Random(0).sample(articles, len(articles)):
        text = "\n\n".join([article["title"], *article["abstract"], *article["body"]])
        if sentences := list(hard_sentences(teacher, text)):
            doc = Doc.from_docs(sentences)
            mark_labels(doc, KEY, [])
            doc.spans[KEY].attrs[BY_MODEL_ATTR] = True
            yield doc


def main(weights: Path, corpora: Path, output: Path) -> None:
    teacher = spacy_srl_ner.load(f"bio_ner:{weights}")
    write_docs(output, up_to(labelled_articles(teacher, corpora), _WORDS))


if __name__ == "__main__":
    typer.run(main)
