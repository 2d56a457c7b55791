"""What the scripts that report on role models share."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from spacy.tokens import Doc
from spacy.training import Example

from spacy_srl_ner.formats.corpus import input_doc


def predict(pipes: Iterable[Any], gold: Sequence[Doc], given: Sequence[str]) -> list[Example]:
    """Run pipelines or components, one after another, on the gold's tokens and `given` layers."""
    docs: Iterable[Doc] = [input_doc(doc, given) for doc in gold]
    for pipe in pipes:
        docs = pipe.pipe(docs)
    return [Example(ours, theirs) for ours, theirs in zip(docs, gold, strict=True)]


def percent(scores: dict[str, Any], *keys: str) -> list[str]:
    return [f"{100 * scores[key]:.1f}" for key in keys]


def report(path: Path, *tables: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join(tables), encoding="utf-8")
    print("\n".join(tables))
