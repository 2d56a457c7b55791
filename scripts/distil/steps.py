"""The training loop of the teacher and of the accurate student."""

import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import srsly
from spacy.language import Language

from spacy_srl_ner.learning.checkpoint import replacing

from .shared import share_steps

_PROGRESS = "progress.json"


def save_at(step: int, nlp: Language, output: Path) -> None:
    with replacing(output) as folder:
        nlp.to_disk(folder)
        srsly.write_json(folder / _PROGRESS, {"step": step})


def saved_step(output: Path) -> int:
    return srsly.read_json(output / _PROGRESS)["step"] if output.exists() else 0


class Step(NamedTuple):
    number: int
    done: float  # the share of the run
    rate: float  # the share of the highest learning rate
    losses: dict[str, float]  # to add to


class Schedule(NamedTuple):
    """The rate rises in a straight line over the share `warm_up` of the steps, and then falls."""

    n_steps: int
    warm_up: float
    steps_per_report: int
    steps_per_checkpoint: int

    def run(
        self,
        learn: Callable[[Step], None],
        checkpoint: Callable[[int], None],
        first: int,
        processes: int,
    ) -> None:
        """Take the steps from `first` on. `checkpoint` gets the number of those that are done."""

        def work(own_steps: Iterator[int], reports: bool) -> None:
            started, losses, saved = time.monotonic(), dict[str, float](), first
            for count, step in enumerate(own_steps, 1):
                done = (step + 1) / (self.n_steps + 1)
                rate = min(done / self.warm_up, (1 - done) / (1 - self.warm_up))
                learn(Step(step, done, rate, losses))
                if reports and count % self.steps_per_report == 0:
                    rounded = {name: round(loss) for name, loss in losses.items()}
                    seconds = time.monotonic() - started
                    print(f"step {step + 1}, {seconds:.0f} s: {rounded}", flush=True)
                    losses.clear()
                if reports and step + 1 >= saved + self.steps_per_checkpoint:
                    checkpoint(saved := step + 1)

        share_steps(work, range(first, self.n_steps), processes)
        checkpoint(self.n_steps)
