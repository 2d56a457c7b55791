"""Put the teacher in 8 bits, with its transformer on ONNX Runtime, and score it."""

from pathlib import Path

import spacy
import typer

from spacy_srl_ner.formats.corpora.corpus import read_docs
from spacy_srl_ner.learning.checkpoint import replacing

from ..scores import dev_score, name_score
from . import torch_encoder  # noqa: F401  (it registers what the config names)
from .students import ENCODER


def main(teacher: Path, data: Path, output: Path) -> None:
    if output.exists():
        return
    nlp = spacy.load(teacher)
    sample = list(read_docs(data / "texts" / "prose" / "000.spacy", nlp.vocab))
    exported = nlp.get_pipe(ENCODER).exported(nlp, sample)
    for _, part in exported.pipeline[1:]:
        part.quantise()
    with replacing(output) as folder:
        exported.to_disk(folder)
    roles, names = (list(read_docs(data / n / "dev.spacy", nlp.vocab)) for n in ("ewt", "names"))
    scores = 100 * dev_score(exported, roles), 100 * name_score(exported, names)
    print("on dev: roles {:.1f}, names {:.1f}".format(*scores))


if __name__ == "__main__":
    typer.run(main)
