"""A query's result as rows or as a file."""

import shutil
from collections.abc import Iterator
from typing import IO, Any

from ...formats.records.tables import FORMULA
from .files import Tables, identifier, literal

_ROWS_AT_ONCE = 2048


def fetch(tables: Tables, query: str) -> Iterator[dict[str, Any]]:
    cursor = tables.connection.execute(query)
    names = [description[0] for description in cursor.description]
    while rows := cursor.fetchmany(_ROWS_AT_ONCE):
        yield from (dict(zip(names, row, strict=True)) for row in rows)


def write_table(
    tables: Tables, query: str, file: IO[bytes], container: str, *, compress: bool
) -> None:
    """As "csv", "tsv" or "parquet". Text is safe for a spreadsheet, as `delimited` makes it."""
    settings = "FORMAT parquet, ROW_GROUP_SIZE 20000"
    if container != "parquet":
        described = tables.connection.execute(f"DESCRIBE {query}").fetchall()
        cells = (
            f"regexp_replace({name}, {literal(f'^{FORMULA}')}, '''\\1') AS {name}"
            if kind == "VARCHAR"
            else name
            for name, kind in ((identifier(row[0]), row[1]) for row in described)
        )
        query = f"SELECT {', '.join(cells)} FROM ({query})"
        delimiter = "\t" if container == "tsv" else ","
        settings = f"FORMAT csv, HEADER, DELIMITER '{delimiter}'"
        settings += f", COMPRESSION {'gzip' if compress else 'none'}"
        # Quoting all text keeps "a;=b" in one cell where a spreadsheet splits at semicolons.
        texts = [identifier(row[0]) for row in described if row[1] == "VARCHAR"]
        settings += f", FORCE_QUOTE ({', '.join(texts)})" * bool(texts and container == "csv")
    written = tables.scratch / "result"
    tables.connection.execute("SET preserve_insertion_order = true")
    tables.connection.execute(f"COPY ({query}) TO {literal(written)} ({settings})")
    with written.open("rb") as source:
        shutil.copyfileobj(source, file)
