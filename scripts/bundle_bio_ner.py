"""Round and calibrate a pipeline trained with configs/bio_ner.cfg, and write it for `bio_ner`."""

import json
from pathlib import Path

import spacy
import typer

from spacy_srl_ner.formats.corpus import Corpus
from spacy_srl_ner.learning.archive import quantise
from spacy_srl_ner.ready.bio_ner import FACTORIES, SETTINGS_FILE

# Steps up to each table's largest weight. The network is small, and stays exact.
LEVELS = {
    "term_boundary": {"terms": 64, "tags": 32, "embeddings": 32},
    "term_labeler": {"labels": 64},
}


def main(model: Path, dev: Path, output: Path) -> None:
    nlp = spacy.load(model)
    for name, tables in LEVELS.items():
        pipe = nlp.get_pipe(name)
        for table, levels in tables.items():
            pipe.set_weights(table, quantise(pipe.weights(table), levels))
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
