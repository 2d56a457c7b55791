"""Pipelines described by short texts such as "srl" and "bio_ner:FOLDER"."""

import re
from collections.abc import Iterable, Sequence
from itertools import count
from pathlib import Path
from typing import NamedTuple, Self

import spacy
from spacy.language import Language

from ..learning.tokens import NEWEST_READING
from ..text.readings import rules_of
from .bundle import ANY_LANGUAGE
from .catalog import find_bundle, is_name
from .tasks import DEFAULT_COMPONENTS, TASKS

_FIRST_WITH_TOKENIZER = 2  # of the readings


class Choice(NamedTuple):
    """A ready-made component with its weights."""

    component: str
    weights: str

    @classmethod
    def parse(cls, text: str) -> Self:
        component, colon, weights = text.partition(":")
        if component not in TASKS:
            raise ValueError(
                f"A ready-made component is {' or '.join(TASKS)}, not '{component}'. "
                "Its weights may follow a colon."
            )
        return cls(component, weights if colon else TASKS[component].default_weights)

    def __str__(self) -> str:
        is_default = self.weights == TASKS[self.component].default_weights
        return self.component if is_default else ":".join(self)


def parse_choices(texts: Iterable[str]) -> list[Choice]:
    """Each choice once, in the order in which they run."""
    chosen, choices = dict.fromkeys(map(Choice.parse, texts)), []
    for task in TASKS.values():
        own = [choice for choice in chosen if choice.component == task.factory]
        if len(own) > 1 and not task.spans_key:
            either = " or ".join(map(str, own))
            raise ValueError(f"A Doc holds one set of {task.layer}, so choose {either}.")
        choices += own
    return choices


def blank_for(choices: Sequence[Choice]) -> Language:
    """An empty pipeline in the language of these weights."""
    langs = {find_bundle(*choice).manifest.lang for choice in choices}
    known = sorted(langs - {ANY_LANGUAGE}) or [ANY_LANGUAGE]
    if len(known) > 1:
        raise ValueError(f"These weights are for different languages: {', '.join(known)}.")
    if known != ["en"]:
        return spacy.blank(known[0])
    # A user's weights keep the tokenizer that they have had, and so their results: spaCy's if all
    # are from before ours, or else the oldest of ours that any of them needs.
    readings = list(map(_reading_of, choices))
    oldest = min(max(min(readings), _FIRST_WITH_TOKENIZER), max(readings))
    tokenizer = {"@tokenizers": rules_of(oldest).tokenizer}
    return spacy.blank("en", config={"nlp": {"tokenizer": tokenizer}})


def _reading_of(choice: Choice) -> int:
    task = TASKS[choice.component]
    if choice.weights in (*task.weights, *task.install_commands):
        return NEWEST_READING
    return max(find_bundle(*choice).reading, _FIRST_WITH_TOKENIZER * is_name(*choice))


def add_choices(nlp: Language, choices: Iterable[Choice]) -> None:
    """Add those that the pipeline lacks. Further entity weights get a span group of their own."""
    for component, weights in choices:
        present = [
            nlp.get_pipe(n) for n in nlp.pipe_names if nlp.get_pipe_meta(n).factory == component
        ]
        if any(pipe.weights == weights for pipe in present):
            continue
        if not present:
            nlp.add_pipe(component, config={"weights": weights})
        elif spans_key := TASKS[component].spans_key:
            stem = re.sub(r"\W+", "_", Path(weights).name)
            taken = {pipe.spans_key for pipe in present}
            keys = (f"{spans_key}_{stem}" + f"_{i}" * (i > 1) for i in count(1))
            key = next(key for key in keys if key not in taken)
            name = component + key.removeprefix(spans_key)
            nlp.add_pipe(component, name, config={"weights": weights, "spans_key": key})
        else:
            raise ValueError(
                f"The pipeline already has {component}, with the weights '{present[0].weights}'."
            )


def load(*pipes: str) -> Language:
    """A blank pipeline with these ready-made components, by default `srl` and `bio_ner`.

    pipes: Each is a component's name, which a colon and the name or folder of its weights may
        follow, as in "bio_ner:pubmed".

    English gets spacy_srl_ner.Tokenizer.v2. The first `bio_ner` writes doc.spans["bio"], and a
    further one doc.spans["bio_NAME"], after its weights.
    """
    choices = parse_choices(pipes or DEFAULT_COMPONENTS)
    nlp = blank_for(choices)
    add_choices(nlp, choices)
    return nlp
