"""Train the bundled weights of `coreference`, and write them in place."""

from pathlib import Path

import typer

from spacy_srl_ner.building import coreference
from spacy_srl_ner.building.writer import borrow_encoder
from spacy_srl_ner.cli.bundle import score_bundle
from spacy_srl_ner.ready.tasks import ROLES

from ..corpora.fetch import hashes
from . import corpora as read
from .descriptions import with_descriptions

_LICENCE = "CC BY-SA 4.0"
_EPOCHS = 5


def main(corpora: Path, output: Path) -> None:
    folder = corpora / "coreference" / "commercial"
    nlp, ranker = coreference.upstream(), coreference.new_ranker()
    news = [doc for split in ("dev", "test") for doc in read.tne(nlp, folder, split)]
    # Each with the times that an epoch reads it.
    sources = [
        (read.ontogum(nlp, folder, "train"), 2),
        (read.litbank(nlp, folder), 1),
        (news, 1),
        (with_descriptions(nlp, news), 4),
        (read.gap(nlp, folder, "development"), 2),
    ]
    lessons = [
        lesson
        for docs, times in sources
        for lesson in list(coreference.read_lessons(nlp, ranker, docs)) * times
    ]
    coreference.fit(ranker, lessons, _EPOCHS)
    ranker.quantise()
    dev = list(read.ontogum(nlp, folder, "dev"))
    ranker.calibrate_on(list(coreference.read_lessons(nlp, ranker, dev)))
    manifest = coreference.write_ranker(ranker, output, _LICENCE, hashes(corpora, ["coreference"]))
    score_bundle(output, manifest, dev)
    borrow_encoder(output, ROLES.default_weights)


if __name__ == "__main__":
    typer.run(main)
