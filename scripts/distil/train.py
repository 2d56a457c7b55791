"""Train a student. A rerun goes on from its last checkpoint."""

from pathlib import Path

import typer
from spacy.training.initialize import init_nlp

from spacy_srl_ner.learning import runs

from ..training import PASS_OVERRIDES, log_progress, read_overrides
from . import hints  # noqa: F401  (registers what the configs name)
from .students import STUDENTS, dense_config, host_config, sparse_config

_SPARSE_STEPS, _HOST_STEPS = 1400, 900

app = typer.Typer(add_completion=False)


@app.command(context_settings=PASS_OVERRIDES)
def main(context: typer.Context, name: str, data: Path, training: Path) -> None:
    """NAME is sparse, then fast or accurate, which share its tables; or host."""
    if name == "sparse":
        start = training / "start"
        if not start.exists():
            training.mkdir(parents=True, exist_ok=True)
            init_nlp(sparse_config(data, _SPARSE_STEPS, None)).to_disk(start)
        config = sparse_config(data, _SPARSE_STEPS, start)
    elif name == "host":
        config = host_config(data, _HOST_STEPS)
    else:
        if name == "accurate":
            from . import torch_encoder  # noqa: F401
        config = dense_config(data, STUDENTS[name], training / "sparse" / "model-last")
    overrides = read_overrides(context.args)
    runs.train(config, training / name, overrides=overrides, progress=log_progress)


if __name__ == "__main__":
    app()
