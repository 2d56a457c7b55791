"""Annotated texts as JSONL and CSV."""

import csv
import io
import json
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import msgspec
from spacy.tokens import Doc

from ..annotations.offsets import text_of
from .dicts import entity_dicts, rounded_frames
from .rows import ResultTable, free_names

JSON_VERSION = 1

_JSON_KEYS = ("text", "frames", "entities", "format_version")
_ENCODER = json.JSONEncoder(ensure_ascii=False, check_circular=False, allow_nan=False)
# Far faster, but not for users' fields: it would turn a NaN into null without a word.
_encode = msgspec.json.Encoder(enc_hook=float).encode
_FORMULA = re.compile(r"[\t\r\n]|\s*[=+\-@＝＋－＠]")
# JSON allows these inside a string, but many readers take them for the end of a line.
_LINE_ENDS = re.compile("[\x85\u2028\u2029]")


def format_json(
    doc: Doc, fields: Mapping[str, Any], spans_key: str = "bio", text: str | None = None
) -> str:
    """One line. A field whose name is taken gets "input_" before it. `text` is the Doc's, if it is
    at hand."""
    text = text or text_of(doc)
    given = dict(zip(free_names(fields, _JSON_KEYS), fields.values(), strict=True), text=text)
    found = {
        "frames": msgspec.Raw(_encode(rounded_frames(doc, text))),  # frees them before the rest
        "entities": entity_dicts(doc, spans_key, text),
        "format_version": JSON_VERSION,
    }
    spaced = msgspec.json.format(_encode(found), indent=0).decode()
    line = f"{_ENCODER.encode(given)[:-1]}, {spaced[1:]}"
    if not line.isascii():
        line = _LINE_ENDS.sub(lambda match: f"\\u{ord(match[0]):04x}", line)
    return line + "\n"


class CsvTable(ResultTable):
    def header(self) -> str:
        return _format_rows([self.names], csv.QUOTE_MINIMAL)

    def rows(self, doc: Doc, fields: Mapping[str, Any]) -> str:
        # Quoting all text keeps "a;=b" in one cell where a spreadsheet splits at semicolons.
        return _format_rows(self.cells(doc, fields), csv.QUOTE_NONNUMERIC)


def _format_rows(rows: Iterable[Sequence[Any]], quoting: Any) -> str:
    output = io.StringIO()
    csv.writer(output, quoting=quoting).writerows(map(_cell, row) for row in rows)
    return output.getvalue()


def _cell(value: Any) -> Any:
    """An apostrophe stops a spreadsheet from running the text as a formula."""
    if isinstance(value, bool | list | tuple | dict):
        return json.dumps(value, ensure_ascii=False)
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value
