"""`spacy train` from inside a script."""

import io
from pathlib import Path
from typing import Any

from spacy.cli._util import parse_config_overrides
from spacy.language import Language
from spacy.training.initialize import init_nlp
from spacy.training.loop import train
from spacy.util import load_config

# For a Typer command that passes the rest of its arguments on, as `spacy train` does.
PASS_OVERRIDES = {"allow_extra_args": True, "ignore_unknown_options": True}


def read_overrides(arguments: list[str]) -> dict[str, Any]:
    return parse_config_overrides(arguments)


def train_quietly(config: Path, overrides: dict[str, Any]) -> Language:
    """The model after the last epoch, without scoring or saving it on the way."""
    overrides = {**overrides, "training.eval_frequency": 10**9}
    nlp = init_nlp(load_config(config, overrides=overrides, interpolate=False))
    return train(nlp, stdout=io.StringIO())[0]
