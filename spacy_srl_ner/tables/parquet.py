"""Tables of results as Parquet. Workers send rows as JSON, so only the writer needs pyarrow."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import IO, Any

import msgspec
from spacy.tokens import Doc

from ..formats.records.sheets import import_extra
from .rows import ResultTable

_ROWS_PER_BATCH, _BATCHES_PER_GROUP = 1000, 20  # rows take far more room as Python's objects
_encode = msgspec.json.Encoder(enc_hook=float).encode
_ARROW_TYPES = {str: "string", int: "int64", float: "float64", bool: "bool"}


@dataclass(frozen=True)
class ParquetTable(ResultTable):
    """A value that its column's type cannot hold goes with the other fields."""

    field_types: Mapping[str, type] = field(default_factory=dict)

    def fits(self, name: str, value: Any) -> bool:
        return name in self.field_types and _holds(self.field_types[name], value)

    def spell_field(self, name: str, value: Any) -> Any:
        return _string(value) if self.field_types.get(name, str) is str else value

    def rows(self, doc: Doc, fields: Mapping[str, Any]) -> str:
        """One line for them all."""
        return _encode(self.cells(doc, fields)).decode() + "\n"

    def write(self, file: IO[bytes], pieces: Iterable[bytes]) -> None:
        lines = (line for piece in pieces for line in piece.splitlines())
        rows = chain.from_iterable(map(msgspec.json.decode, lines))
        write_parquet(file, dict(zip(self.names, self.types(self.field_types), strict=True)), rows)


def import_arrow() -> tuple[Any, Any]:
    return import_extra("pyarrow", "parquet"), import_extra("pyarrow.parquet", "parquet")


def column_type(values: Iterable[Any]) -> type:
    """The narrowest type that holds them all."""
    filled = [value for value in values if value is not None]
    fitting = (kind for kind in (bool, int, float) if all(_holds(kind, v) for v in filled))
    return next(fitting, str) if filled else str


def write_parquet(
    file: IO[bytes], columns: Mapping[str, type], rows: Iterable[Sequence[Any]]
) -> None:
    """Any rows, a group at a time. In a column of strings, other values are written as JSON."""
    arrow, parquet = import_arrow()
    schema = arrow.schema([(name, _ARROW_TYPES[kind]) for name, kind in columns.items()])

    def as_batch(some: list[Sequence[Any]]) -> Any:
        cells = zip(columns.values(), zip(*some, strict=True), strict=True)
        arrays = [_strings(values) if kind is str else values for kind, values in cells]
        return arrow.record_batch(arrays, schema=schema)

    rows = iter(rows)
    batches = map(as_batch, iter(lambda: list(islice(rows, _ROWS_PER_BATCH)), []))
    with parquet.ParquetWriter(file, schema) as writer:
        while group := list(islice(batches, _BATCHES_PER_GROUP)):
            writer.write_table(arrow.Table.from_batches(group))


def _holds(kind: type, value: Any) -> bool:
    if value is None or kind is str:
        return True
    if type(value) is int and kind is not bool:
        return abs(value) < 2 ** (63 if kind is int else 53)
    return type(value) is kind


def _strings(values: Sequence[Any]) -> Sequence[str | None]:
    return values if set(map(type, values)) <= {str, type(None)} else list(map(_string, values))


def _string(value: Any) -> str | None:
    is_ready = value is None or isinstance(value, str)
    return value if is_ready else json.dumps(value, ensure_ascii=False)
