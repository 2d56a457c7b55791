"""The unit of work: a batch of records in, the bytes of their annotations out."""

import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import nullcontext
from functools import lru_cache
from typing import NamedTuple

from spacy.language import Language
from spacy.tokens import Doc

from ..annotations.referents import set_speaker
from ..formats.articles.docs import with_passages
from ..formats.records.reader import Record
from ..formats.text import FormatError
from ..kernels.garbage import uncollected
from ..learning.batching import chunks
from .encoding import Encoder, OutputDoc
from .pipelines import Pipeline, check_labels
from .reporting import Report
from .speakers import speaker_in

Numbered = tuple[int, Record]

_RECORDS_PER_BATCH = 256
_CHARS_PER_BATCH = 100_000
# The tokenizer caches nothing inside a memory zone, so the common words are let in first.
_LASTING_STRINGS = 100_000

_lock = threading.Lock()


class Job(NamedTuple):
    pipeline: Pipeline
    encoder: Encoder
    run: str  # tells runs apart, since a cluster's workers outlive them and a model may change
    speaker: str | None = None  # the field that has it


class Result(NamedTuple):
    pieces: list[bytes]
    errors: list[FormatError]
    n_docs: int
    n_tokens: int


def batches(records: Iterable[Numbered]) -> Iterator[list[Numbered]]:
    return chunks(records, lambda item: len(item[1].text), _RECORDS_PER_BATCH, _CHARS_PER_BATCH)


def good_records(
    items: Iterable[tuple[int, Record | FormatError]], report: Report
) -> Iterator[Numbered]:
    for number, item in items:
        if isinstance(item, FormatError):
            report.error(item)
        else:
            yield number, item


def reported(results: Iterable[Result], report: Report) -> Iterator[bytes]:
    """The pieces of these results, with their counts and errors going to the report."""
    for result in results:
        for error in result.errors:
            report.error(error)
        report.done(result.n_docs, result.n_tokens)
        yield from result.pieces


def pipeline_input(nlp: Language, record: Record) -> str | Doc:
    return (
        with_passages(nlp.make_doc(record.text), record.passages)
        if record.passages
        else record.text
    )


def annotate_batch(job: Job, batch: Sequence[Numbered]) -> Result:
    # The threads of a Dask worker share one pipeline, whose memory zones must not overlap.
    with _lock:
        nlp = _load_once(job.pipeline, job.run)
        check_labels(nlp, job.encoder.between)
        is_full = len(nlp.vocab.strings) > _LASTING_STRINGS
        with nlp.memory_zone() if is_full else nullcontext(), uncollected():
            return _annotate(nlp, job, batch)


@lru_cache(maxsize=1)
def _load_once(pipeline: Pipeline, run: str) -> Language:
    return pipeline.load()


def _annotate(nlp: Language, job: Job, batch: Sequence[Numbered]) -> Result:
    try:
        docs = list(nlp.pipe(pipeline_input(nlp, record) for _, record in batch))
        for doc, (_, record) in zip(docs, batch, strict=True) if job.speaker else ():
            set_speaker(doc, speaker_in(record.fields, job.speaker or ""))
        annotated = [
            OutputDoc(doc, record.fields, number)
            for doc, (number, record) in zip(docs, batch, strict=True)
        ]
        return Result([job.encoder.encode(annotated)], [], len(docs), sum(map(len, docs)))
    except Exception as error:  # whatever one record sets off, the others must not be lost
        if len(batch) == 1:
            record = batch[0][1]
            cause = f"cannot be annotated: {type(error).__name__}: {error}"
            return Result([], [FormatError(record.path, record.line, cause)], 0, 0)
    alone = [_annotate(nlp, job, [item]) for item in batch]
    return Result(
        [piece for result in alone for piece in result.pieces],
        [error for result in alone for error in result.errors],
        sum(result.n_docs for result in alone),
        sum(result.n_tokens for result in alone),
    )
