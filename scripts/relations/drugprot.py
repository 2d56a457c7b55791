"""DrugProt with its own 13 types, as files for `srl-ner train --task relations`."""

from pathlib import Path

import spacy
import typer

from spacy_srl_ner.formats.corpora.corpus import write_docs

from .corpora import as_docs, drugprot, for_training


def main(corpora: Path, output: Path) -> None:
    vocab = spacy.blank("en").vocab
    training = for_training(corpora, drugprot(corpora, "training"))
    write_docs(output / "train.spacy", as_docs(vocab, training))
    write_docs(output / "dev.spacy", as_docs(vocab, drugprot(corpora, "development")))


if __name__ == "__main__":
    typer.run(main)
