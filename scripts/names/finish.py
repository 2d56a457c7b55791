"""Turn the trained name tagger into the bundle of general_ner."""

from pathlib import Path

import spacy
import typer

from spacy_srl_ner.building.writer import borrow_encoder
from spacy_srl_ner.cli.bundle import finish_bundle
from spacy_srl_ner.formats.corpora.corpus import read_docs
from spacy_srl_ner.ready.tasks import ROLES

from ..distil.finish import LICENCE, inputs, thinned

_SETTINGS = {"components.name_tagger.dense.weight": 0.6}  # chosen on dev


def main(corpora: Path, start: Path, trained: Path, dev: Path, output: Path) -> None:
    nlp = thinned(spacy.load(trained, config=_SETTINGS))
    docs = list(read_docs(dev, nlp.vocab))
    finish_bundle(nlp, docs, output, LICENCE, narrow=True, inputs=inputs(corpora, start))
    borrow_encoder(output, ROLES.default_weights)


if __name__ == "__main__":
    typer.run(main)
