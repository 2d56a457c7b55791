"""`srl-ner convert`."""

import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Annotated

import spacy
from spacy.pipeline import Sentencizer
from spacy.tokens import Doc
from typer import Argument, Option

from ..formats.articles.docs import FIELDS_KEY, passages_of
from ..formats.corpora.iob import ID_KEY
from ..formats.corpora.kinds import COLUMN_FORMATS
from ..formats.text import FormatError
from ..statements import read_between
from . import options
from .encoding import Encoder, OutputDoc
from .inputs import corpus_files, read_annotated
from .labels import new_names, relabel
from .output_formats import FORMATS, format_of
from .outputs import check_output, is_gzip, is_stdout, write_output
from .parsing import BUNDLED, Parser
from .reporting import Report, say

_BY_SENTENCE = (*COLUMN_FORMATS, "conll")


def convert(
    paths: Annotated[
        list[Path],
        Argument(metavar="FILE", help="Annotated files or folders, or - for standard input."),
    ],
    output: Annotated[
        Path | None,
        Option("--output", "-o", help="A file, or for brat a folder. By default, standard output."),
    ] = None,
    to: Annotated[
        options.OutputFormat | None,
        Option(
            metavar="FORMAT",
            help=f"{', '.join(FORMATS)}. By default that of the output's suffix.",
        ),
    ] = None,
    source: options.From = None,
    sentences: Annotated[
        int | None,
        Option(
            min=1, help="Most sentences in a Doc. By default a document, or 10 if none is marked."
        ),
    ] = None,
    parse_with: Annotated[
        str | None,
        Option(
            metavar="PIPELINE",
            help=f"Replace tags, lemmas and parse by those of a pipeline, or '{BUNDLED}'.",
        ),
    ] = None,
    style: options.Style = "spans",
    between: options.Between = None,
    spans_key: options.SpansKey = "bio",
    labels: options.Labels = None,
    encoding: options.Encoding = None,
    progress: options.ShowProgress = None,
) -> None:
    """Convert an annotated corpus, for training or for another tool."""
    files = corpus_files(paths, output)
    format = format_of(output, to)
    if format is None:
        raise ValueError("Name the format to write with --to, or an --output such as train.spacy.")
    is_terminal = is_stdout(output) and sys.stdout.isatty()
    encoder = Encoder(
        str(format),
        spans_key,
        str(style),
        compress=is_gzip(output),
        is_terminal=is_terminal,
        between=read_between(between),
    )
    check_output(output, encoder, files)
    names = new_names(labels)
    parser = Parser(parse_with) if parse_with else None
    with Report(progress, prints_results=is_stdout(output)) as report:
        docs = read_annotated(
            report.track(files, len(files)),
            parser.vocab if parser else spacy.blank("xx").vocab,
            source,
            report,
            sentences_per_doc=sentences,
            spans_key=spans_key,
            encoding=encoding,
        )
        docs = ((path, relabel(doc, names, spans_key)) for path, doc in docs)
        write_corpus(output, encoder, parser(docs) if parser else docs, report)
        if not is_stdout(output) and not report.n_errors:
            say(f"{output}: wrote {report.n_docs:,} Docs of {report.n_tokens:,} tokens.")


def write_corpus(
    output: Path | None, encoder: Encoder, docs: Iterable[tuple[Path, Doc]], report: Report
) -> None:
    """Each Doc comes with its file, which is named if the format cannot hold the Doc."""

    def pieces() -> Iterator[bytes]:
        for number, (path, doc) in enumerate(docs, 1):
            identity = {ID_KEY: doc.user_data[ID_KEY]} if ID_KEY in doc.user_data else {}
            fields = doc.user_data.get(FIELDS_KEY, identity)
            if (
                encoder.format in _BY_SENTENCE
                and passages_of(doc)
                and not doc.has_annotation("DEP")
            ):
                Sentencizer()(doc)  # an article marks only where its passages start
            try:
                yield encoder.encode([OutputDoc(doc, fields, number)])
                report.done(1, len(doc))
            except ValueError as error:
                report.error(FormatError(path, None, f"the Doc '{doc[:8]} ...': {error}"))

    write_output(output, encoder, pieces(), lambda: report.all_failed)
