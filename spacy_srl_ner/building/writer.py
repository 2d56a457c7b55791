"""A trained pipeline turned into a bundle: quantised, calibrated and written."""

import logging
import shutil
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import spacy
from spacy.language import Language
from spacy.pipeline import Tok2Vec
from spacy.tokens import Doc
from spacy.training import Example

from ..annotations.storage import is_partial, read_frames
from ..formats.corpora.corpus import input_doc
from ..ready.bundle import (
    MANIFEST_FILE,
    ONNX_ENCODER,
    Bundle,
    Manifest,
    hash_encoder,
    open_bundle,
    read_manifest,
)
from ..ready.tasks import ENCODER, NAMES, REFERENTS, ROLE_PARTS, ROLES, SYNTAX_PARTS, TAGGER, TASKS
from ..syntax.schemes import host_scheme_problem

STAGING = ".unfinished"  # not a tempfile folder, which can hang where Windows denies writing
_LEFT_OUT = ("sentencizer",)  # the tagger finds sentences, and the entity models need none

_logger = logging.getLogger("spacy_srl_ner")


def find_parts(nlp: Language) -> tuple[str, dict[str, str]]:
    """The ready-made component that the pipeline is for, and the name of each of its parts.

    Raises unless a bundle of these would do what the pipeline does.
    """
    factories = {name: nlp.get_pipe_meta(name).factory for name in nlp.pipe_names}
    required = {kind: task.required_parts for kind, task in TASKS.items() if task.parts}
    kinds = [kind for kind, parts in required.items() if {*parts} <= {*factories.values()}]
    if len(kinds) != 1:
        wanted = ", or else ".join(" and ".join(parts) for parts in required.values())
        raise ValueError(f"A bundle needs {wanted}. This pipeline has {nlp.pipe_names}.")
    names: dict[str, str] = {}
    for name, factory in factories.items():
        is_encoder = isinstance(nlp.get_pipe(name), Tok2Vec) or factory == ONNX_ENCODER
        part = ENCODER if is_encoder else factory
        if part in names:
            raise ValueError(f"A bundle has one {part}, not both '{names[part]}' and '{name}'.")
        if part in (ENCODER, *TASKS[kinds[0]].parts):
            names[part] = name
        elif factory not in _LEFT_OUT:
            raise ValueError(
                f"A bundle for {kinds[0]} cannot hold '{name}' ({factory}). Use the pipeline as it "
                "is, with spacy.load or --model."
            )
    if kinds[0] == ROLES.factory and len(names.keys() & SYNTAX_PARTS) == 1:
        raise ValueError(f"A bundle needs both {' and '.join(SYNTAX_PARTS)}, or neither.")
    _check_vectors(nlp, names)
    return kinds[0], names


def _check_vectors(nlp: Language, names: Mapping[str, str]) -> None:
    for name in names.values():
        layers = list(pipe.model.walk()) if hasattr(pipe := nlp.get_pipe(name), "model") else []
        has_torch = any(layer.shims for layer in layers)
        if has_torch or any(layer.name == "static_vectors" for layer in layers):
            source = "another framework's weights" if has_torch else "the pipeline's word vectors"
            raise ValueError(
                f"'{name}' reads {source}, which a bundle cannot hold. Use the pipeline as it is, "
                "with spacy.load or --model."
            )


def given_layers(component: str, parts: Mapping[str, Any]) -> list[str]:
    """What the dev Docs give a bundle of these parts, when it is calibrated and scored."""
    if component != ROLES.factory:
        return ["sents"] * (component in (NAMES.factory, REFERENTS.factory))
    return ["sents"] if SYNTAX_PARTS[0] in parts else ["tags", "parse", "ents"]


def calibrate(nlp: Language, gold: Sequence[Doc], given: Sequence[str]) -> None:
    """Fit each component's scores to held-out Docs, on what those before it make of them."""
    examples = [Example(input_doc(doc, given), doc) for doc in gold if len(doc)]
    for name, component in nlp.pipeline:
        factory = nlp.get_pipe_meta(name).factory
        # Only a Doc with all its predicates marked can show that a word is none.
        can_tell = factory != ROLE_PARTS[0] or not all(map(is_partial, gold))
        if hasattr(component, "calibrate") and can_tell:
            try:
                component.calibrate(examples)
            except ValueError as error:
                _logger.warning("The scores of '%s' stay rough. %s", name, error)
        list(component.pipe(example.predicted for example in examples))


def write_bundle(nlp: Language, dev: Sequence[Doc], folder: Path, licence: str | None) -> Manifest:
    """Quantise and calibrate the pipeline in place, and write it. The Docs share its Vocab.

    A bundle that is in the folder is replaced. Other files there, such as a model card, stay.
    """
    check_folder(folder)
    component, names = find_parts(nlp)
    given = given_layers(component, names)
    if "parse" in given:
        _check_host_scheme(dev)
    pipes = {part: nlp.get_pipe(name) for part, name in names.items()}
    for pipe in pipes.values():
        if hasattr(pipe, "quantise"):
            pipe.quantise()
    calibrate(nlp, dev, given)
    configs = nlp.config.interpolate()["components"]
    labeler = pipes[TASKS[component].required_parts[-1]]
    rules = pipes["term_fst"].user.rules if "term_fst" in pipes else ()
    manifest = Manifest(
        component=component,
        lang=nlp.lang or "xx",
        labels=sorted({*labeler.labels, *(label for r in rules for *_, label in r.entities)}),
        parts={part: dict(configs[name]) for part, name in names.items()},
        threshold=getattr(labeler, "threshold", None),
        licence=licence,
    )
    staging = folder / STAGING
    shutil.rmtree(staging, ignore_errors=True)
    staging.mkdir(parents=True)
    try:
        for part, pipe in pipes.items():
            pipe.to_disk(staging / part, exclude=["vocab"])
        for old in stored_parts(folder):
            shutil.rmtree(old)
        for part in pipes:
            (staging / part).rename(folder / part)
    finally:
        shutil.rmtree(staging, ignore_errors=True)
    manifest = replace(manifest, encoder_hash=hash_encoder(folder))
    manifest.write(folder)
    return manifest


def write_encoder(bundle: Bundle, folder: Path) -> dict[str, Any]:
    """Write a pipeline of the bundle's encoder and tagger, for a head to be trained on, frozen.
    Returns their blocks for that run's config."""
    parts = {part: bundle.manifest.parts[part] for part in (ENCODER, TAGGER)}
    nlp = spacy.blank(bundle.manifest.lang)
    for part, config in parts.items():
        own = {key: value for key, value in config.items() if key != "factory"}
        nlp.add_pipe(config["factory"], part, config=own).from_disk(bundle.folder_of(part))
    folder.mkdir(parents=True, exist_ok=True)
    nlp.to_disk(folder)
    return {part: {"source": str(folder)} for part in parts}


def borrow_encoder(folder: Path, lender: str) -> None:
    """Drop a head's copies of the encoder and the tagger of our role weights of this name."""
    manifest, own = read_manifest(folder), open_bundle(ROLES.weights[lender])
    if manifest.encoder_hash != own.encoder_hash:
        raise ValueError(f"{folder} has another encoder than the '{lender}' weights.")
    for part in (ENCODER, TAGGER):
        shutil.rmtree(folder / part, ignore_errors=True)
    replace(manifest, lender=lender).write(folder)


def check_folder(folder: Path) -> None:
    """Raise if a bundle there would replace something that is no bundle."""
    if folder.is_file():
        raise ValueError(f"{folder} is a file, and a bundle needs a folder.")
    if not (folder / MANIFEST_FILE).exists() and (taken := next(stored_parts(folder), None)):
        raise ValueError(f"{folder} is no bundle, and has a '{taken.name}'. Choose another folder.")


def stored_parts(folder: Path) -> Iterator[Path]:
    parts = dict.fromkeys([ENCODER, *(part for task in TASKS.values() for part in task.parts)])
    return (folder / part for part in parts if (folder / part).exists())


def _check_host_scheme(dev: Sequence[Doc]) -> None:
    for doc in filter(read_frames, dev):
        if problem := host_scheme_problem(doc):
            raise ValueError(
                "Without chain_tagger and graph_parser, a bundle reads the parse of an "
                f"en_core_web_* pipeline. The dev data must have that too, but {problem}."
            )
