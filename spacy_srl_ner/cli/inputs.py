"""From the command line's files and folders to records and annotated Docs."""

import logging
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from spacy.tokens import Doc
from spacy.vocab import Vocab

from ..formats.articles import brat
from ..formats.articles.docs import MentionTally
from ..formats.corpora.kinds import read_corpus
from ..formats.records.reader import RECORD_SUFFIXES, Record, RecordReader
from ..formats.text import STDIN, FormatError, plain_suffix
from .input_checks import checked_records
from .reporting import Report

_CORPUS_SUFFIX = re.compile(r"\.(\w*conll\w*|iob\d?|bio(es)?|up(-english)?|spacy)")
# Files with these names may be texts or corpora, as the command has it.
_EITHER_SUFFIXES = (
    ".txt",
    ".tsv",
    ".pubtator",
    ".xml",
    ".bioc",
    ".json",
    ".jsonl",
    ".csv",
    ".xlsx",
)
# Hidden files, Excel's locks, and what Spark and its kin keep beside their data.
_BOOKKEEPING = re.compile(
    r"(?:\.|~\$).*|.*_\$folder\$|_(?:SUCCESS|(?:common_|spark_)?metadata|temporary|delta_log"
    r"|(?:committed|started)_\w+)",
    re.DOTALL,
)

_logger = logging.getLogger("spacy_srl_ner")


def is_corpus(path: Path) -> bool:
    return bool(_CORPUS_SUFFIX.fullmatch(plain_suffix(path)))


def record_files(
    paths: Sequence[Path], texts: Sequence[str], reader: RecordReader, output: Path | None = None
) -> list[Path]:
    """The files to read. With no path and no text, that is standard input."""
    if not paths and not texts:
        if sys.stdin.isatty():
            raise ValueError('Nothing to read. Name files or folders, or pass --text "...".')
        return [Path(STDIN)]
    for path in paths:
        if is_corpus(path) and reader.format is None:
            raise ValueError(f"{path} is an annotated corpus, which convert and evaluate read.")
    return expand(
        paths,
        lambda path: (
            plain_suffix(path) in ("", *RECORD_SUFFIXES)
            or (reader.format is not None and plain_suffix(path) not in brat.SUFFIXES)
        ),
        output,
    )


def corpus_files(paths: Sequence[Path], *outputs: Path | None) -> list[Path]:
    """A brat document counts once, however many of its files are named."""

    def is_wanted(path: Path) -> bool:
        return is_corpus(path) or plain_suffix(path) in (*_EITHER_SUFFIXES, *brat.SUFFIXES)

    files, documents = [], set()
    for file in expand(paths, is_wanted, *outputs):
        notes = tuple(brat.annotation_files(file))
        if notes not in documents:
            files.append(file)
        if notes:
            documents.add(notes)
    return files


def read_records(
    files: Sequence[Path], texts: Sequence[str], reader: RecordReader, report: Report
) -> Iterator[Record | FormatError]:
    for text in texts:
        yield reader.record(text, {}, "--text", None)
    yield from checked_records(report.track(files, len(files)), reader)


def read_annotated(
    files: Iterable[Path], vocab: Vocab, format: str | None, report: Report, **options: Any
) -> Iterator[tuple[Path, Doc]]:
    tally = MentionTally()
    for file in files:
        try:
            for doc in read_corpus(
                file, vocab, format, on_error=report.error, tally=tally, **options
            ):
                yield file, doc
        except OSError as error:
            report.error(FormatError(file, None, f"cannot be read: {error.strerror or error}"))
        except FormatError as error:
            report.error(error)
    tally.report()


def expand(
    paths: Sequence[Path], is_wanted: Callable[[Path], bool], *outputs: Path | None
) -> list[Path]:
    """Each folder gives its files, at any depth, in the order of their paths."""
    written = [output.resolve() for output in outputs if output]
    files = []
    for path in paths:
        if str(path) != STDIN and not path.exists():
            raise ValueError(f"{path}: there is no such file or folder.")
        if str(path) != STDIN and path.resolve() in written:
            raise ValueError(f"{path} is both an input and the output.")
        if not path.is_dir():
            files.append(path)
            continue
        inside = [
            file
            for file in sorted(path.rglob("*"))
            if file.is_file()
            and not any(map(_BOOKKEEPING.fullmatch, file.relative_to(path).parts))
            and not any(map(file.resolve().is_relative_to, written))
        ]
        wanted = list(filter(is_wanted, inside))
        if not wanted:
            raise ValueError(f"{path} holds no file of a kind that this command reads.")
        if others := [f for f in inside if not (is_wanted(f) or f.suffix.lower() in brat.SUFFIXES)]:
            _logger.warning(
                "Left out %d file(s) of other kinds, such as %s.", len(others), others[0]
            )
        files += wanted
    return files
