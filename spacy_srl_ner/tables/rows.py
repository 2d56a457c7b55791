"""Results as rows, each with the fields of its record, for CSV and Parquet."""

import json
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from operator import itemgetter
from typing import Any

from spacy.tokens import Doc

from .layouts import GROUP, LAYOUTS, OTHER_FIELDS, Columns, RowOptions
from .sections import SECTION, Sections

OUR_PREFIX = "srl_"

_Getter = Callable[[Mapping[str, Any]], Sequence[Any]]


@dataclass(frozen=True)
class ResultTable:
    """The record's fields, the layout's columns, `later_fields`, and the layout's later columns.

    A stream's header cannot wait for later records, so any other fields share one JSON cell.
    """

    field_names: Sequence[str]
    layout: str = "arguments"
    options: RowOptions = field(default_factory=RowOptions)
    later_fields: Sequence[str] = ()  # those that a release added to a reader's records

    @cached_property
    def _first_columns(self) -> Columns:
        columns = LAYOUTS[self.layout].columns
        return {k: v for k, v in columns.items() if k != GROUP or self.options.has_groups}

    @property
    def _later_columns(self) -> Columns:
        """Those that a release added. Users' fields of the same names were there first."""
        return LAYOUTS[self.layout].later_columns

    @property
    def names(self) -> list[str]:
        names = [*free_names(self.field_names, self._first_columns), *self._first_columns]
        names += free_names(self.later_fields, names)
        return [*names, *free_names(self._later_columns, names, OUR_PREFIX)]

    def types(self, of_fields: Mapping[str, type]) -> list[type]:
        return [
            *map(of_fields.__getitem__, self.field_names),
            *self._first_columns.values(),
            *map(of_fields.__getitem__, self.later_fields),
            *self._later_columns.values(),
        ]

    def fits(self, name: str, value: Any) -> bool:
        """Whether a field goes in a column of its own."""
        return name in self.field_names or name in self.later_fields

    def spell_field(self, name: str, value: Any) -> Any:
        """A field's cell, which is made once for all the rows of its record."""
        return value

    def spell_own(self, values: Sequence[Any]) -> Sequence[Any]:
        return values

    def cells(self, doc: Doc, fields: Mapping[str, Any]) -> list[list[Any]]:
        layout = LAYOUTS[self.layout]
        if not (rows := list(layout.rows(doc, self.options))):
            return []
        others = {name: value for name, value in fields.items() if not self.fits(name, value)}
        own = {name: value for name, value in fields.items() if name not in others}
        known = [self.spell_field(name, own.get(name)) for name in self.field_names]
        later = [self.spell_field(name, own.get(name)) for name in self.later_fields]
        other_fields = json.dumps(others, ensure_ascii=False) if others else None
        sections, (first, last), spell = Sections(doc), self._getters, self.spell_own
        for row in rows:
            row[OTHER_FIELDS], row[SECTION] = other_fields, sections.at(row[layout.place])
        return [[*known, *spell(first(row)), *later, *spell(last(row))] for row in rows]

    @cached_property
    def _getters(self) -> tuple[_Getter, _Getter]:
        return _getter(self._first_columns), _getter(self._later_columns)


def _getter(columns: Columns) -> _Getter:
    return itemgetter(*columns) if len(columns) > 1 else lambda row: [row[key] for key in columns]


def free_names(names: Collection[str], taken: Collection[str], prefix: str = "input_") -> list[str]:
    """The names, with the prefix before any that is taken."""
    free: list[str] = []
    for name in names:
        new = name
        while new in taken or new in free or (new != name and new in names):
            new = prefix + new
        free.append(new)
    return free
