"""Annotated texts as JSONL and CSV. Offsets count the characters of the text, end exclusive."""

import csv
import io
import json
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from spacy.tokens import Doc

from ..annotations import entities as _entities  # noqa: F401  (registers span._.confidence)

JSON_VERSION = 1
ARGUMENT_COLUMNS = (
    *("predicate", "predicate_start", "predicate_end", "sense", "frame_score"),
    *("role", "argument", "start", "end", "head", "score"),
)
ENTITY_COLUMNS = ("label", "entity", "start", "end", "score")

_OTHER_FIELDS = "other_fields"
_JSON_KEYS = ("text", "frames", "entities", "format_version")
_FORMULA = re.compile(r"[\t\r\n]|\s*[=+\-@＝＋－＠]")
# JSON allows these inside a string, but many readers take them for the end of a line.
_LINE_ENDS = re.compile("[\x85\u2028\u2029]")
_DIGITS = 4


def format_json(doc: Doc, fields: Mapping[str, Any], spans_key: str = "bio") -> str:
    """One line. A field whose name is taken gets "input_" before it."""
    data = {
        **dict(zip(_free_names(fields, _JSON_KEYS), fields.values(), strict=True)),
        "text": doc.text,
        "frames": frame_dicts(doc),
        "entities": entity_dicts(doc, spans_key),
        "format_version": JSON_VERSION,
    }
    line = json.dumps(data, ensure_ascii=False, allow_nan=False)
    return _LINE_ENDS.sub(lambda match: f"\\u{ord(match[0]):04x}", line) + "\n"


def frame_dicts(doc: Doc) -> list[dict[str, Any]]:
    frames = [frame.to_dict() for frame in doc._.frames]
    for frame in frames:
        for part in (frame, *frame["arguments"]):
            part["score"] = round(part["score"], _DIGITS)
    return frames


def entity_dicts(doc: Doc, spans_key: str) -> list[dict[str, Any]]:
    """Those of `doc.ents` and of the span group, each once."""
    spans = {(s.start, -s.end, s.label_): s for s in (*doc.ents, *doc.spans.get(spans_key, ()))}
    return [
        {
            "label": span.label_,
            "text": span.text,
            "start": span.start_char,
            "end": span.end_char,
            "score": None if (score := span._.confidence) is None else round(score, _DIGITS),
        }
        for _, span in sorted(spans.items())
    ]


@dataclass(frozen=True)
class CsvTable:
    """A row for each argument, or for each entity, after the fields of its record.

    A stream's header cannot wait for later records, so fields that are not in `field_names` share
    one JSON cell.
    """

    field_names: Sequence[str]
    of_entities: bool = False
    spans_key: str = "bio"

    def header(self) -> str:
        columns = (*(ENTITY_COLUMNS if self.of_entities else ARGUMENT_COLUMNS), _OTHER_FIELDS)
        return _format_rows(
            [[*_free_names(self.field_names, columns), *columns]], csv.QUOTE_MINIMAL
        )

    def rows(self, doc: Doc, fields: Mapping[str, Any]) -> str:
        known = [fields.get(name) for name in self.field_names]
        others = {name: value for name, value in fields.items() if name not in self.field_names}
        if self.of_entities:
            found: Iterable[Any] = map(dict.values, entity_dicts(doc, self.spans_key))
        else:
            found = _argument_cells(doc)
        # Quoting all text keeps "a;=b" in one cell where a spreadsheet splits at semicolons.
        rows = ([*known, *cells, others or None] for cells in found)
        return _format_rows(rows, csv.QUOTE_NONNUMERIC)


def _argument_cells(doc: Doc) -> Iterator[list[Any]]:
    for frame in frame_dicts(doc):
        predicate = [frame["predicate"][key] for key in ("text", "start", "end")]
        for argument in frame["arguments"]:
            yield [
                *predicate,
                frame["sense"],
                frame["score"],
                *(argument[key] for key in ("role", "text", "start", "end")),
                argument["head"]["text"],
                argument["score"],
            ]


def _format_rows(rows: Iterable[Sequence[Any]], quoting: Any) -> str:
    output = io.StringIO()
    csv.writer(output, quoting=quoting).writerows(map(_cell, row) for row in rows)
    return output.getvalue()


def _cell(value: Any) -> Any:
    """An apostrophe stops a spreadsheet from running the text as a formula."""
    if isinstance(value, bool | list | tuple | dict):
        return json.dumps(value, ensure_ascii=False)
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value


def _free_names(names: Collection[str], taken: Collection[str]) -> list[str]:
    free: list[str] = []
    for name in names:
        new = name
        while new in taken or new in free or (new != name and new in names):
            new = f"input_{new}"
        free.append(new)
    return free
