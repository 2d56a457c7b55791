"""Replace the phrase trees of DocBins by a trained phrase_parser's k best, and keep the rest."""

from pathlib import Path

import spacy
import typer

from spacy_srl_ner.formats.corpora.corpus import read_docs, write_docs


def main(model: Path, files: list[Path]) -> None:
    """FILES are pairs of a source and its output."""
    nlp = spacy.load(model, config={"components.phrase_parser.overwrite": True})
    for source, output in zip(files[::2], files[1::2], strict=True):
        write_docs(output, list(nlp.pipe(read_docs(source, nlp.vocab))))


if __name__ == "__main__":
    typer.run(main)
