"""Train a student. A rerun goes on from its last checkpoint."""

from pathlib import Path

import typer
from spacy.training.initialize import init_nlp

from spacy_srl_ner.learning import runs
from spacy_srl_ner.learning.checkpoint import replacing

from ..training import PASS_OVERRIDES, log_progress, read_overrides
from . import hints  # noqa: F401  (registers what the configs name)
from .students import FAST, dense_config, host_config, sparse_config

_SPARSE_STEPS, _HOST_STEPS = 1400, 2200

app = typer.Typer(add_completion=False)


@app.command(context_settings=PASS_OVERRIDES)
def main(context: typer.Context, name: str, data: Path, training: Path) -> None:
    """NAME is sparse, fast or host. A dense side learns by a loss of its own, so the first two
    share only their labels, and can run side by side once those are made."""
    start = training / "start"
    if name != "host" and not start.exists():
        with replacing(start) as folder:
            init_nlp(sparse_config(data, _SPARSE_STEPS, None)).to_disk(folder)
    if name == "sparse":
        config = sparse_config(data, _SPARSE_STEPS, start)
    elif name == "host":
        config = host_config(data, _HOST_STEPS)
    elif name == "fast":
        config = dense_config(data, FAST, start)
    else:
        raise typer.BadParameter(f"NAME is sparse, fast or host, not '{name}'.")
    overrides = read_overrides(context.args)
    runs.train(config, training / name, overrides=overrides, progress=log_progress)


if __name__ == "__main__":
    app()
