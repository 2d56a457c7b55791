"""A training run that reports its progress and resumes, made of the parts of `spacy train`."""

import gc
import json
import random
import shutil
import time
from collections.abc import Callable, Iterator, Mapping
from itertools import count, islice
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from spacy.language import DEFAULT_CONFIG, Language
from spacy.schemas import ConfigSchemaTraining
from spacy.training import Example, loop
from spacy.training.initialize import init_nlp
from spacy.util import (
    load_config,
    load_config_from_str,
    registry,
    resolve_dot_names,
)
from thinc.api import Config, fix_random_seed

from . import checkpoint
from .checkpoint import Place

CHECKPOINT = "checkpoint"
_MAY_CHANGE = ("max_steps", "max_epochs", "patience", "eval_frequency")  # when a run resumes


class Progress(NamedTuple):
    """Where a run stands after an update. The counts include all that came before it resumed."""

    step: int
    max_steps: int  # 0 where epochs or patience end the run
    epoch: int  # from 0
    words: int
    seconds: float
    losses: dict[str, float]  # by component, since the last evaluation
    score: float | None  # the weighted dev score, if this step was evaluated
    scores: dict[str, Any] | None


def train(
    config: Config | str | Path,
    output: str | Path,
    *,
    overrides: Mapping[str, Any] | None = None,
    progress: Callable[[Progress], object] | None = None,
    resume: bool = True,
    checkpoint_seconds: float = 300.0,
) -> Language:
    """Train a config's pipeline, and return it as it is after the last step.

    config: A Config, or its file.
    output: The folder that gets `model-best` and `model-last`, as under `spacy train`. They are
        scored after every `eval_frequency` steps and at the end.
    overrides: Settings by dotted name, such as {"paths.train": "data/train"}.
    progress: Called with a `Progress` after each step, and once more at the end.
    resume: Go on from the output's `checkpoint`, to the weights that an unbroken run gives.
    checkpoint_seconds: How often to write that. A finished run removes it.
    """
    text = config.to_str(interpolate=False) if isinstance(config, Config) else None
    changes = {k: str(v) if isinstance(v, Path) else v for k, v in (overrides or {}).items()}
    if text is None:
        config = load_config(config, overrides=changes, interpolate=False)
    else:
        config = load_config_from_str(text, overrides=changes, interpolate=False)
    run = _Run(config, Path(output), resume)
    gc.freeze()  # or each full collection searches all of spaCy and the lexicons again
    try:
        run.finish(progress or (lambda _: None), checkpoint_seconds)
    finally:
        gc.unfreeze()
    return run.nlp


class _Run:
    def __init__(self, config: Config, output: Path, resume: bool):
        self.output, settings = output, _fixed_settings(config)
        place = checkpoint.read_place(output / CHECKPOINT) if resume else None
        if place and (changed := _differences(place.settings, settings)):
            raise ValueError(
                f"{output / CHECKPOINT} is from a run with other settings for {changed}. Use those "
                "to resume it. To start anew, delete it or train into another folder."
            )
        self.nlp = checkpoint.load_pipeline(output / CHECKPOINT) if place else init_nlp(config)
        filled = DEFAULT_CONFIG.merge(config)
        # The pipeline's own config has its components' default weights too.
        filled["training"]["score_weights"] = self.nlp.config["training"]["score_weights"]
        self.config = filled.interpolate()
        self.training = registry.resolve(self.config["training"], schema=ConfigSchemaTraining)
        self.optimizer = self.training["optimizer"]
        if place:
            checkpoint.restore(output / CHECKPOINT, self.nlp, self.optimizer)
            self.nlp.config["training"] = filled["training"]
            for _ in range(place.step):
                self.optimizer.step_schedules()
        else:
            seed = self.training["seed"]
            place = Place(random.getrandbits(32) if seed is None else seed, settings)
            checkpoint.remove(output / CHECKPOINT)
            loop.clean_output_dir(output)
        self.place = place
        names = [self.training["train_corpus"], self.training["dev_corpus"]]
        self.corpus, dev = resolve_dot_names(self.config, names)
        self.evaluate = loop.create_evaluation_callback(
            self.nlp, dev, self.training["score_weights"]
        )

    def finish(self, report: Callable[[Progress], object], checkpoint_seconds: float) -> None:
        place, training, losses, is_scored = self.place, self.training, {}, False
        saved_at = time.monotonic()
        began = saved_at - place.seconds
        for batch, info, _ in self._updates():
            place.step += 1
            place.words += sum(map(len, batch))
            place.seconds, losses = time.monotonic() - began, info["losses"]
            is_scored = place.step % training["eval_frequency"] == 0
            progress = self._progress(losses, is_scored)
            if is_scored:
                losses.clear()
            if time.monotonic() - saved_at >= checkpoint_seconds:
                checkpoint.save(self.output / CHECKPOINT, self.nlp, self.optimizer, place)
                saved_at = time.monotonic()
            report(progress)
        if not is_scored:
            report(self._progress(losses, True))
        if self.optimizer.averages:
            self.nlp.from_disk(self.output / loop.DIR_MODEL_LAST)
        checkpoint.remove(self.output / CHECKPOINT)

    def _updates(self) -> Iterator[tuple[list[Example], dict[str, Any], Any]]:
        """spaCy's loop, less its scoring and stopping, which would count from 0 on resuming."""
        training, place = self.training, self.place
        dropout, before_update = training["dropout"], training["before_update"]
        if not isinstance(dropout, float):
            dropout = islice(dropout, place.step, None)
        return loop.train_while_improving(
            self.nlp,
            self.optimizer,
            self._batches(),
            lambda: (0.0, {}),
            dropout=dropout,
            accumulate_gradient=training["accumulate_gradient"],
            exclude=training["frozen_components"],
            annotating_components=training["annotating_components"],
            before_update=before_update
            and (lambda nlp, where: before_update(nlp, {**where, "step": place.step})),
            eval_frequency=2**62,
            patience=0,
            max_steps=0,
        )

    def _batches(self) -> Iterator[tuple[int, list[Example]]]:
        """The batches still to come. Those of this epoch that are done are drawn again, unused."""
        place, max_epochs = self.place, self.training["max_epochs"]
        done = place.epoch, place.step_in_epoch
        # A batcher whose size follows a schedule has to see the earlier epochs too.
        is_scheduled = "@schedules" in json.dumps(self.config["training"]["batcher"])
        first = 0 if is_scheduled else place.epoch
        is_streamed = max_epochs == -1 or getattr(self.corpus, "is_streamed", False)
        self._seed()
        listed = None if is_streamed else list(self.corpus(self.nlp))
        for epoch in range(first, max_epochs) if max_epochs > 0 else count(first):
            self._seed(epoch, 0)
            examples = (
                self.corpus(self.nlp) if listed is None else random.sample(listed, len(listed))
            )
            step = 0
            for step, batch in enumerate(self.training["batcher"](examples), 1):
                if (epoch, step) > done:
                    if self._is_over():
                        return
                    place.epoch, place.step_in_epoch = epoch, step
                    yield epoch, batch
                self._seed(epoch, step)
            if not step:
                raise ValueError("The training corpus gives no Examples.")

    def _seed(self, *position: int) -> None:
        """Random numbers follow from the place in the run alone, so no generator is saved."""
        sequence = np.random.SeedSequence(self.place.seed, spawn_key=position)
        fix_random_seed(int(sequence.generate_state(1)[0]))

    def _is_over(self) -> bool:
        place, training = self.place, self.training
        last_scored = place.step - place.step % training["eval_frequency"]
        is_stuck = place.best_score is not None and (
            0 < training["patience"] <= last_scored - place.best_step
        )
        return is_stuck or 0 < training["max_steps"] <= place.step

    def _progress(self, losses: Mapping[str, float], is_scored: bool) -> Progress:
        place, losses = self.place, {name: float(loss) for name, loss in losses.items()}
        score, scores = self._score_and_save(losses) if is_scored else (None, None)
        steps = place.step, self.training["max_steps"]
        return Progress(*steps, place.epoch, place.words, place.seconds, losses, score, scores)

    def _score_and_save(self, losses: dict[str, float]) -> tuple[float, dict[str, Any]]:
        nlp, place, last = self.nlp, self.place, self.output / loop.DIR_MODEL_LAST
        before_to_disk = loop.create_before_to_disk_callback(self.training["before_to_disk"])
        with nlp.use_params(self.optimizer.averages):
            score, scores = self.evaluate()
            loop.update_meta(self.training, nlp, {"other_scores": scores, "losses": losses})
            with checkpoint.replacing(last) as new:
                before_to_disk(nlp).to_disk(new)
        if place.best_score is None or score >= place.best_score:
            with checkpoint.replacing(self.output / loop.DIR_MODEL_BEST) as new:
                shutil.copytree(last, new, dirs_exist_ok=True)
        if place.best_score is None or score > place.best_score:
            place.best_score, place.best_step = float(score), place.step
        return float(score), scores


def _fixed_settings(config: Config) -> dict[str, Any]:
    """The config as plain data, less what only says when to score and to stop."""
    settings = json.loads(json.dumps(config))
    for key in _MAY_CHANGE:
        settings.get("training", {}).pop(key, None)
    return settings


def _differences(one: Any, other: Any, path: str = "") -> list[str]:
    if not (isinstance(one, dict) and isinstance(other, dict)):
        return [] if one == other else [path.removeprefix(".")]
    keys = sorted({*one, *other})
    return [name for k in keys for name in _differences(one.get(k), other.get(k), f"{path}.{k}")]
