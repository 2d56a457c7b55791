"""Train a student. A rerun goes on from its last checkpoint."""

from pathlib import Path

import typer
from spacy.training.initialize import init_nlp
from thinc.api import Config

from spacy_srl_ner.learning import runs
from spacy_srl_ner.learning.checkpoint import replacing

from ..training import PASS_OVERRIDES, log_progress, read_overrides
from . import hints, optimizer  # noqa: F401  (they register what the configs name)
from .students import encoder_config, fast_config, host_config, sparse_config

_SPARSE_STEPS, _HOST_STEPS = 2400, 2200

app = typer.Typer(add_completion=False)


def initialized(config: Config, folder: Path) -> Path:
    if not folder.exists():
        with replacing(folder) as new:
            init_nlp(config).to_disk(new)
    return folder


@app.command(context_settings=PASS_OVERRIDES)
def main(
    context: typer.Context,
    name: str,
    data: Path,
    training: Path,
    start: Path,
    names: bool = typer.Option(True, help="Whether the fast encoder learns names too."),
) -> None:
    """NAME is sparse, fast or host. The first two go on from the bundle START. A dense side learns
    by a loss of its own, so they can run side by side."""
    if name == "host":
        config = host_config(data, _HOST_STEPS)
    elif name == "sparse":
        config = sparse_config(data, _SPARSE_STEPS, start)
    elif name == "fast":
        encoder = initialized(encoder_config(data, start), training / "encoder")
        config = fast_config(data, encoder, start, learns_names=names)
    else:
        raise typer.BadParameter(f"NAME is sparse, fast or host, not '{name}'.")
    overrides = read_overrides(context.args)
    runs.train(config, training / name, overrides=overrides, progress=log_progress)


if __name__ == "__main__":
    app()
