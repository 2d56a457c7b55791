"""Turn the trained name tagger into the bundle of general_ner."""

from pathlib import Path

import spacy
import typer

from spacy_srl_ner.building.writer import borrow_encoder
from spacy_srl_ner.cli.bundle import finish_bundle
from spacy_srl_ner.formats.corpora.corpus import read_docs
from spacy_srl_ner.ready.tasks import ROLES

from ..corpora.fetch import hashes
from ..distil.finish import LICENCE, thinned
from ..pretrained import NEWS_NAMES, ROBERTA

# All that the teacher and the tagger read, by path among the corpora.
_READ = """UD_English-EWT propbank-frames prose wikipedia coreference names/few-nerd names/re-docred
    names/crossner names/btc names/wnut17 names/multiner names/uner-ewt/en_ewt-ud-dev.iob2"""
_SETTINGS = {"components.name_tagger.dense.weight": 0.6}  # chosen on dev


def main(corpora: Path, trained: Path, dev: Path, output: Path) -> None:
    nlp = thinned(spacy.load(trained, config=_SETTINGS))
    inputs = hashes(corpora, _READ.split()) | dict([ROBERTA, NEWS_NAMES])
    docs = list(read_docs(dev, nlp.vocab))
    finish_bundle(nlp, docs, output, LICENCE, narrow=True, inputs=inputs)
    borrow_encoder(output, ROLES.default_weights)


if __name__ == "__main__":
    typer.run(main)
