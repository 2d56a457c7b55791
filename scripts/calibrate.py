"""Fit a trained pipeline's scores to held-out data, so that 0.9 means right nine times in ten."""

from pathlib import Path
from typing import Annotated

import spacy
import typer

from spacy_srl_ner.formats.corpus import Corpus


def main(
    model: Path,
    dev: Path,
    output: Path,
    given: Annotated[str, typer.Option(help="The layers to take from DEV, with commas.")] = "sents",
) -> None:
    nlp = spacy.load(model)
    examples = list(Corpus(dev, gold="frames", given=given.split(","))(nlp))
    for name, component in nlp.pipeline:
        if hasattr(component, "calibrate"):
            component.calibrate(examples)
            print(name, component.calibration)
        else:
            list(component.pipe(example.predicted for example in examples))
    output.parent.mkdir(parents=True, exist_ok=True)
    nlp.to_disk(output)


if __name__ == "__main__":
    typer.run(main)
