"""Which of a record's fields hold its text."""

import json
import logging
from collections.abc import Collection, Iterator, Sequence
from typing import Any, NamedTuple

from ..articles.article import Part
from ..articles.sections import BODY, SECTION_KEY, section_of
from ..text import FormatError

NO_COLUMN, NO_FIELD = "no column is named {}", "there is no {} field"

_MOST_LISTED = 50

_logger = logging.getLogger("spacy_srl_ner")


class MissingField(FormatError):
    """The text is not where the options say. That is one mistake, however many records show it."""


class TextFields(NamedTuple):
    """The names that the user gave. One with commas is several, unless a field has all of it."""

    names: Sequence[str]

    def __str__(self) -> str:
        return " or ".join(f"'{name}'" for name in self.names)

    def look_up(self, present: Collection[str]) -> dict[str, str | None]:
        """Each wanted name, with the field that answers to it."""
        found: dict[str, str | None] = {}
        for name in self.names:
            whole = field_named(present, name)
            if whole is not None or "," not in name:
                found[name] = whole
            else:
                found |= {
                    part: field_named(present, part) for part in map(str.strip, name.split(","))
                }
        return found

    def among(self, present: Collection[str]) -> list[str]:
        return list(dict.fromkeys(f for f in self.look_up(present).values() if f is not None))

    def check_header(self, path: str, line: int | None, cells: Sequence[str]) -> None:
        """A table must have every column, and should have each once."""
        found = self.look_up(distinct_names(cells))
        if lacking := [name for name, column in found.items() if column is None]:
            raise TextFields(lacking).missing(path, line, cells, NO_COLUMN)
        for column in found.values():
            if [cell.strip() for cell in cells].count(column or "") > 1:
                _logger.warning("%s: of the columns named '%s', the first is read.", path, column)

    def missing(
        self, path: str, line: int | None, present: Collection[str], wording: str
    ) -> MissingField:
        listed = f"{list(present)[:_MOST_LISTED]}{' and more' * (len(present) > _MOST_LISTED)}"
        cause = f"{wording.format(self)} among {listed}. Name the text's with --text-field"
        return MissingField(path, line, cause)


def field_named(names: Collection[str], wanted: str) -> str | None:
    """The name itself, or else one that differs only in case and outer blanks."""
    if wanted in names:
        return wanted
    return next((name for name in names if name.strip().casefold() == wanted.casefold()), None)


def distinct_names(cells: Sequence[str]) -> list[str]:
    """Spreadsheets allow two columns of one name."""
    names = [cell.strip() for cell in cells]
    return [
        f"{name}_{i + 1}" if name and name in names[:i] else name for i, name in enumerate(names)
    ]


def text_parts(name: str, value: Any, *, is_one_of_several: bool) -> Iterator[Part]:
    """A field's passages: its string, or its list of paragraphs, each a string or an object with a
    "text" and perhaps a "section". Raises TypeError for anything else."""
    section = (section_of({SECTION_KEY: name.strip()}) or BODY) * is_one_of_several
    for item in value if isinstance(value, list) else [value]:
        own = section
        if isinstance(item, dict) and isinstance(value, list) and "text" in item:
            if isinstance(heading := item.get(SECTION_KEY), str):
                own = section_of({SECTION_KEY: heading}) or section
            item = item["text"]
        if isinstance(item, str):
            yield Part(own if own in ("title", "abstract") else "paragraph", item, own)
        elif item is not None or not (is_one_of_several or isinstance(value, list)):
            raise TypeError(f"'{name}' is {json.dumps(value)[:40]}, not a string or a list of them")
