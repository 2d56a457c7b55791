"""Dependency parses for corpora that mark spans alone, so that `joint_srl` can learn from them."""

from collections.abc import Iterable, Iterator
from itertools import tee
from pathlib import Path
from typing import Any

import spacy
from spacy.tokens import Doc

from ..annotations.heads import span_head
from ..annotations.storage import read_frames, write_frames
from ..formats.corpora.corpus import input_doc
from .pipelines import Pipeline

BUNDLED = "bundled"

_SYNTAX = ["TAG", "POS", "MORPH", "LEMMA", "HEAD", "DEP"]


class Parser:
    """A pipeline's tags, lemmas and parse, or the bundled ones. Its Docs must share `vocab`."""

    def __init__(self, name: str):
        self.name = name
        self._annotator: Any
        if name == BUNDLED:
            from ..ready.syntax import SyntaxChain

            self._annotator, self.vocab = SyntaxChain.of(), spacy.blank("en").vocab
        else:
            self._annotator = Pipeline.from_options(name, None).load()
            self.vocab = self._annotator.vocab

    def __call__(self, found: Iterable[tuple[Path, Doc]]) -> Iterator[tuple[Path, Doc]]:
        found, again = tee(found)
        parses = self._annotator.pipe(input_doc(doc, ["sents"]) for _, doc in again)
        for (path, doc), parsed in zip(found, parses, strict=True):
            if len(doc) and not parsed.has_annotation("DEP"):
                raise ValueError(f"The pipeline '{self.name}' has no parser.")
            doc.from_array(_SYNTAX, parsed.to_array(_SYNTAX))
            _find_heads(doc)
            yield path, doc


def _find_heads(doc: Doc) -> None:
    heads = [token.head.i for token in doc]
    frames = [
        frame._replace(
            arguments=[a._replace(head=span_head(heads, a.start, a.end)) for a in frame.arguments]
        )
        for frame in read_frames(doc)
    ]
    write_frames(doc, frames)
