"""Train the accurate student, on several cores at once. A rerun goes on from its last checkpoint.

Only its transformer and its dense heads learn. The labels and sparse tables are the fast weights'.
"""

import time
from collections.abc import Iterator
from pathlib import Path

import spacy
import srsly
import typer
from spacy.language import Language
from spacy.training import Example
from spacy.training.initialize import init_nlp
from spacy.util import fix_random_seed, registry, resolve_dot_names
from spacy.vocab import Vocab
from thinc.api import Adam

from spacy_srl_ner.formats.corpus import read_docs
from spacy_srl_ner.learning.checkpoint import replacing
from spacy_srl_ner.ready.catalog import find_bundle

from . import hints, torch_encoder  # noqa: F401  (they register what the config names)
from .shared import share_steps, share_weights
from .slim import write_slim
from .students import ACCURATE, ENCODER, MATCHER, PARTS, accurate_config
from .train_teacher import dev_score

_PRETRAINED, _DEPTH, _UNITS = "sentence-transformers/all-MiniLM-L12-v2", 8, 1024
_WARM_UP = 0.04
_STEPS_PER_CHECKPOINT = 500
_DEV_EVERY = 4
_PROGRESS = "progress.json"


def new_student(data: Path, weights: str, transformer: Path) -> Language:
    if not transformer.exists():
        sample = list(read_docs(data / "texts" / "prose" / "000.spacy", Vocab()))
        with replacing(transformer) as folder:
            write_slim(_PRETRAINED, _DEPTH, _UNITS, sample, folder)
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
    if output.exists():
        nlp, first = spacy.load(output), srsly.read_json(output / _PROGRESS)["step"]
    else:
        nlp, first = new_student(data, weights, training / "transformer"), 0
    dev = list(read_docs(data / "ewt" / "dev.spacy", nlp.vocab))[::_DEV_EVERY]

    def checkpoint(step: int) -> None:
        with replacing(output) as folder:
            nlp.to_disk(folder)
            srsly.write_json(folder / _PROGRESS, {"step": step})
        print(f"step {step}, span F1 on a sample of dev: {100 * dev_score(nlp, dev):.1f}")

    def work(own_steps: Iterator[int], reports: bool) -> None:
        optimizer = Adam(beta2=0.98, L2=0.01, use_averages=False)
        started, losses, saved, stream = time.monotonic(), dict[str, float](), first, None
        for count, step in enumerate(own_steps, 1):
            stream = stream or batches(nlp, seed=step)  # no other process has taken this step
            done = (step + 1) / (steps + 1)
            optimizer.learn_rate = ACCURATE.rate * min(done / _WARM_UP, (1 - done) / (1 - _WARM_UP))
            nlp.update(next(stream), drop=ACCURATE.dropout, sgd=optimizer, losses=losses)
            if reports and count % 50 == 0:
                rounded = {name: round(loss) for name, loss in losses.items()}
                print(f"step {step + 1}, {time.monotonic() - started:.0f} s: {rounded}", flush=True)
                losses.clear()
            if reports and step + 1 >= saved + _STEPS_PER_CHECKPOINT:
                checkpoint(saved := step + 1)

    heads = [nlp.get_pipe(MATCHER).model, *(nlp.get_pipe(part).dense for part in PARTS)]
    share_weights(nlp.get_pipe(ENCODER).network, heads)
    share_steps(work, range(first, steps), processes)
    checkpoint(steps)


if __name__ == "__main__":
    typer.run(main)
