"""Results as rows, each after the fields of its record, for CSV and Parquet."""

from bisect import bisect_right
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from spacy.tokens import Doc

from ..annotations.sentences import sentences_over
from ..statements import COLUMNS, LATER_COLUMNS, labelled_rows
from .dicts import entity_dicts, rounded_frames

OTHER_FIELDS = "other_fields"
ARGUMENT_COLUMNS = {
    **{"predicate": str, "predicate_start": int, "predicate_end": int, "sense": str},
    **{"frame_score": float, "role": str, "argument": str, "start": int, "end": int},
    **{"head": str, "score": float, OTHER_FIELDS: str, "sentence": str},
}
ENTITY_COLUMNS = {
    **{"label": str, "entity": str, "start": int, "end": int, "score": float},
    OTHER_FIELDS: str,
}
STATEMENT_COLUMNS = {**COLUMNS, OTHER_FIELDS: str}
_OUR_PREFIX = "srl_"


@dataclass(frozen=True)
class ResultTable:
    """A row for each argument, for each entity or for each statement.

    A stream's header cannot wait for later records, so fields that are not in `field_names` share
    one JSON cell.
    """

    field_names: Sequence[str]
    of_entities: bool = False
    spans_key: str = "bio"
    has_groups: bool = False  # whether a last column says which span group an entity is from
    of_statements: bool = False
    between: tuple[str, ...] = ()  # the two entity labels that a statement must join

    @property
    def own_columns(self) -> Mapping[str, type]:
        return {**self._first_columns, **self._later_columns}

    @property
    def _later_columns(self) -> Mapping[str, type]:
        """Those that a release added. Users' fields of the same names were there first."""
        return LATER_COLUMNS if self.of_statements else {}

    @property
    def _first_columns(self) -> Mapping[str, type]:
        if self.of_entities:
            return ENTITY_COLUMNS | ({"group": str} if self.has_groups else {})
        return STATEMENT_COLUMNS if self.of_statements else ARGUMENT_COLUMNS

    @property
    def names(self) -> list[str]:
        first = [*free_names(self.field_names, self._first_columns), *self._first_columns]
        return [*first, *free_names(self._later_columns, first, _OUR_PREFIX)]

    def fits(self, name: str, value: Any) -> bool:
        """Whether a field goes in a column of its own."""
        return name in self.field_names

    def cells(self, doc: Doc, fields: Mapping[str, Any]) -> Iterator[list[Any]]:
        others = {name: value for name, value in fields.items() if not self.fits(name, value)}
        known = [None if name in others else fields.get(name) for name in self.field_names]
        columns = self.own_columns
        for row in self._own_rows(doc):
            row[OTHER_FIELDS] = others or None
            yield [*known, *(row[name] for name in columns)]

    def _own_rows(self, doc: Doc) -> Iterable[dict[str, Any]]:
        if self.of_entities:
            found = entity_dicts(doc, self.spans_key, name_groups=self.has_groups)
            return ({**entity, "entity": entity["text"]} for entity in found)
        if self.of_statements:
            return labelled_rows(doc, self.between)
        return _argument_rows(doc)


def free_names(names: Collection[str], taken: Collection[str], prefix: str = "input_") -> list[str]:
    """The names, with the prefix before any that is taken."""
    free: list[str] = []
    for name in names:
        new = name
        while new in taken or new in free or (new != name and new in names):
            new = prefix + new
        free.append(new)
    return free


def _argument_rows(doc: Doc) -> Iterator[dict[str, Any]]:
    sentences = sentences_over(doc[:])
    starts = [sentence.start_char for sentence in sentences]
    texts = [sentence.text for sentence in sentences] or [""]
    for frame in rounded_frames(doc):
        predicate = frame["predicate"]
        sentence = texts[max(bisect_right(starts, predicate["start"]) - 1, 0)]
        for argument in frame["arguments"]:
            yield {
                **argument,
                "predicate": predicate["text"],
                "predicate_start": predicate["start"],
                "predicate_end": predicate["end"],
                "sense": frame["sense"],
                "frame_score": frame["score"],
                "argument": argument["text"],
                "head": argument["head"]["text"],
                "sentence": sentence,
            }
