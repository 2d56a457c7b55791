"""Give Docs the classes that their corpora do not mark, as rules find them."""

import random
import shutil
from collections.abc import Iterable
from pathlib import Path

import spacy
import typer
from spacy.tokens import Doc, Span, SpanGroup
from spacy.util import filter_spans

from spacy_srl_ner.annotations.marked_labels import marked_labels
from spacy_srl_ner.formats.corpora.corpus import read_docs, write_docs

from .corpora import KEY
from .rules import CellLines, Mutants, Species, Variants
from .sentences import pattern_docs
from .swap import Names, swapped_docs


def add_unmarked(doc: Doc, found: Iterable[Span], missed: Iterable[Span] = ()) -> None:
    """Add those `found` of a class that the Doc does not mark, and those `missed` of any, where
    they overlap none of its entities.

    A cell line replaces what is marked inside it, as DrugProt's chemical "MDA" in "MDA-MB-231"."""
    marked, group = marked_labels(doc, KEY), doc.spans[KEY]
    spans = list(group)
    unmarked = [span for span in found if marked is not None and span.label_ not in marked]
    for new in filter_spans([*unmarked, *missed]):
        touched = [old for old in spans if old.start < new.end and new.start < old.end]
        are_parts = all(
            new.start <= o.start and o.end <= new.end and len(o) < len(new) for o in touched
        )
        if not touched or (are_parts and new.label_ == "cell_line"):
            spans = [*(old for old in spans if old not in touched), new]
    doc.spans[KEY] = SpanGroup(doc, name=KEY, attrs=group.attrs, spans=spans)


def main(data: Path, output: Path) -> None:
    """Write the corpora with what rules find, swapped copies, patterns and the other texts."""
    nlp, names = spacy.blank("en"), data / "names"
    rules, mutants = (CellLines(names), Species(names), Variants(names)), Mutants(names)
    corpora = [*sorted(data.glob("train/*.spacy")), data / "articles.spacy"]
    for file in corpora:
        docs = list(read_docs(file, nlp.vocab))
        for doc in docs:
            add_unmarked(doc, [s for rule in rules for s in rule.find(doc)], mutants.find(doc))
        write_docs(output / file.name, docs)
    rng, completed = random.Random(0), [output / file.name for file in corpora]
    lists = Names(names, rng)
    write_docs(output / "swapped.spacy", swapped_docs(nlp, completed, lists, rng))
    write_docs(output / "patterns.spacy", pattern_docs(nlp, lists, rng))
    for name in "everyday", "full_texts":
        shutil.copy(data / f"{name}.spacy", output)


if __name__ == "__main__":
    typer.run(main)
