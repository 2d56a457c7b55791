"""Texts to annotate, read as a stream from text, tables, articles and pages.

A record that cannot be read is yielded as its `FormatError`, in its place, so the rest go on.
"""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

from ..articles import brat, kinds
from ..articles.article import (
    MARKUP_PER_CHAR,
    MAX_CHARS,
    Article,
    Articles,
    Passage,
    Source,
    checked,
    from_parts,
)
from ..articles.outline import with_sections
from ..articles.sections import Selection
from ..text import (
    FormatError,
    check_decoded,
    load_json,
    peek,
    plain_suffix,
    source_field,
    split_lines,
    unchecked_chunks,
)
from . import sheets
from .cut_arrays import items_before_fault
from .data_frames import data_frame_rows
from .delimited import read_rows
from .fields import NO_FIELD, TextFields, text_parts

RECORD_FORMATS = ("text", "jsonl", "csv", *sheets.READERS, *kinds.READERS, kinds.BRAT)
_TEXT_SUFFIXES = {
    ".txt": "text",
    ".text": "text",
    ".md": "text",
    ".jsonl": "jsonl",
    ".ndjson": "jsonl",
    ".json": "jsonl",
    ".csv": "csv",
    ".tsv": "csv",
}
RECORD_SUFFIXES = (*_TEXT_SUFFIXES, *sheets.SUFFIXES, *kinds.SUFFIXES)

Lines = Iterator[tuple[int, str]]

_TOO_LARGE = "this JSON is too large to read whole. Save it as JSONL, one record a line"
_LONGEST_JSON = 200_000_000  # a .json file is read whole, and pandas writes it as one line


class Record(NamedTuple):
    text: str
    fields: dict[str, Any]  # the id and whatever else came with the text
    path: str
    line: int | None
    passages: Sequence[Passage] = ()  # of an article, whose sentences end with them
    later_names: Sequence[str] = ()  # of the fields that tables put after their released columns


@dataclass(frozen=True)
class RecordReader:
    format: str | None = None  # one of RECORD_FORMATS; by default content and suffix decide
    text_field: str | Sequence[str] = "text"
    split: str = "file"  # what one text of a plain file is: "file", "paragraph" or "line"
    max_chars: int = MAX_CHARS
    encoding: str | None = None
    is_verbatim: bool = False  # whether a plain file keeps its line ends and closing blanks
    selection: Selection = field(default_factory=Selection)
    # For each name of a text's field, whether any record had it.
    fields_seen: dict[str, bool] = field(default_factory=dict, compare=False)

    @cached_property
    def _wanted(self) -> TextFields:
        names = self.text_field
        return TextFields([names] if isinstance(names, str) else names)

    def __call__(self, path: str | Path) -> Iterator[Record | FormatError]:
        try:
            yield from self._read(str(path))
        except FormatError as error:
            yield error
        except OSError as error:
            yield FormatError(path, None, f"cannot be read: {error.strerror or error}")

    def record(
        self, text: str, fields: dict[str, Any], path: str, line: int | None
    ) -> Record | FormatError:
        """The record, or the reason why it is refused."""
        if len(text) > self.max_chars:
            return self._too_long(path, line)
        try:
            check_decoded(path, line, text + json.dumps(fields, ensure_ascii=False))
        except FormatError as error:
            return error
        return Record(text, fields, path, line)

    def _read(self, path: str) -> Iterator[Record | FormatError]:
        suffix = plain_suffix(path)
        format = self.format or (kinds.BRAT if suffix in brat.SUFFIXES else sheets.format_of(path))
        if format in sheets.READERS:
            later = sheets.partition_fields(path) if format == "parquet" else {}
            return self._rows(path, sheets.READERS[format](path, self._wanted), later)
        if format == kinds.BRAT:
            return self._brat(path)
        head, chunks = peek(unchecked_chunks(path, self.encoding), kinds.HEAD_CHARS)
        format = format or self._format_of(path, head)
        if format in kinds.READERS:
            source = Source(path, chunks, self._longest_line, self.selection)
            return self._articles(path, kinds.READERS[format](source, head))
        if format == "text" and self.is_verbatim and self.split == "file" and Path(path).is_file():
            return self._brat(path)
        if format == "jsonl":
            is_array = head.lstrip().startswith("[")
            return self._json_array(path, chunks) if is_array else self._json(path, chunks)
        read = {"text": self._text, "csv": self._csv}[format]
        return read(path, split_lines(chunks, self._longest_line))

    def _format_of(self, path: str, head: str) -> str:
        first = head.lstrip().partition("\n")[0]
        format = kinds.article_format(path, head)
        if format == "bioc-json":
            with suppress(ValueError, RecursionError, TypeError):
                if self._wanted.among(dict(json.loads(first))):  # a record with passages as well
                    return "jsonl"
        is_json = first.replace(" ", "").startswith(('{"', '[{"'))
        return format or _TEXT_SUFFIXES.get(plain_suffix(path)) or ("jsonl" if is_json else "text")

    def _brat(self, path: str) -> Iterator[Record | FormatError]:
        return self._articles(path, iter([brat.read_text(path, self.encoding, self._longest_line)]))

    def _articles(self, path: str, articles: Articles) -> Iterator[Record | FormatError]:
        for found in articles:
            yield self._article(path, found) if isinstance(found, Article) else found

    def _article(self, path: str, article: Article) -> Record | FormatError:
        if not isinstance(found := checked(with_sections(article, self.selection), path), Article):
            return found
        if len(found.text) > self.max_chars:
            return self._too_long(path, found.line)
        later = found.later_fields or {}
        fields = {**found.fields, **later}
        return Record(found.text, fields, path, found.line, found.passages, tuple(later))

    def _longest_json(self, path: str) -> int:
        return max(self._longest_line, _LONGEST_JSON * (plain_suffix(path) == ".json"))

    @property
    def _longest_line(self) -> int:
        return MARKUP_PER_CHAR * max(self.max_chars, MAX_CHARS)

    def _too_long(self, path: str, line: int | None, advice: str = "Split it") -> FormatError:
        cause = (
            f"the text has more than {self.max_chars:,} characters. {advice}, or raise --max-chars"
        )
        return FormatError(path, line, cause)

    def _text(self, path: str, lines: Lines) -> Iterator[Record | FormatError]:
        source = source_field(path)
        if self.split == "file":
            held = _take(lines, self.max_chars + 1)
            if held is None:
                raise self._too_long(path, None, "Use --split paragraph or --split line")
            for number, line in held:
                check_decoded(path, number, line)
            yield self.record("\n".join(line for _, line in held).rstrip(), source, path, None)
            return
        pieces = self._paragraphs(lines) if self.split == "paragraph" else lines
        for number, text in pieces:
            if text.strip():
                yield self.record(text.rstrip(), {**source, "line": number}, path, number)

    def _paragraphs(self, lines: Lines) -> Lines:
        first, size = 0, 0
        held: list[str] = []
        for number, line in chain(lines, [(0, "")]):
            if not line.strip():
                if held:
                    yield first, "\n".join(held)
                held, size = [], 0
            elif size <= self.max_chars + 1:  # any more would be refused all the same
                first = first if held else number
                held.append(line)
                size += len(line) + 1

    def _json_array(self, path: str, chunks: Iterator[str]) -> Iterator[Record | FormatError]:
        """An archive that is cut short keeps even the start of its last line, which may be all."""
        failures = []

        def until_failure() -> Iterator[str]:
            try:
                yield from chunks
            except FormatError as error:
                failures.append(error)

        yield from self._json(path, until_failure())
        yield from failures

    def _json(self, path: str, chunks: Iterator[str]) -> Iterator[Record | FormatError]:
        first, lines = _first_filled(split_lines(chunks, self._longest_json(path)))
        is_spread = first in ("[", "{") or (first[:1] in "[{" and first.endswith((",", "{")))
        if first and is_spread:
            seen: list[tuple[int, str]] = []
            try:
                value = self._json_document(path, lines, seen)
            except FormatError as error:
                whole = "\n".join(line for _, line in seen) * (error.cause != _TOO_LARGE)
                if items := list(items_before_fault(whole)):
                    yield from self._json_records(items, path, None)
                if items or plain_suffix(path) == ".json" or first == "[":
                    raise
                lines = chain(seen, lines)  # JSONL whose first record is cut short
            else:
                yield from self._json_records(value, path, None)
                return
        for number, line in lines:
            if len(line) > self._longest_json(path):
                is_table = line.startswith("[") or plain_suffix(path) == ".json"
                yield (
                    FormatError(path, number, _TOO_LARGE)
                    if is_table
                    else self._too_long(path, number)
                )
            elif line.strip():
                try:
                    yield from self._json_records(load_json(path, number, line), path, number)
                except FormatError as error:
                    if items := list(items_before_fault(line)):
                        yield from self._json_records(items, path, number)
                    yield error

    def _json_document(self, path: str, lines: Lines, seen: list[tuple[int, str]]) -> Any:
        if _take(lines, self._longest_json(path), seen) is None:
            raise FormatError(path, None, _TOO_LARGE)
        return load_json(path, seen[0][0], "\n".join(line for _, line in seen))

    def _json_records(
        self, value: Any, path: str, line: int | None
    ) -> Iterator[Record | FormatError]:
        value = data_frame_rows(value, self._wanted) or value
        is_array = isinstance(value, list) and (
            not value or any(isinstance(v, dict) for v in value)
        )
        for i, item in enumerate(value if is_array else [value], 1):
            found = self._from_fields(item, path, line)
            if is_array and isinstance(found, FormatError):
                found = type(found)(path, line, f"item {i}: {found.cause}")
            yield found

    def _csv(self, path: str, lines: Lines) -> Iterator[Record | FormatError]:
        for row in read_rows(path, lines, self._wanted, self._longest_line):
            yield row if isinstance(row, FormatError) else self._from_fields(row[1], path, row[0])

    def _rows(
        self, path: str, rows: sheets.Rows, later: Mapping[str, Any]
    ) -> Iterator[Record | FormatError]:
        for where, row in rows:
            found = self._from_fields(row, path, None)
            if isinstance(found, FormatError):
                found = type(found)(path, None, f"{where}: {found.cause}")
            elif added := {name: value for name, value in later.items() if name not in row}:
                found = found._replace(fields=found.fields | added, later_names=tuple(added))
            yield found

    def _from_fields(self, fields: Any, path: str, line: int | None) -> Record | FormatError:
        if not isinstance(fields, dict):
            return FormatError(path, line, f"expected a JSON object with a {self._wanted} field")
        found = self._wanted.look_up(fields)
        texts = {
            name: fields.pop(name) for name in dict.fromkeys(found.values()) if name is not None
        }
        if not texts:
            return self._wanted.missing(path, line, fields, NO_FIELD)
        if len(found) == 1 and isinstance(text := next(iter(texts.values())), str):
            return self.record(text, fields, path, line)
        for wanted, name in found.items():
            self.fields_seen[wanted] = self.fields_seen.get(wanted, False) or name is not None
        try:
            parts = [
                part
                for name, value in texts.items()
                for part in text_parts(name, value, is_one_of_several=len(found) > 1)
            ]
        except TypeError as error:
            return FormatError(path, line, str(error))
        return self._article(path, from_parts(parts, fields, line))


def _first_filled(lines: Lines) -> tuple[str, Lines]:
    """The first line that is not blank, and all the lines again."""
    seen = []
    for numbered in lines:
        seen.append(numbered)
        if numbered[1].strip():
            break
    return seen[-1][1].strip() if seen else "", chain(seen, lines)


def _take(
    lines: Iterable[tuple[int, str]], limit: int, held: list[tuple[int, str]] | None = None
) -> Sequence[tuple[int, str]] | None:
    """All the lines, put in `held`, or None as soon as they pass `limit` characters."""
    held = [] if held is None else held
    for numbered in lines:
        held.append(numbered)
        limit -= len(numbered[1]) + 1
        if limit < 0:
            return None
    return held
