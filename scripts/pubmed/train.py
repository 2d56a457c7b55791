"""Train a config as `spacy train` does. A rerun goes on from its last checkpoint."""

from pathlib import Path

import typer

from spacy_srl_ner.learning import runs

from ..training import PASS_OVERRIDES, log_progress, read_overrides

app = typer.Typer(add_completion=False)


@app.command(context_settings=PASS_OVERRIDES)
def main(context: typer.Context, config: Path, output: Path) -> None:
    runs.train(config, output, overrides=read_overrides(context.args), progress=log_progress)


if __name__ == "__main__":
    app()
