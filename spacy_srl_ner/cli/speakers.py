"""`--speaker`: the field of a record that says who its "I" is."""

from collections.abc import Iterator, Mapping
from typing import Any

from ..formats.records.reader import Record
from ..formats.text import FormatError


def speaker_in(fields: Mapping[str, Any], field: str) -> str | None:
    value = fields.get(field)
    names = value if isinstance(value, list | tuple) else [value]
    return ", ".join(filter(None, (str(name).strip() for name in names if name))) or None


def having_field(
    items: Iterator[Record | FormatError], field: str
) -> Iterator[Record | FormatError]:
    """The items, unless the first record lacks the field. Later ones may have no speaker."""
    for item in items:
        if isinstance(item, Record) and field not in item.fields:
            others = ", ".join(item.fields) or "none but its text"
            raise ValueError(
                f"--speaker: the first record has no field '{field}'. It has {others}."
            )
        yield item
        if isinstance(item, Record):
            break
    yield from items
