"""The pipeline that the options describe."""

import hashlib
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any, Self

import spacy
from spacy.language import Language

from ..formats.records.name_tables import read_name_table
from ..ready.bundle import MANIFEST_FILE
from ..ready.catalog import find_bundle, is_name
from ..ready.pipelines import Choice, add_choices, blank_for, parse_choices
from ..ready.tasks import DEFAULT_COMPONENTS, PURPOSES, TASKS
from ..statements import unknown_label


@dataclass(frozen=True)
class Pipeline:
    """Small enough to send with every task, so that each worker loads the pipeline for itself."""

    model: str | None
    pipes: tuple[Choice, ...]
    frames: str | None = None
    names: str | None = None  # the file of a `name_table`

    @classmethod
    def from_options(
        cls,
        model: str | None,
        pipes: Sequence[str] | None,
        frames: Path | None = None,
        names: Path | None = None,
    ) -> Self:
        if names:
            read_name_table(names)  # so that a fault is one message, and not one from each worker
        # A worker may have another working directory.
        if model and Path(model).exists():
            model = str(Path(model).resolve())
        choices = tuple(
            choice
            if is_name(*choice)
            else choice._replace(weights=str(find_bundle(*choice).folder))
            for choice in parse_choices(pipes or (() if model else DEFAULT_COMPONENTS))
        )
        return cls(
            model, choices, *(str(path.resolve()) if path else None for path in (frames, names))
        )

    @property
    def may_have_groups(self) -> bool:
        """Whether several sets of weights may find entities. A model can have one of its own."""
        chosen = [choice for choice in self.pipes if TASKS[choice.component].spans_key]
        has_weights = any(str(choice) not in DEFAULT_COMPONENTS for choice in chosen)
        return len(chosen) > 1 or (bool(self.model) and has_weights)

    def load(self) -> Language:
        nlp = load_model(self.model) if self.model else blank_for(self.pipes)
        # A bare `--pipe srl` is content with whatever weights the model's own component has.
        add_choices(nlp, (choice for choice in self.pipes if str(choice) not in nlp.pipe_names))
        if self.names:
            _add_names(nlp, self.names)
        if self.frames:
            nlp.add_pipe("srl_descriptions", config={"folder": self.frames})
        nlp.max_length = sys.maxsize  # the readers hold texts to --max-chars
        return nlp

    def identity(self) -> dict[str, Any]:
        """What the results depend on. A folder counts by its contents, as training reuses names."""
        is_folder = self.model and Path(self.model).is_dir()
        pipes = [c if is_name(*c) else c._replace(weights=_digest(c.weights)) for c in self.pipes]
        # The weights behind a name, and a package's, change with an upgrade.
        named = [find_bundle(*choice).folder for choice in self.pipes if is_name(*choice)]
        if self.model and not is_folder and spacy.util.is_package(self.model):
            named.append(spacy.util.get_package_path(self.model))
        return {
            "weights": [_digest(folder, "__pycache__") for folder in named],
            "release": version("spacy-srl-ner"),
            "model": _digest(self.model or "") if is_folder else self.model,
            "pipes": list(map(str, pipes)),
            "frames": self.frames,
            **({"names": _file_digest(self.names)} if self.names else {}),
        }


def with_purpose(pipes: Sequence[str] | None, purpose: str | None) -> list[str]:
    """These, and the purpose's other components."""
    named = {Choice.parse(text).component for text in pipes or ()}
    usual = PURPOSES[purpose] if purpose else ()
    return [*(text for text in usual if Choice.parse(text).component not in named), *(pipes or ())]


def _add_names(nlp: Language, table: str) -> None:
    """Before whatever reads entities, and after a table that the model may have of its own."""
    readers = [task.factory for task in TASKS.values() if not (task.spans_key or task.is_default)]
    factories = [nlp.get_pipe_meta(name).factory for name in nlp.component_names]
    later = [i for i, factory in enumerate(factories) if factory in readers]
    name = f"name_table_{len(factories)}" if "name_table" in factories else "name_table"
    place = {"before": later[0]} if later else {}
    pipe: Any = nlp.add_pipe("name_table", name, **place)
    pipe.add_table(table)


def _file_digest(file: str) -> str:
    return f"sha256:{hashlib.sha256(Path(file).read_bytes()).hexdigest()}"


def load_model(name: str) -> Language:
    try:
        return spacy.load(name)
    except OSError as error:
        is_bundle = Path(name, MANIFEST_FILE).exists()
        either = " or ".join(f"{component}:FOLDER" for component in TASKS)
        cause = f"it is a bundle. Use --pipe {either}." if is_bundle else error
        raise ValueError(f"Cannot load the pipeline '{name}': {cause}") from None


def check_labels(nlp: Language, between: Sequence[str]) -> None:
    """A label that the pipeline never gives would leave the output empty, without a word."""
    if not between:
        return
    known: set[str] = set()
    for name, pipe in nlp.pipeline:
        if not type(pipe).__module__.startswith(("spacy.", "spacy_srl_ner.")):
            return  # there is no telling what another package's component finds
        if any(a.startswith(("doc.ents", "doc.spans")) for a in nlp.get_pipe_meta(name).assigns):
            known.update(getattr(pipe, "labels", ()))
    if problem := unknown_label(between, known):
        raise ValueError(f"--between: {problem}")


def _digest(folder: str | Path, ignored: str = "") -> str:
    digest = hashlib.sha256()
    for file in sorted(filter(Path.is_file, Path(folder).rglob("*"))):
        if file.parent.name != ignored:
            digest.update(file.read_bytes())
    return f"sha256:{digest.hexdigest()}"
