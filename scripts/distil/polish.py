"""Train the sparse and the fast student a little more. A rerun goes on from its last checkpoint."""

from pathlib import Path

import typer

from spacy_srl_ner.learning import runs

from ..training import log_progress
from . import hints  # noqa: F401  (registers what the configs name)
from .students import polish_config

_STEPS = {"sparse": 1500, "fast": 1400}


def main(name: str, data: Path, training: Path, output: Path) -> None:
    """NAME is sparse or fast. OUTPUT is laid out as TRAINING is."""
    config = polish_config(data, _STEPS[name], training / name / "model-last")
    runs.train(config, output / name, progress=log_progress)


if __name__ == "__main__":
    typer.run(main)
