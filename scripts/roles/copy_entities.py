"""Give Docs the entities that another copy of the same Docs has."""

from pathlib import Path

import spacy
import typer

from spacy_srl_ner.formats.corpora.corpus import TOKEN_LAYERS, read_docs, write_docs


def main(source: Path, with_entities: Path, output: Path) -> None:
    vocab, attributes = spacy.blank("en").vocab, TOKEN_LAYERS["ents"]
    docs = list(read_docs(source, vocab))
    for doc, other in zip(docs, read_docs(with_entities, vocab), strict=True):
        doc.from_array(attributes, other.to_array(attributes))
    write_docs(output, docs)


if __name__ == "__main__":
    typer.run(main)
