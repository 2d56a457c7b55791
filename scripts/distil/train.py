"""Train a student. A rerun goes on from its last checkpoint."""

from pathlib import Path

import typer
from spacy.training.initialize import init_nlp
from thinc.api import Config

from spacy_srl_ner.learning import runs
from spacy_srl_ner.learning.checkpoint import replacing

from ..training import PASS_OVERRIDES, log_progress, read_overrides
from . import hints, optimizer  # noqa: F401  (they register what the configs name)
from .students import FAST, encoder_config, fast_config, host_config, lexicon_config, sparse_config

_SPARSE_STEPS, _HOST_STEPS = 2400, 2200

app = typer.Typer(add_completion=False)


def initialized(config: Config, folder: Path) -> Path:
    if not folder.exists():
        with replacing(folder) as new:
            init_nlp(config).to_disk(new)
    return folder


@app.command(context_settings=PASS_OVERRIDES)
def main(context: typer.Context, name: str, data: Path, training: Path) -> None:
    """NAME is sparse, fast or host. A dense side learns by a loss of its own, so the first two
    share only their labels, and can run side by side once those are made."""
    if name not in ("sparse", "fast", "host"):
        raise typer.BadParameter(f"NAME is sparse, fast or host, not '{name}'.")
    if name == "host":
        config = host_config(data, _HOST_STEPS)
    else:
        lexicons = initialized(lexicon_config(data), training / "lexicons")
        config = sparse_config(data, _SPARSE_STEPS, lexicons)
    if name == "fast":
        encoder = initialized(encoder_config(data, FAST), training / "encoder")
        config = fast_config(data, FAST, encoder, lexicons)
    overrides = read_overrides(context.args)
    runs.train(config, training / name, overrides=overrides, progress=log_progress)


if __name__ == "__main__":
    app()
