"""Texts to annotate, read as a stream from text, JSONL and CSV files.

A record that cannot be read is yielded as its `FormatError`, in its place, so the rest go on.
"""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

from .delimited import field_named, read_rows
from .text import COMPRESSED_SUFFIXES, STDIN, FormatError, check_decoded, unchecked_lines

MAX_CHARS = 1_000_000
RECORD_SUFFIXES = {
    ".txt": "text",
    ".text": "text",
    ".md": "text",
    ".jsonl": "jsonl",
    ".ndjson": "jsonl",
    ".json": "jsonl",
    ".csv": "csv",
    ".tsv": "csv",
}

Lines = Iterator[tuple[int, str]]

_CHARS_PER_ESCAPE = 12  # JSON may spell one character as two \\uXXXX


class Record(NamedTuple):
    text: str
    fields: dict[str, Any]  # the id and whatever else came with the text
    path: str
    line: int | None


def plain_suffix(path: str | Path) -> str:
    """The suffix in lower case, less that of any compression."""
    path = Path(path)
    return (
        path.with_suffix("") if path.suffix.lower() in COMPRESSED_SUFFIXES else path
    ).suffix.lower()


@dataclass(frozen=True)
class RecordReader:
    format: str | None = None  # "text", "jsonl" or "csv"; by default the suffix decides
    text_field: str = "text"
    split: str = "file"  # what one text of a plain file is: "file", "paragraph" or "line"
    max_chars: int = MAX_CHARS
    encoding: str | None = None

    def __call__(self, path: str | Path) -> Iterator[Record | FormatError]:
        path = str(path)
        lines = unchecked_lines(path, self.encoding, self._longest_line)
        try:
            format = self.format or RECORD_SUFFIXES.get(plain_suffix(path))
            if format is None:
                first, lines = _first_filled(lines)
                format = "jsonl" if first.replace(" ", "").startswith(('{"', '[{"')) else "text"
            read = {"text": self._text, "jsonl": self._json, "csv": self._csv}[format]
            yield from read(path, lines)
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

    @property
    def _longest_line(self) -> int:
        return _CHARS_PER_ESCAPE * max(self.max_chars, MAX_CHARS)

    def _too_long(self, path: str, line: int | None, advice: str = "Split it") -> FormatError:
        cause = (
            f"the text has more than {self.max_chars:,} characters. {advice}, or raise --max-chars"
        )
        return FormatError(path, line, cause)

    def _text(self, path: str, lines: Lines) -> Iterator[Record | FormatError]:
        # A file name need not be valid in any encoding.
        source = {} if path == STDIN else {"source": path.encode(errors="replace").decode()}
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

    def _json(self, path: str, lines: Lines) -> Iterator[Record | FormatError]:
        first, lines = _first_filled(lines)
        is_spread = first in ("[", "{") or (first[:1] in "[{" and first.endswith((",", "{")))
        if first and is_spread:
            seen: list[tuple[int, str]] = []
            try:
                value = self._json_document(path, lines, seen)
            except FormatError:
                if plain_suffix(path) == ".json" or first == "[":
                    raise
                lines = chain(seen, lines)  # JSONL whose first record is cut short
            else:
                yield from self._json_records(value, path, None)
                return
        for number, line in lines:
            if len(line) > self._longest_line:
                yield self._too_long(path, number)
            elif line.strip():
                try:
                    yield from self._json_records(_load_json(path, number, line), path, number)
                except FormatError as error:
                    yield error

    def _json_document(self, path: str, lines: Lines, seen: list[tuple[int, str]]) -> Any:
        if _take(lines, self._longest_line, seen) is None:
            cause = "this JSON is too large to read whole. Save it as JSONL, one record a line"
            raise FormatError(path, None, cause)
        return _load_json(path, seen[0][0], "\n".join(line for _, line in seen))

    def _json_records(
        self, value: Any, path: str, line: int | None
    ) -> Iterator[Record | FormatError]:
        is_array = isinstance(value, list) and any(isinstance(item, dict) for item in value)
        for i, item in enumerate(value if is_array else [value], 1):
            found = self._from_fields(item, path, line)
            if is_array and isinstance(found, FormatError):
                found = FormatError(path, line, f"item {i}: {found.cause}")
            yield found

    def _csv(self, path: str, lines: Lines) -> Iterator[Record | FormatError]:
        for row in read_rows(path, lines, self.text_field, self._longest_line):
            yield row if isinstance(row, FormatError) else self._from_fields(row[1], path, row[0])

    def _from_fields(self, fields: Any, path: str, line: int | None) -> Record | FormatError:
        if not isinstance(fields, dict):
            return FormatError(
                path, line, f"expected a JSON object with a '{self.text_field}' field"
            )
        name = field_named(list(fields), self.text_field)
        if name is None:
            cause = f"there is no '{self.text_field}' field among {list(fields)[:10]}"
            return FormatError(path, line, f"{cause}. Name the text's field with --text-field")
        text = fields.pop(name)
        if not isinstance(text, str):
            return FormatError(path, line, f"'{name}' is {json.dumps(text)[:40]}, not a string")
        return self.record(text, fields, path, line)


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


def _load_json(path: str, first_line: int, text: str) -> Any:
    try:
        # pandas and Python write NaN, which JSON lacks.
        return json.loads(text, strict=False, parse_constant=lambda _: None)
    except json.JSONDecodeError as error:
        cause = f"not valid JSON: {error.msg.removesuffix(' at')} at column {error.colno}"
        raise FormatError(path, first_line + error.lineno - 1, cause) from None
    except (RecursionError, ValueError):
        raise FormatError(path, first_line, "this JSON is too deep, or a number too long") from None
