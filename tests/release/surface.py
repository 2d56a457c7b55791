"""The names, arguments, defaults and flags that programs may rely on, as a set of lines."""

import inspect
import json
from enum import EnumType
from importlib.metadata import distribution
from importlib.util import find_spec
from typing import get_args, get_type_hints

import spacy
import typer
from spacy.tokens import Doc, Span, Token
from spacy.tokens.underscore import Underscore

import spacy_srl_ner
from spacy_srl_ner.allennlp import SrlPredictor
from spacy_srl_ner.cli import app

METHODS = {
    "srl": ["find_verbs"],
    "bio_ner": ["add_rules", "labels", "rules"],
    "term_fst": ["add_rules", "calibrate", "rules"],
    "term_labeler": ["calibrate", "labels", "quantise"],
    "joint_srl": ["calibrate", "labels", "quantise"],
    "predicate_identifier": ["calibrate", "quantise"],
    "word_encoder": ["quantise"],
    "ne_gazetteer": ["add_patterns", "from_disk", "labels"],
}


def signature(name, function):
    yield name
    if not callable(function):
        return
    for place, p in enumerate(inspect.signature(function).parameters.values()):
        where = f"at {place}" if p.kind is p.POSITIONAL_OR_KEYWORD else p.kind.name
        yield f"{name}({p.name}) {where}" + ("" if p.default is p.empty else f" = {p.default!r}")


def members(owner):
    yield from signature(owner.__name__, owner)
    for name in dir(owner):
        if not name.startswith("_") and not hasattr(tuple, name):
            yield from signature(f"{owner.__name__}.{name}", getattr(owner, name))


def python_names():
    for exported in (*(getattr(spacy_srl_ner, n) for n in spacy_srl_ner.__all__), SrlPredictor):
        is_class = inspect.isclass(exported)
        yield from members(exported) if is_class else signature(exported.__name__, exported)
    for owner in (Doc, Span, Token):
        extensions = getattr(Underscore, f"{owner.__name__.lower()}_extensions")
        yield from (f"{owner.__name__}._.{name}" for name in extensions)


def _has_weights(factory):
    return factory not in ("bio_linker", "bio_relations") or find_spec("spacy_srl_ner_linking")


def registry_names():
    nlp = spacy.blank("en")
    for point in distribution("spacy-srl-ner").entry_points:
        yield f"{point.group} {point.name}"
        if point.group == "spacy_factories" and _has_weights(point.name):
            # An option's default may move from the config into the weights, so ask the component.
            needed = {"folder": "frames"} if point.name == "srl_descriptions" else {}
            pipe = nlp.create_pipe(point.name, config=needed)
            for key, value in nlp.get_factory_meta(point.name).default_config.items():
                value = getattr(pipe, key) if key == "threshold" else value
                yield f"{point.name}.{key} = {json.dumps(value, sort_keys=True)}"
            for name in METHODS.get(point.name, ()):
                yield from signature(f"{point.name}.{name}", getattr(type(pipe), name))
            if initialize := getattr(pipe, "initialize", None):
                keys = inspect.signature(initialize).parameters
                yield from (f"{point.name}.initialize({key})" for key in keys)
        elif point.group.startswith("spacy_"):
            yield from signature(point.name, point.load())


def flags():
    for name, command in typer.main.get_command(app).commands.items():
        for option in command.params:
            for flag in (*option.opts, *option.secondary_opts):
                yield f"srl-ner {name} {flag} = {option.default}"
        for key, hint in get_type_hints(command.callback).items():
            for choices in (kind for kind in (hint, *get_args(hint)) if isinstance(kind, EnumType)):
                yield from (f"srl-ner {name} {key} takes {choice}" for choice in choices)


def surface():
    return {*python_names(), *registry_names(), *flags()}
