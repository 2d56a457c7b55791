"""Give Docs the classes that their corpora do not mark, as rules or earlier weights find them."""

import shutil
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
from .swap import write_swapped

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


def main(data: Path, output: Path, weights: str | None = None) -> None:
    """Write a training set: the corpora with the cell lines and species that rules find, swapped
    copies, and everyday text. WEIGHTS add the other classes, and label the articles."""
    nlp, rules = spacy.blank("en"), [CellLines(data / "names"), Species(data / "names")]
    corpora, articles = (sorted(data.glob(f"{name}/*.spacy")) for name in ("train", "articles"))
    if weights:
        nlp.add_pipe("bio_ner", config={"weights": weights, "threshold": _THRESHOLD})
    for file in corpora + articles * bool(weights):
        docs = list(read_docs(file, nlp.vocab))
        for doc, found in zip(docs, nlp.pipe(input_doc(doc, []) for doc in docs), strict=True):
            add_unmarked(doc, [span for rule in rules for span in rule.find(doc)])
            if weights:
                add_unmarked(doc, found.spans[KEY])
                del doc.spans[KEY].attrs[LABELS_ATTR]
        write_docs(output / file.name, docs)
    write_swapped(
        [output / file.name for file in corpora], data / "names", output / "swapped.spacy"
    )
    shutil.copy(data / "everyday.spacy", output)


if __name__ == "__main__":
    typer.run(main)
