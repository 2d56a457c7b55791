"""Label the texts, a file at a time. A rerun, or a run beside it, takes those that are left."""

import time
from contextlib import suppress
from itertools import islice
from pathlib import Path

import numpy as np
import typer
from filelock import FileLock, Timeout
from spacy.vocab import Vocab

from spacy_srl_ner.formats.corpora.corpus import read_docs, write_docs

from .hints import Projection
from .labeller import Labeller

_SAMPLE_DOCS = 250


def main(teacher: Path, texts: Path, output: Path) -> None:
    """TEACHER is what export_teacher wrote."""
    vocab = Vocab()
    labeller = Labeller.of_teacher(teacher, read_docs(texts / "gold", vocab))
    sample = list(islice(read_docs(texts / "prose" / "000.spacy", vocab), _SAMPLE_DOCS))
    projection = Projection(np.asarray(labeller.encode(sample).vectors))
    for source in sorted(texts.glob("*/*.spacy"), key=lambda file: file.name):
        target, started = output / source.relative_to(texts), time.monotonic()
        with suppress(Timeout), FileLock(source.with_suffix(".lock"), blocking=False):
            if not target.exists():
                given, is_treebank = list(read_docs(source, vocab)), source.parent.name == "gold"
                docs = labeller.label(given, projection, is_treebank=is_treebank)
                write_docs(target.with_suffix(".part"), docs)
                target.with_suffix(".part").rename(target)
                seconds = time.monotonic() - started
                print(f"{target}: {sum(map(len, docs))} words, {seconds:.0f} s", flush=True)


if __name__ == "__main__":
    typer.run(main)
