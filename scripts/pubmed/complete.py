"""Give Docs the classes that their corpora do not mark, as rules or earlier weights find them."""

from collections.abc import Iterable
from pathlib import Path

import spacy
import typer
from spacy.tokens import Doc, Span
from spacy.util import filter_spans

from spacy_srl_ner.annotations.marked_labels import LABELS_ATTR, marked_labels
from spacy_srl_ner.formats.corpus import input_doc, read_docs, write_docs

from .corpora import KEY
from .rules import CellLines, Species

_THRESHOLD = 0.5


def add_unmarked(doc: Doc, found: Iterable[Span]) -> None:
    """Add those that overlap no entity of the Doc's, and are of a class that it does not mark."""
    marked, group = marked_labels(doc, KEY), doc.spans[KEY]
    taken = {i for span in group for i in range(span.start, span.end)}
    group += [
        Span(doc, span.start, span.end, span.label_)
        for span in filter_spans(found)
        if marked is not None and span.label_ not in marked
        if taken.isdisjoint(range(span.start, span.end))
    ]


def main(source: Path, names: Path, output: Path, weights: str | None = None) -> None:
    """Rules add cell lines and species. WEIGHTS add the rest, and the Docs then mark all."""
    nlp, rules = spacy.blank("en"), [CellLines(names), Species(names)]
    if weights:
        nlp.add_pipe("bio_ner", config={"weights": weights, "threshold": _THRESHOLD})
    for file in sorted(source.glob("*.spacy")):
        docs = list(read_docs(file, nlp.vocab))
        for doc, found in zip(docs, nlp.pipe(input_doc(doc, []) for doc in docs), strict=True):
            add_unmarked(doc, [span for rule in rules for span in rule.find(doc)])
            if weights:
                add_unmarked(doc, found.spans[KEY])
                doc.spans[KEY].attrs.pop(LABELS_ATTR, None)
        write_docs(output / file.name, docs)


if __name__ == "__main__":
    typer.run(main)
