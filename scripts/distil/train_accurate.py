"""Train the accurate student, on several cores at once. A rerun goes on from its last checkpoint.

Only its transformer and its dense heads learn. The labels and sparse tables are the fast weights'.
"""

from collections.abc import Iterator
from pathlib import Path

import spacy
import typer
from spacy.language import Language
from spacy.training import Example
from spacy.training.initialize import init_nlp
from spacy.util import fix_random_seed, registry, resolve_dot_names
from spacy.vocab import Vocab
from thinc.api import Adam

from spacy_srl_ner.formats.corpora.corpus import read_docs
from spacy_srl_ner.learning.checkpoint import replacing
from spacy_srl_ner.ready.catalog import find_bundle

from ..pretrained import MINILM
from ..scores import dev_score
from . import hints, torch_encoder  # noqa: F401  (they register what the config names)
from .shared import share_weights
from .slim import write_slim
from .steps import Schedule, Step, save_at, saved_step
from .students import ACCURATE, ENCODER, MATCHER, PARTS, accurate_config

_DEPTH, _UNITS = 8, 1024
_WARM_UP = 0.04
_STEPS_PER_REPORT, _STEPS_PER_CHECKPOINT = 50, 500
_DEV_EVERY = 4


def new_student(data: Path, weights: str, transformer: Path) -> Language:
    if not transformer.exists():
        sample = list(read_docs(data / "texts" / "prose" / "000.spacy", Vocab()))
        with replacing(transformer) as folder:
            write_slim(MINILM.folder(), _DEPTH, _UNITS, sample, folder)
    return init_nlp(accurate_config(data, find_bundle("srl", weights).folder, transformer))


def batches(nlp: Language, seed: int) -> Iterator[list[Example]]:
    config = nlp.config.interpolate()
    (corpus,) = resolve_dot_names(config, ["corpora.train"])
    batcher = registry.resolve({"batcher": config["training"]["batcher"]})["batcher"]
    fix_random_seed(seed)
    while True:
        yield from batcher(corpus(nlp))


def main(
    data: Path,
    training: Path,
    weights: str = typer.Option("fast", help="The bundle that lends its sparse tables."),
    steps: int = ACCURATE.steps,
    processes: int = typer.Option(1, help="How many cores train at once."),
) -> None:
    output = training / "accurate" / "model-last"
    first = saved_step(output)
    nlp = spacy.load(output) if first else new_student(data, weights, training / "transformer")
    dev = list(read_docs(data / "ewt" / "dev.spacy", nlp.vocab))[::_DEV_EVERY]

    def checkpoint(step: int) -> None:
        save_at(step, nlp, output)
        print(f"step {step}, span F1 on a sample of dev: {100 * dev_score(nlp, dev):.1f}")

    optimizer = Adam(beta2=0.98, L2=0.01, use_averages=False)
    stream: Iterator[list[Example]] | None = None

    def take(step: Step) -> None:
        nonlocal stream
        stream = stream or batches(nlp, seed=step.number)  # no other process has taken this step
        optimizer.learn_rate = ACCURATE.rate * step.rate
        nlp.update(next(stream), drop=ACCURATE.dropout, sgd=optimizer, losses=step.losses)

    heads = [nlp.get_pipe(MATCHER).model, *(nlp.get_pipe(part).dense for part in PARTS)]
    share_weights(nlp.get_pipe(ENCODER).network, heads)
    schedule = Schedule(steps, _WARM_UP, _STEPS_PER_REPORT, _STEPS_PER_CHECKPOINT)
    schedule.run(take, checkpoint, first, processes)


if __name__ == "__main__":
    typer.run(main)
