"""`srl-ner train --task coreference`, whose network is small enough to need no checkpoints."""

from collections.abc import Callable
from pathlib import Path

from ..building.recipes import Data
from ..formats.corpora.corpus import read_docs
from .bundle import score_bundle
from .reporting import say


def train_coreference(
    data: Data,
    epochs: int | None,
    output: Path,
    licence: str | None,
    report: Callable[[int, int], None],
) -> None:
    from ..building import coreference

    if data.lang != "en":
        raise ValueError(
            "Coreference reads English trees, so it cannot be trained on this language."
        )
    nlp, ranker = coreference.upstream(), coreference.new_ranker()
    lessons = list(coreference.read_lessons(nlp, ranker, read_docs(data.train, nlp.vocab)))
    coreference.fit(ranker, lessons, epochs, report)
    dev = list(read_docs(data.dev, nlp.vocab))
    ranker.quantise()
    try:
        ranker.calibrate_on(list(coreference.read_lessons(nlp, ranker, dev)))
    except ValueError as error:
        say(f"The pronouns' scores stay rough. {error}")
    score_bundle(output, coreference.write_ranker(ranker, output, licence, {}), dev)
