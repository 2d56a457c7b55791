"""From the command line's files and folders to records and annotated Docs."""

import logging
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from spacy.tokens import Doc
from spacy.vocab import Vocab

from ..formats.corpora import read_corpus
from ..formats.records import RECORD_SUFFIXES, Record, RecordReader, plain_suffix
from ..formats.text import STDIN, FormatError
from .reporting import Report

_CORPUS_SUFFIX = re.compile(r"\.(\w*conll\w*|iob\d?|bio(es)?|up(-english)?|spacy)")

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
    return _expand(
        paths,
        lambda path: reader.format is not None or plain_suffix(path) in ("", *RECORD_SUFFIXES),
        output,
    )


def corpus_files(paths: Sequence[Path], *outputs: Path | None) -> list[Path]:
    return _expand(
        paths, lambda path: is_corpus(path) or plain_suffix(path) in (".txt", ".tsv"), *outputs
    )


def read_records(
    files: Sequence[Path], texts: Sequence[str], reader: RecordReader, report: Report
) -> Iterator[Record | FormatError]:
    for text in texts:
        yield reader.record(text, {}, "--text", None)
    for file in report.track(files, len(files)):
        yield from reader(file)


def read_annotated(
    files: Iterable[Path], vocab: Vocab, format: str | None, report: Report, **options: Any
) -> Iterator[tuple[Path, Doc]]:
    for file in files:
        try:
            for doc in read_corpus(file, vocab, format, on_error=report.error, **options):
                yield file, doc
        except OSError as error:
            report.error(FormatError(file, None, f"cannot be read: {error.strerror or error}"))
        except FormatError as error:
            report.error(error)


def _expand(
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
            and not any(part.startswith(".") for part in file.relative_to(path).parts)
            and not any(map(file.resolve().is_relative_to, written))
        ]
        wanted = list(filter(is_wanted, inside))
        if not wanted:
            raise ValueError(f"{path} holds no file of a kind that this command reads.")
        if others := [file for file in inside if not is_wanted(file)]:
            _logger.warning(
                "Left out %d file(s) of other kinds, such as %s.", len(others), others[0]
            )
        files += wanted
    return files
