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

READY_MADE = ("srl", "bio_ner")


@dataclass(frozen=True)
class Pipeline:
    """Small enough to send with every task, so that each worker loads the pipeline for itself."""

    model: str | None
    pipes: tuple[str, ...]
    frames: str | None = None

    @classmethod
    def from_options(
        cls, model: str | None, pipes: Sequence[str] | None, frames: Path | None = None
    ) -> Self:
        if unknown := set(pipes or ()) - set(READY_MADE):
            raise ValueError(f"--pipe is {' or '.join(READY_MADE)}, not '{min(unknown)}'.")
        # A worker may have another working directory.
        if model and Path(model).exists():
            model = str(Path(model).resolve())
        chosen = pipes or (() if model else READY_MADE)
        ordered = tuple(name for name in READY_MADE if name in chosen)
        return cls(model, ordered, str(frames.resolve()) if frames else None)

    def load(self) -> Language:
        try:
            nlp = spacy.load(self.model) if self.model else spacy.blank("en")
        except OSError as error:
            raise ValueError(f"Cannot load the pipeline '{self.model}': {error}") from None
        for name in self.pipes:
            if name not in nlp.pipe_names:
                nlp.add_pipe(name)
        if self.frames:
            nlp.add_pipe("srl_descriptions", config={"folder": self.frames})
        nlp.max_length = sys.maxsize  # the readers hold texts to --max-chars
        return nlp

    def identity(self) -> dict[str, Any]:
        """What the results depend on. A folder counts by its contents, as training reuses names."""
        model = self.model
        if model and Path(model).is_dir():
            digest = hashlib.sha256()
            for file in sorted(filter(Path.is_file, Path(model).rglob("*"))):
                digest.update(file.read_bytes())
            model = f"sha256:{digest.hexdigest()}"
        return {
            "release": version("spacy-srl-ner"),
            "model": model,
            "pipes": list(self.pipes),
            "frames": self.frames,
        }
