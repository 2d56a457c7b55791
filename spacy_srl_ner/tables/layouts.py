"""Each kind of table: its columns, and its rows for a Doc.

A new table is a row of LAYOUTS, which the command then writes as CSV, TSV and Parquet. A new column
of a released table goes at the end of its `later_columns`.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from spacy.tokens import Doc

from ..annotations.entities import ID_SEPARATOR
from ..annotations.offsets import text_of
from ..annotations.sentences import sentences_over
from ..quotations import COLUMNS as QUOTATION_COLUMNS
from ..quotations import find_rows
from ..statements import COLUMNS, LATER_COLUMNS, labelled_rows
from .dicts import entity_dicts, rounded_frames
from .relations import COLUMNS as RELATION_COLUMNS
from .relations import relation_rows
from .sections import SECTION

Columns = Mapping[str, type]
Row = dict[str, Any]

OTHER_FIELDS = "other_fields"
GROUP = "group"

_CONCEPT_COLUMNS = {
    **{"concept_id": str, "concept_name": str},
    **{"concept_score": float, "concept_ancestors": str},
}
_UNLINKED = dict.fromkeys(_CONCEPT_COLUMNS)


class RowOptions(NamedTuple):
    spans_key: str = "bio"
    has_groups: bool = False  # whether a column says which span group an entity is from
    between: tuple[str, ...] = ()  # the two entity labels that a statement must join


class Layout(NamedTuple):
    rows: Callable[[Doc, RowOptions], Iterable[Row]]
    columns: Columns  # as first released. A user's field of the same name gets a prefix.
    later_columns: Columns  # these get the prefix themselves, since users' fields were there first
    place: str  # the column of the offset that tells a row's SECTION


def _argument_rows(doc: Doc, _: RowOptions) -> Iterator[Row]:
    sentences, text = sentences_over(doc[:]), text_of(doc)
    starts = [sentence.start_char for sentence in sentences]
    texts = [text[s.start_char : s.end_char] for s in sentences] or [""]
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


def _entity_rows(doc: Doc, options: RowOptions) -> Iterator[Row]:
    for entity in entity_dicts(doc, options.spans_key, name_groups=options.has_groups):
        linked = _concept_cells(entity["concepts"]) if "concepts" in entity else _UNLINKED
        yield {"long_form": None, **entity, "entity": entity["text"], **linked}


def _concept_cells(concepts: list[Row]) -> Row:
    """Names have commas of their own, so a bar parts them."""
    ancestors = dict.fromkeys(above for own in concepts for above in own["ancestors"])
    return {
        "concept_id": ID_SEPARATOR.join(own["id"] for own in concepts),
        "concept_name": "|".join(own["name"] for own in concepts if own["name"]) or None,
        "concept_score": min(
            (c["score"] for c in concepts if c["score"] is not None), default=None
        ),
        "concept_ancestors": ID_SEPARATOR.join(ancestors) or None,
    }


LAYOUTS = {
    "arguments": Layout(
        _argument_rows,
        columns={
            **{"predicate": str, "predicate_start": int, "predicate_end": int, "sense": str},
            **{"frame_score": float, "role": str, "argument": str, "start": int, "end": int},
            **{"head": str, "score": float, OTHER_FIELDS: str, "sentence": str},
        },
        later_columns={SECTION: str},
        place="predicate_start",
    ),
    "entities": Layout(
        _entity_rows,
        columns={
            **{"label": str, "entity": str, "start": int, "end": int, "score": float},
            **{OTHER_FIELDS: str, GROUP: str},
        },
        later_columns={SECTION: str, "long_form": str, **_CONCEPT_COLUMNS},
        place="start",
    ),
    "statements": Layout(
        lambda doc, options: labelled_rows(doc, options.between),
        columns={**COLUMNS, OTHER_FIELDS: str},
        later_columns={SECTION: str, **LATER_COLUMNS},
        place="predicate_start",
    ),
    "quotations": Layout(
        lambda doc, _: find_rows(doc),
        columns={},
        later_columns={**QUOTATION_COLUMNS, OTHER_FIELDS: str, SECTION: str},
        place="content_start",
    ),
    "relations": Layout(
        lambda doc, options: relation_rows(doc, options.between),
        columns={},
        later_columns={**RELATION_COLUMNS, OTHER_FIELDS: str, SECTION: str},
        place="subject_start",
    ),
}
