"""Fit a trained pipeline's scores to held-out data, so that 0.9 means right nine times in ten."""

from pathlib import Path
from typing import Annotated

import spacy
import typer

from spacy_srl_ner.building.writer import calibrate
from spacy_srl_ner.formats.corpora.corpus import read_docs


def main(
    model: Path,
    dev: Path,
    output: Path,
    given: Annotated[str, typer.Option(help="The layers to take from DEV, with commas.")] = "sents",
) -> None:
    nlp = spacy.load(model)
    calibrate(nlp, list(read_docs(dev, nlp.vocab)), given.split(","))
    output.parent.mkdir(parents=True, exist_ok=True)
    nlp.to_disk(output)


if __name__ == "__main__":
    typer.run(main)
