"""`doc._.entity_records`, which carries entity confidences through `Doc.to_json`.

The token extension that holds them will not do: `to_json` raises on a Doc without entities, and
`from_json` misplaces a record that a merge has left in the middle of a token.
"""

from collections.abc import Iterable, Sequence
from typing import Any

from spacy.tokens import Doc

from .entities import EXTENSION
from .extensions import offer
from .storage import all_records, extension_keys


def _get_records(doc: Doc) -> list[tuple[int, Any]]:
    return all_records(doc, EXTENSION)


def _set_records(doc: Doc, records: Iterable[Sequence[Any]]) -> None:
    stored = {("._.", EXTENSION, start, None): record for start, record in records}
    for key in extension_keys(doc, EXTENSION):
        del doc.user_data[key]
    doc.user_data.update(stored)


offer("entities", Doc, "entity_records", _get_records, _set_records, at_import=True)
