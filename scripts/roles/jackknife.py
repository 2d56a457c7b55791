"""Annotate training data with models that never saw it, so that the next stage learns from the
errors it will really meet. Finished folds are kept, and a rerun on the same input skips them."""

import hashlib
import shutil
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import spacy
import typer

from spacy_srl_ner.formats.corpora.corpus import read_docs, write_docs

from ..training import PASS_OVERRIDES, read_overrides, train_quietly

app = typer.Typer(add_completion=False)


def annotate_fold(
    config: Path, source: Path, overrides: dict[str, Any], work: Path, folds: int, fold: int
) -> Path:
    result = work / f"{fold}.spacy"
    if not result.exists():
        docs = list(read_docs(source, spacy.blank("en").vocab))
        # Consecutive Docs stay together, since those of one document share their names and topic.
        start, end = len(docs) * fold // folds, len(docs) * (fold + 1) // folds
        rest, sample = work / f"{fold}.train.spacy", work / f"{fold}.sample.spacy"
        write_docs(rest, docs[:start] + docs[end:])
        write_docs(sample, docs[start : start + 1])
        nlp = train_quietly(
            config, overrides | {"paths.train": str(rest), "paths.dev": str(sample)}
        )
        write_docs(sample, list(nlp.pipe(list(read_docs(source, nlp.vocab))[start:end])))
        sample.rename(result)
    return result


@app.command(context_settings=PASS_OVERRIDES)
def main(
    context: typer.Context,
    config: Path,
    source: Path,
    output: Path,
    folds: int = 5,
    workers: int = 2,
) -> None:
    overrides = read_overrides(context.args)
    settings = config.read_bytes() + source.read_bytes() + repr((overrides, folds)).encode()
    work = output.parent / f".folds-{hashlib.sha256(settings).hexdigest()[:12]}"
    with ProcessPoolExecutor(workers) as pool:
        files = pool.map(
            partial(annotate_fold, config, source, overrides, work, folds), range(folds)
        )
        vocab = spacy.blank("en").vocab
        write_docs(output, [doc for file in files for doc in read_docs(file, vocab)])
    shutil.rmtree(work)


if __name__ == "__main__":
    app()
