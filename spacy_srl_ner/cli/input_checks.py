"""What is odd about the input as a whole, in one warning each."""

import logging
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from ..formats.articles.sections import section_of
from ..formats.records.reader import Record, RecordReader
from ..formats.text import FormatError, place
from .encoding import own_id

_logger = logging.getLogger("spacy_srl_ner")


class _Tally:
    def __init__(self, message: str):
        self.message, self.count, self.first = message, 0, ""

    def add(self, where: str) -> None:
        self.count, self.first = self.count + 1, self.first or where

    def report(self) -> None:
        if self.count:
            _logger.warning(self.message, f"{self.count:,}", self.first)


def checked_records(files: Iterator[Path], reader: RecordReader) -> Iterator[Record | FormatError]:
    empty = _Tally("%s file(s) hold no text. The first is %s.")
    repeated = _Tally("%s record(s) have the id of an earlier one. The first is %s.")
    undivided = _Tally("%s text(s) have no sections, and were read whole. The first is in %s.")
    # A database without a name spills to a temporary file, so memory stays flat.
    with closing(sqlite3.connect("")) as ids:
        ids.execute("CREATE TABLE seen (id TEXT PRIMARY KEY) WITHOUT ROWID")
        for file in files:
            has_text = False
            for item in reader(file):
                has_text = has_text or not isinstance(item, Record) or bool(item.text.strip())
                if isinstance(item, Record):
                    name = item.fields.get(own_id(item.fields) or "id")
                    insert = "INSERT OR IGNORE INTO seen VALUES (?)"
                    if name not in (None, "") and not ids.execute(insert, [str(name)]).rowcount:
                        repeated.add(f"{str(name)[:40]!r} in {place(item.path, item.line)}")
                    if not reader.selection.is_default and item.text and not _has_sections(item):
                        undivided.add(place(item.path, item.line))
                yield item
            if not has_text:
                empty.add(place(file, None))
    for tally in (empty, repeated, undivided):
        tally.report()
    if never := [name for name, is_seen in reader.fields_seen.items() if not is_seen]:
        _logger.warning("No record has the --text-field %s.", " or ".join(map(repr, never)))
    if left_out := reader.selection.warning():
        _logger.warning("%s", left_out)


def _has_sections(record: Record) -> bool:
    return any(section_of(passage.infons) for passage in record.passages)
