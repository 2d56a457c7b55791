"""`srl-ner serve`."""

from itertools import islice
from pathlib import Path
from typing import Annotated

import spacy
from spacy.tokens import Doc
from typer import Argument, Option

from .. import display
from ..formats.articles.sections import Selection
from ..formats.records.reader import MAX_CHARS, RecordReader
from ..statements import read_between
from . import options
from .batches import good_records, pipeline_input
from .encoding import title_of
from .gold import given_layers, pipeline_for, predict
from .inputs import corpus_files, is_corpus, read_annotated, read_records, record_files
from .pipelines import Pipeline, check_labels, with_purpose
from .reporting import Report, say


def serve(
    paths: Annotated[
        list[Path] | None,
        Argument(metavar="FILE", help="Texts to annotate, or annotated corpora to show."),
    ] = None,
    texts: options.Texts = None,
    compare: Annotated[
        bool, Option("--compare", help="Take the files as gold, and show predictions beside it.")
    ] = False,
    errors_only: Annotated[
        bool, Option("--errors-only", help="As --compare, without what is right.")
    ] = False,
    given: options.Given = "sents",
    style: options.Style = "spans",
    between: options.Between = None,
    pronouns: options.Pronouns = False,
    actor: options.Actor = None,
    limit: Annotated[int, Option(min=1, help="Show at most so many texts.")] = 200,
    host: Annotated[str, Option(help="The default answers this machine only.")] = "127.0.0.1",
    port: Annotated[int, Option(min=0, max=65535, help="0 takes any free port.")] = 5000,
    model: options.Model = None,
    purpose: options.Purpose = None,
    pipes: options.Pipes = None,
    frames: options.Frames = None,
    names: options.Names = None,
    spans_key: options.SpansKey = "bio",
    source: options.From = None,
    input_format: options.InputFormat = None,
    text_field: options.TextField = ["text"],  # noqa: B006
    sections: options.Sections = None,
    split: options.Split = "file",
    max_chars: options.MaxChars = MAX_CHARS,
    encoding: options.Encoding = None,
    progress: options.ShowProgress = None,
) -> None:
    """Show frames and entities in a web browser."""
    paths, texts, pipes = paths or [], texts or [], with_purpose(pipes, purpose)
    compare = compare or errors_only
    is_annotated = compare or source or (not input_format and any(map(is_corpus, paths)))
    if is_annotated and (texts or not paths):
        raise ValueError("Name annotated files, without --text.")
    gold: list[Doc] | None = None
    with Report(progress) as report:
        if is_annotated:
            files, vocab = corpus_files(paths), spacy.blank("xx").vocab
            found = read_annotated(
                files, vocab, source, report, spans_key=spans_key, encoding=encoding
            )
            docs = [doc for _, doc in islice(found, limit)]
        else:
            reader = RecordReader(
                input_format,
                text_field or "text",
                split,
                max_chars,
                encoding,
                selection=Selection.parse(sections or ()),
            )
            items = read_records(record_files(paths, texts, reader), texts, reader, report)
            records = [
                record for _, record in islice(good_records(enumerate(items), report), limit)
            ]
            nlp = Pipeline.from_options(model, pipes, frames, names).load()
            check_labels(nlp, read_between(between))
            docs = []
            for record, doc in zip(
                records, nlp.pipe(pipeline_input(nlp, r) for r in records), strict=True
            ):
                doc.user_data["title"] = title_of(record.fields)
                docs.append(doc)
                report.done(1, len(doc))
        if not docs and report.n_errors:
            return
        if compare:
            gold, nlp = docs, pipeline_for(docs, model, pipes, spans_key, names=names)
            docs = [example.predicted for example in predict(nlp, gold, given_layers(given))]
        report.stop()
        if len(docs) == limit:
            say(f"Showing the first {limit:,} texts. --limit changes that.")
        display.serve(
            docs,
            str(style),
            host=host,
            port=port,
            gold=gold,
            errors_only=errors_only,
            between=between,
            pronouns=pronouns,
            actor=actor,
            spans_key=spans_key,
        )
