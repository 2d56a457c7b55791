"""The section of an article in which a result lies."""

from bisect import bisect_right
from typing import Any

from spacy.tokens import Doc

from ..annotations.offsets import text_of
from ..formats.articles.docs import passages_of
from ..formats.articles.outline import stretches

SECTION = "section"


class Sections:
    """False for a Doc that was not made of an article."""

    def __init__(self, doc: Doc):
        passages = passages_of(doc)
        self._runs: list[dict[str, Any]] = []
        for start, end, section, _ in stretches(text_of(doc), passages) if passages else ():
            if self._runs and self._runs[-1][SECTION] == section:
                self._runs[-1]["end"] = end
            else:
                self._runs.append({SECTION: section, "start": start, "end": end})
        self._starts = [run["start"] for run in self._runs]

    def __bool__(self) -> bool:
        return any(run[SECTION] for run in self._runs)

    def at(self, offset: int) -> str | None:
        run = bisect_right(self._starts, offset)
        return self._runs[run - 1][SECTION] if run else None

    def to_dicts(self) -> list[dict[str, Any]]:
        return [run for run in self._runs if run[SECTION]]
