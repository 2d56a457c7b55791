"""`srl-ner annotate`."""

import os
import sys
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Annotated, Any
from uuid import uuid4

from typer import Argument, Option

from ..display.actor import check_actor
from ..formats.articles.kinds import BRAT
from ..formats.articles.sections import Selection
from ..formats.records.reader import MAX_CHARS, Record, RecordReader
from ..formats.text import FormatError
from ..ready.tasks import RELATIONS
from ..statements import read_between
from ..tables.parquet import column_type
from ..tables.review import LIMIT, Draw
from . import options
from .batches import Job, batches, good_records, reported
from .encoding import Encoder, with_id
from .inputs import read_records, record_files
from .output_formats import FORMATS, REVIEWS, format_of, warn_of_suffix
from .outputs import check_output, is_gzip, is_stdout, write_output
from .pipelines import Pipeline, with_purpose
from .reporting import Report
from .shards import SHARD_SIZE, open_shards
from .speakers import having_field
from .workers import open_runner

Items = Iterator[Record | FormatError]

_CORPORA, _REVIEW = "Whole corpora", "With --format review"
_RECORDS_TO_PEEK_AT = 1000
_RECORDS_FOR_TYPES = 100


def annotate(
    paths: Annotated[
        list[Path] | None,
        Argument(
            metavar="FILE",
            help="Texts, tables, articles or pages, compressed or not, or folders. By default, or "
            "as -, standard input.",
        ),
    ] = None,
    texts: options.Texts = None,
    output: Annotated[
        str | None,
        Option("--output", "-o", help="A file, or a folder/ for shards that a rerun skips."),
    ] = None,
    format: Annotated[
        options.OutputFormat | None,
        Option(
            "--format",
            "-f",
            metavar="FORMAT",
            help=f"{', '.join(FORMATS)}. By default that of the output's suffix, else table for "
            "--text and jsonl for files.",
        ),
    ] = None,
    style: options.Style = "spans",
    between: options.Between = None,
    pronouns: options.Pronouns = False,
    actor: options.Actor = None,
    limit: Annotated[
        int | None,
        Option(min=1, help=f"Its sentences, {LIMIT} by default.", rich_help_panel=_REVIEW),
    ] = None,
    random: Annotated[
        bool,
        Option(
            "--random",
            help="Draw them at random, to measure precision. By default the least sure.",
            rich_help_panel=_REVIEW,
        ),
    ] = False,
    seed: Annotated[int, Option(help="Of that draw.", rich_help_panel=_REVIEW)] = 0,
    model: options.Model = None,
    purpose: options.Purpose = None,
    pipes: options.Pipes = None,
    frames: options.Frames = None,
    names: options.Names = None,
    spans_key: options.SpansKey = "bio",
    input_format: options.InputFormat = None,
    text_field: options.TextField = ["text"],  # noqa: B006
    speaker: Annotated[
        str | None,
        Option(metavar="FIELD", help='The field that names who says "I" outside quotations.'),
    ] = None,
    sections: options.Sections = None,
    split: options.Split = "file",
    max_chars: options.MaxChars = MAX_CHARS,
    encoding: options.Encoding = None,
    workers: Annotated[
        int, Option(min=1, help="Processes on this machine.", rich_help_panel=_CORPORA)
    ] = 1,
    scheduler: Annotated[
        str | None,
        Option(metavar="ADDRESS", help="Run on this Dask cluster.", rich_help_panel=_CORPORA),
    ] = None,
    shard_size: Annotated[
        int | None,
        Option(
            min=1, help=f"Records in a shard, {SHARD_SIZE} by default.", rich_help_panel=_CORPORA
        ),
    ] = None,
    gzip: Annotated[
        bool, Option("--gzip", help="Compress the output.", rich_help_panel=_CORPORA)
    ] = False,
    progress: options.ShowProgress = None,
) -> None:
    """Find the frames and entities of texts."""
    target = Path(output) if output else None
    chosen = format_of(target, format)
    is_parallel = workers > 1 or scheduler is not None
    folder = None if chosen == BRAT else _folder(output, shard_size, is_parallel=is_parallel)
    if chosen == BRAT and shard_size:
        raise ValueError("brat has two files for each text, and no shards.")
    if chosen in REVIEWS and folder:
        raise ValueError("A review is one file, such as review.xlsx, and has no shards.")
    if (chosen not in REVIEWS and (limit or random)) or (seed and not random):
        raise ValueError("--limit and --random need --format review, and --seed needs --random.")

    def new_reader() -> RecordReader:
        fields, selection = text_field or "text", Selection.parse(sections or ())
        return RecordReader(
            input_format, fields, split, max_chars, encoding, chosen == BRAT, selection
        )

    reader = new_reader()
    files = record_files(paths or [], texts or [], reader, target)
    pipeline = Pipeline.from_options(model, with_purpose(pipes, purpose), frames, names)
    encoder = Encoder(
        chosen or ("jsonl" if files or folder else "table"),
        spans_key,
        str(style),
        compress=gzip or is_gzip(target),
        is_terminal=is_stdout(target) and sys.stdout.isatty(),
        has_groups=pipeline.may_have_groups,
        between=read_between(between),
        pronouns=pronouns,
        actor=None if actor is None else check_actor(actor),
        draw=Draw(limit or LIMIT, seed if random else None),
    )
    if encoder.layout == RELATIONS.layer and not (
        model or RELATIONS.factory in dict(pipeline.pipes)
    ):
        raise ValueError(f"--format {encoder.format} needs {RELATIONS.factory}. Add --for pubmed.")
    if not folder:
        check_output(target, encoder, files)
        if not chosen:
            warn_of_suffix(target, encoder.format)
    with (
        open_runner(workers, scheduler) as run,  # before the progress bar's thread starts
        Report(progress, prints_results=is_stdout(target)) as report,
    ):
        items = read_records(files, texts or [], reader, report)
        items = having_field(items, speaker) if speaker else items
        if encoder.is_table:
            encoder, items = _with_columns(encoder, items)
        job = Job(pipeline, encoder, uuid4().hex, speaker)
        if folder:
            again = partial(read_records, files, texts or [], new_reader(), report)
            size, settings = shard_size or SHARD_SIZE, _settings(job, reader)
            with open_shards(folder, size, settings, files) as shards:
                shards.write(
                    job, items, run, report, again if all(map(Path.is_file, files)) else None
                )
            return
        results = run(job, batches(good_records(enumerate(items, 1), report)))
        write_output(target, encoder, reported(results, report), lambda: report.all_failed)


def _folder(output: str | None, shard_size: int | None, *, is_parallel: bool) -> Path | None:
    """The output, if it is meant as a folder of shards."""
    if not output or is_stdout(Path(output)):
        if shard_size:
            raise ValueError("--shard-size needs a folder as --output.")
        return None
    path = Path(output)
    is_new_name = not path.exists() and not path.suffix
    is_folder = path.is_dir() or output.endswith(("/", os.sep)) or (is_parallel and is_new_name)
    return path if is_folder or shard_size else None


def _with_columns(encoder: Encoder, items: Items) -> tuple[Encoder, Items]:
    """The encoder with a column for each field of the first good record, and all the items."""
    seen, records = [], []
    for item in items:
        seen.append(item)
        if isinstance(item, Record):
            records.append(item)
        is_enough = len(records) >= (_RECORDS_FOR_TYPES if encoder.is_parquet else 1)
        if is_enough or len(seen) >= _RECORDS_TO_PEEK_AT:
            break
    if records:
        fields, later = [with_id(record.fields, 0) for record in records], records[0].later_names
        names = tuple(name for name in fields[0] if name not in later)
        types = tuple(column_type(own.get(name) for own in fields) for name in (*names, *later))
        encoder = replace(encoder, field_names=names, later_fields=tuple(later), field_types=types)
    return encoder, chain(seen, items)


def _settings(job: Job, reader: RecordReader) -> dict[str, Any]:
    """What must not change between the runs that fill one folder."""
    fields = [reader.text_field] if isinstance(reader.text_field, str) else list(reader.text_field)
    return {
        **job.pipeline.identity(),
        "format": job.encoder.format,
        "gzip": job.encoder.compress,
        "style": job.encoder.style,
        "spans_key": job.encoder.spans_key,
        "columns": list(job.encoder.field_names),
        "header": job.encoder.header,
        "text_field": fields if len(fields) > 1 else fields[0],
        **({} if reader.selection.is_default else {"sections": reader.selection.names()}),
        **({"speaker": job.speaker} if job.speaker else {}),
        "split": str(reader.split),
        **({"between": sorted(job.encoder.between)} if job.encoder.between else {}),
        **({"pronouns": True} if job.encoder.pronouns else {}),
        **({"actor": job.encoder.actor} if job.encoder.actor else {}),
    }
