"""Annotated Docs as the bytes of an output file, a batch at a time."""

import gzip
import io
import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import IO, Any, NamedTuple

from spacy.tokens import Doc, DocBin

from ..display import print_table
from ..display.actor import rows_about
from ..display.edges import Mention, count_edges, mentions
from ..display.graphml import graphml, links_of
from ..display.html import GRAPH, HtmlRenderer
from ..formats.articles import bioc
from ..formats.articles.docs import FIELDS_KEY, to_article
from ..formats.articles.kinds import BRAT
from ..formats.corpora import up2
from ..formats.corpora.iob import ID_KEY
from ..formats.corpora.kinds import DOCBIN, OFFSET_WRITERS, format_doc
from ..formats.corrections import label_studio
from ..formats.corrections.kinds import LABEL_STUDIO, REVIEW
from ..formats.entities import all_entities
from ..tables import review
from ..tables.delimited import CsvTable, TsvTable
from ..tables.layouts import RowOptions
from ..tables.parquet import ParquetTable, import_arrow
from ..tables.results import format_json
from .output_formats import CSV, GRAPHML, PARQUET, REVIEWS, SUFFIXES, TABLES, WORKBOOK

_FRAMES = {"bioc-xml": bioc.XML_FRAME, "bioc-json": bioc.JSON_FRAME, "up2": (up2.HEADER, "")}
_FRAMES[LABEL_STUDIO] = label_studio.FRAME_OF_FILE
_SEPARATORS = {"bioc-json": bioc.JSON_SEPARATOR, LABEL_STUDIO: label_studio.SEPARATOR}


class OutputDoc(NamedTuple):
    doc: Doc
    fields: Mapping[str, Any]
    number: int  # its place in the input, from 1, which is its id if it came without one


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
    field_types: tuple[type, ...] = (str,)  # of those and then of `later_fields`, in Parquet
    has_groups: bool = False  # whether the entities come from several span groups
    between: tuple[str, ...] = ()  # the two entity labels that a statement must join
    later_fields: tuple[str, ...] = ()  # the records' columns after our released ones
    pronouns: bool = False  # whether a graph has those without a name
    actor: str | None = None  # whose page to draw
    draw: review.Draw = review.Draw()  # noqa: RUF009  (which sentences a review has)

    def __post_init__(self) -> None:
        if self.style == GRAPH and self.format not in ("html", GRAPHML):
            raise ValueError("--style graph draws a page. Use --format html, or name a .html file.")
        if self.actor and (self.format != "html" or self.is_graph):
            raise ValueError("--actor draws a page of its own. Name a .html file, and no --style.")
        if self.pronouns and not self.is_graph:
            raise ValueError("--pronouns needs --style graph or --format graphml.")
        if self.between and not (self.layout in ("statements", "relations") or self.is_graph):
            raise ValueError("--between needs --format statements or --style graph, or relations.")
        if self.format == DOCBIN and self.compress:
            raise ValueError("A DocBin is compressed already, and spaCy cannot read it in gzip.")
        if self.compress and (self.is_parquet or self.format in (BRAT, WORKBOOK)):
            raise ValueError(f"Programs cannot read {self.format} in gzip.")
        if self.is_terminal and (self.is_parquet or self.format in (DOCBIN, WORKBOOK)):
            name = {DOCBIN: "A DocBin", WORKBOOK: "A workbook"}.get(self.format, "Parquet")
            raise ValueError(f"{name} is binary. Name a file with --output.")
        if self.is_parquet:
            import_arrow()
        if self.format == WORKBOOK:
            review.import_openpyxl()

    @property
    def is_table(self) -> bool:
        return self.format in TABLES

    @property
    def is_graph(self) -> bool:
        return self.style == GRAPH or self.format == GRAPHML

    @property
    def is_parquet(self) -> bool:
        return self.is_table and TABLES[self.format].container == PARQUET

    @property
    def layout(self) -> str | None:
        return TABLES[self.format].layout if self.is_table else None

    @property
    def suffix(self) -> str:
        return SUFFIXES[self.format] + ".gz" * self.compress

    @property
    def header(self) -> list[str]:
        """The names of a table's columns."""
        return self._table.names if self.is_table else []

    def encode(self, batch: Sequence[OutputDoc]) -> bytes:
        for item in batch:
            if name := own_id(item.fields):
                item.doc.user_data[ID_KEY] = item.fields[name]
        if self.is_graph or self.actor or self.format in REVIEWS:
            found = (each for item in batch for each in self._to_count(item))
            return "".join(json.dumps(each) + "\n" for each in found).encode()
        if self.format != DOCBIN:
            return self._bytes(self._separator.join(map(self._text, batch)))
        for item in batch:
            if item.fields:
                item.doc.user_data[FIELDS_KEY] = dict(item.fields)
        return DocBin(docs=[item.doc for item in batch], store_user_data=True).to_bytes()

    def write(self, file: IO[bytes], pieces: Iterable[bytes]) -> None:
        if self.format == DOCBIN:
            merged = DocBin(store_user_data=True)
            for piece in pieces:
                merged.merge(DocBin(store_user_data=True).from_bytes(piece))
            file.write(merged.to_bytes())
            return
        if self.is_parquet:
            self._table.write(file, pieces)
            return
        if self.format == WORKBOOK:
            review.write_workbook(file, pieces, self.draw)
            return
        if self.format in REVIEWS:
            delimiter = "," if self.format == REVIEW else "\t"
            file.write(self._bytes(review.review_csv(pieces, self.draw, delimiter)))
            return
        start, end = self._frame()
        if self.is_graph or self.actor:
            found = (json.loads(line) for piece in pieces for line in piece.splitlines())
            file.write(self._bytes(start + self._counted(found) + end))
            return
        file.write(self._bytes(start))
        for i, piece in enumerate(pieces):
            if i and self._separator:
                file.write(self._bytes(self._separator))
            file.write(piece)
            file.flush()
        file.write(self._bytes(end))

    def _to_count(self, item: OutputDoc) -> Sequence[Any]:
        """For what is drawn of all the Docs together."""
        if self.format in REVIEWS:
            source = title_of(item.fields) or str(item.number)
            return list(review.candidates(item.doc, source, item.number, self.spans_key, self.draw))
        if self.actor:
            return rows_about(item.doc, self.actor, title_of(item.fields))
        return mentions(item.doc, title_of(item.fields), self.between, pronouns=self.pronouns)

    def _counted(self, found: Iterable[Any]) -> str:
        if self.actor:
            return self._html.actor(found, self.actor)
        edges = (Mention(*each) for each in found)
        if self.format == GRAPHML:
            return "".join(graphml(links_of(count_edges(edges)[0])))
        return self._html.graph(edges)

    def _bytes(self, text: str) -> bytes:
        # Members of a gzip file can be joined, so the workers share the compression too.
        data = text.encode()
        return gzip.compress(data, compresslevel=6, mtime=0) if self.compress else data

    def _frame(self) -> tuple[str, str]:
        if self.format == "html":
            return self._html.start(), self._html.end()
        return (self._table.header(), "") if self.is_table else _FRAMES.get(self.format, ("", ""))

    def _text(self, item: OutputDoc) -> str:
        doc, fields = item.doc, with_id(item.fields, item.number)
        if self.format == "jsonl":
            return format_json(doc, fields, self.spans_key)
        if self.format == LABEL_STUDIO:
            return label_studio.format_task(doc, fields, self.spans_key)
        if self.is_table:
            return self._table.rows(doc, fields)
        if self.format in OFFSET_WRITERS:
            return self._by_offsets(item)
        if self.format == "html":
            return self._html.doc(doc, title=title_of(item.fields))
        if self.format == "table":
            screen = _Screen() if self.is_terminal else io.StringIO()
            print_table(doc, file=screen, spans_key=self.spans_key)
            return screen.getvalue()
        return format_doc(
            doc, "conll2012" if self.format == "conll" else self.format, self.spans_key
        )

    def _by_offsets(self, item: OutputDoc) -> str:
        """brat has two files a document, so its piece is a line of JSON for `write_documents`."""
        fields = dict(item.fields)
        name = fields.pop(own_id(fields) or ID_KEY, None)
        if name is None:
            is_whole_file = fields.keys() == {"source"}
            name = Path(str(fields["source"])).stem if is_whole_file else item.number
        entities = (span for span, _ in all_entities(item.doc, self.spans_key))
        article = to_article(item.doc, {ID_KEY: name, **fields}, entities)
        text = OFFSET_WRITERS[self.format](article)
        return json.dumps([str(name), article.text, text]) + "\n" if self.format == BRAT else text

    @property
    def _separator(self) -> str:
        return _SEPARATORS.get(self.format, "")

    @property
    def _html(self) -> HtmlRenderer:
        return HtmlRenderer(style=self.style, spans_key=self.spans_key)

    @cached_property
    def _table(self) -> Any:
        layout, container = TABLES[self.format]
        options = RowOptions(self.spans_key, self.has_groups, self.between)
        arguments = self.field_names, layout, options, self.later_fields
        if container == PARQUET:
            names = *self.field_names, *self.later_fields
            return ParquetTable(*arguments, dict(zip(names, self.field_types, strict=True)))
        return (CsvTable if container == CSV else TsvTable)(*arguments)


class _Screen(io.StringIO):
    """Collects text that is bound for a terminal, so that it keeps its colours."""

    def isatty(self) -> bool:
        return True
