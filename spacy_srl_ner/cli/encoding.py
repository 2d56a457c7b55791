"""Annotated Docs as the bytes of an output file, a batch at a time."""

import gzip
import io
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any, NamedTuple

from spacy.tokens import Doc, DocBin

from ..display import print_table
from ..display.html import HtmlRenderer
from ..formats.corpora import COLUMN_FORMATS, DOCBIN, format_doc
from ..formats.iob import ID_KEY
from ..formats.results import CsvTable, format_json
from ..formats.text import plain_suffix

FIELDS_KEY = "fields"  # where `Doc.user_data` holds a record's fields in a DocBin

_SUFFIXES = {
    "table": ".txt",
    "jsonl": ".jsonl",
    "csv": ".csv",
    "entities-csv": ".csv",
    "html": ".html",
    DOCBIN: ".spacy",
    "conll": ".conll",
    **{name: f".{name}" for name in COLUMN_FORMATS},
}
FORMATS = tuple(_SUFFIXES)
_BY_SUFFIX = {
    **{suffix: name for name, suffix in reversed(_SUFFIXES.items())},
    ".conllu": "up-english",  # plain CoNLL-U has no place for the roles
    ".iob": "iob2",
    ".htm": "html",
    ".json": "jsonl",
    ".ndjson": "jsonl",
}


class OutputDoc(NamedTuple):
    doc: Doc
    fields: Mapping[str, Any]
    number: int  # its place in the input, from 1, which is its id if it came without one


def format_of(output: Path | None) -> str | None:
    """The format that a file's name asks for."""
    return _BY_SUFFIX.get(plain_suffix(output)) if output else None


def own_id(fields: Mapping[str, Any]) -> str | None:
    """The name of the field that is the record's id, if any."""
    return next((name for name in fields if name.lower() == ID_KEY), None)


def title_of(fields: Mapping[str, Any]) -> str | None:
    title = fields.get(own_id(fields) or "source")
    return None if title is None else str(title)


def with_id(fields: Mapping[str, Any], number: int) -> Mapping[str, Any]:
    return fields if own_id(fields) else {ID_KEY: number, **fields}


@dataclass(frozen=True)
class Encoder:
    """`encode` can run in a worker. `write` then joins the pieces into a file."""

    format: str
    spans_key: str = "bio"
    style: str = "spans"
    compress: bool = False
    field_names: tuple[str, ...] = (ID_KEY,)  # the CSV columns before our own
    is_terminal: bool = False

    def __post_init__(self) -> None:
        if self.format == DOCBIN and self.compress:
            raise ValueError("A DocBin is compressed already, and spaCy cannot read it in gzip.")
        if self.format == DOCBIN and self.is_terminal:
            raise ValueError("A DocBin is binary. Name a file with --output.")

    @property
    def suffix(self) -> str:
        return _SUFFIXES[self.format] + ".gz" * self.compress

    def encode(self, batch: Sequence[OutputDoc]) -> bytes:
        for doc, fields, _ in batch:
            if name := own_id(fields):
                doc.user_data[ID_KEY] = fields[name]
        if self.format != DOCBIN:
            return self._bytes("".join(map(self._text, batch)))
        for doc, fields, _ in batch:
            if fields:
                doc.user_data[FIELDS_KEY] = dict(fields)
        return DocBin(docs=[item.doc for item in batch], store_user_data=True).to_bytes()

    def write(self, file: IO[bytes], pieces: Iterable[bytes]) -> None:
        if self.format == DOCBIN:
            merged = DocBin(store_user_data=True)
            for piece in pieces:
                merged.merge(DocBin(store_user_data=True).from_bytes(piece))
            file.write(merged.to_bytes())
            return
        start, end = self._frame()
        file.write(self._bytes(start))
        for piece in pieces:
            file.write(piece)
            file.flush()
        file.write(self._bytes(end))

    def _bytes(self, text: str) -> bytes:
        # Members of a gzip file can be joined, so the workers share the compression too.
        data = text.encode()
        return gzip.compress(data, compresslevel=6, mtime=0) if self.compress else data

    def _frame(self) -> tuple[str, str]:
        if self.format == "html":
            return self._html.start(), self._html.end()
        return self._csv.header() if self.format.endswith("csv") else "", ""

    def _text(self, item: OutputDoc) -> str:
        doc, fields = item.doc, with_id(item.fields, item.number)
        if self.format == "jsonl":
            return format_json(doc, fields, self.spans_key)
        if self.format.endswith("csv"):
            return self._csv.rows(doc, fields)
        if self.format == "html":
            return self._html.doc(doc, title=title_of(item.fields))
        if self.format == "table":
            screen = _Screen() if self.is_terminal else io.StringIO()
            print_table(doc, file=screen, spans_key=self.spans_key)
            return screen.getvalue()
        return format_doc(
            doc, "conll2012" if self.format == "conll" else self.format, self.spans_key
        )

    @property
    def _html(self) -> HtmlRenderer:
        return HtmlRenderer(style=self.style, spans_key=self.spans_key)

    @property
    def _csv(self) -> CsvTable:
        return CsvTable(self.field_names, self.format == "entities-csv", self.spans_key)


class _Screen(io.StringIO):
    """Collects text that is bound for a terminal, so that it keeps its colours."""

    def isatty(self) -> bool:
        return True
