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
from spacy_srl_ner.learning.runs import Progress

_LOGGED = ("tag_acc", "dep_las", "srl_predicate_f", "srl_span_f", "spans_bio_f", "spans_names_f")
PASS_OVERRIDES = {"allow_extra_args": True, "ignore_unknown_options": True}


def read_overrides(arguments: list[str]) -> dict[str, Any]:
    return parse_config_overrides(arguments)


def train_quietly(config: Path, overrides: dict[str, Any]) -> Language:
    """The model after the last epoch, without scoring or saving it on the way."""
    overrides = {**overrides, "training.eval_frequency": 10**9}
    nlp = init_nlp(load_config(config, overrides=overrides, interpolate=False))
    return train(nlp, stdout=io.StringIO())[0]


def log_progress(state: Progress) -> None:
    """A line every hundred steps, and the dev scores whenever there are new ones."""
    if state.scores:
        shown = {k: round(100 * v, 2) for k, v in state.scores.items() if k in _LOGGED and v}
        print(f"step {state.step}, {state.seconds:.0f} s: {shown}", flush=True)
    elif state.step % 100 == 0:
        losses = {name: round(loss) for name, loss in state.losses.items()}
        print(
            f"step {state.step}, {state.words} words, {state.seconds:.0f} s: {losses}", flush=True
        )
