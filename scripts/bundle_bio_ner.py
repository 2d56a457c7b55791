"""Round and calibrate a pipeline trained with configs/bio_ner.cfg, and write it for `bio_ner`."""

import json
from pathlib import Path

import spacy
import typer

from spacy_srl_ner.formats.corpus import Corpus
from spacy_srl_ner.ready.bio_ner import FACTORIES, SETTINGS_FILE


def main(model: Path, dev: Path, output: Path) -> None:
    nlp = spacy.load(model)
    for name in FACTORIES:
        nlp.get_pipe(name).quantise()
    examples = list(Corpus(dev, gold="entities")(nlp))
    for name in FACTORIES:
        pipe = nlp.get_pipe(name)
        if name != "term_boundary":
            pipe.calibrate(examples)
        list(pipe.pipe(example.predicted for example in examples))
        pipe.to_disk(output / name)
    settings = json.dumps({"term_boundary": nlp.get_pipe("term_boundary").settings}, indent=2)
    (output / SETTINGS_FILE).write_text(settings + "\n", encoding="utf-8")
    size = sum(file.stat().st_size for file in output.rglob("*.npz"))
    print(f"{size / 1e6:.1f} MB; coefficients {nlp.get_pipe('term_labeler').coefficients}")


if __name__ == "__main__":
    typer.run(main)
