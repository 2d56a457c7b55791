"""`name_table`: a user's word on some names, which overrules the recognisers and the linker."""

import json
from collections import defaultdict
from collections.abc import Iterable
from itertools import chain
from pathlib import Path
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc

from ...annotations.concepts import fix_identifiers
from ...annotations.entities import EntityData, stored_spans, write_entities
from ...annotations.span_groups import our_groups
from ...formats.records.name_tables import NEVER, read_name_table
from .gazetteer import Gazetteer

_RECOGNISERS = ("bio_ner", "general_ner")


class NameTable(Gazetteer):
    """A dictionary whose entries are verdicts: a class, an identifier, both, or no entity.

    Reads the entities of the recognisers before it. Writes their span groups and doc.ents again,
    with its names in the group of the recogniser that has their class, or else in the first, or
    in `spans_key` if there is none. A longer entity round a name stays. Takes `ignore_case`, and
    its entries from `add_table` or a saved folder.
    """

    def __init__(self, nlp: Language, name: str, *, spans_key: str, ignore_case: bool):
        super().__init__(nlp, name, spans_key=spans_key, set_ents=True, ignore_case=ignore_case)

    @property
    def labels(self) -> tuple[str, ...]:
        return tuple(sorted({json.loads(own)[0] for own in self._entries.labels} - {NEVER, ""}))

    def add_table(self, path: str | Path, encoding: str | None = None) -> None:
        """Of two rows for one phrase, that of the earlier table holds."""
        verdicts = read_name_table(path, encoding).items()
        super().add_patterns({"pattern": text, "label": json.dumps(own)} for text, own in verdicts)

    def add_patterns(self, patterns: Iterable[Any]) -> None:
        raise ValueError(f"'{self.name}' takes a table. Call its add_table.")

    def initialize(
        self,
        get_examples: Any = None,
        *,
        nlp: Language | None = None,
        path: str | Path | None = None,
        encoding: str | None = None,
    ) -> None:
        if path is not None:
            self.add_table(path, encoding)

    def __call__(self, doc: Doc) -> Doc:
        if not len(self):
            raise ValueError(f"'{self.name}' has no entries. Call its add_table.")
        if names := self.matches(doc):
            self._mend(doc, names)
        elif not self._recognisers() and self.spans_key not in doc.spans:
            doc.spans[self.spans_key] = []
        return doc

    def _recognisers(self) -> list[Any]:
        nlp = self.nlp
        return [p for name, p in nlp.pipeline if nlp.get_pipe_meta(name).factory in _RECOGNISERS]

    def _mend(self, doc: Doc, names: list[EntityData]) -> None:
        pipes = self._recognisers()
        keys = [pipe.spans_key for pipe in pipes] or [self.spans_key]
        stored = {key: list(stored_spans(doc, key)) for key in (*keys, *our_groups(doc))}
        forms = {s.start: f for own in stored.values() for s, e in own if (f := e.long_form)}
        groups = {
            key: [EntityData(s.start, s.end, s.label_, e.confidence, s.kb_id_) for s, e in own]
            for key, own in stored.items()
        }
        hosts = [EntityData(span.start, span.end, span.label_, 1.0) for span in doc.ents]
        gone, added = _apply(doc, names, [*chain.from_iterable(groups.values()), *hosts])
        stale = [span for span in doc.ents if (span.start, span.end) in gone]
        doc.set_ents([], outside=stale, default="unmodified")
        homes = {label: pipe.spans_key for pipe in reversed(pipes) for label in pipe.labels}
        sets_ents = {pipe.spans_key: pipe.set_ents for pipe in pipes}
        for key, entities in groups.items():
            own = [entity for entity in entities if entity[:2] not in gone]
            own += (entity for entity in added if homes.get(entity.label, keys[0]) == key)
            write_entities(
                doc, key, sorted(own), set_ents=sets_ents.get(key, True), long_forms=forms
            )


def _apply(
    doc: Doc, names: list[EntityData], entities: list[EntityData]
) -> tuple[set[tuple[int, int]], list[EntityData]]:
    """The places of the entities that go, and those that come. A name's label is its verdict."""
    covering = defaultdict[int, list[EntityData]](list)
    for entity in entities:
        for token in range(entity.start, entity.end):
            covering[token].append(entity)
    gone, added = set[tuple[int, int]](), []
    for start, end, verdict, _ in names:
        label, identifiers = json.loads(verdict)
        near = [entity for token in range(start, end) for entity in covering[token]]
        same = [entity for entity in near if entity[:2] == (start, end)]
        is_inside = any(e.start <= start and end <= e.end for e in near if e not in same)
        label = label or next((entity.label for entity in same), "")
        if label == NEVER:
            gone.add((start, end))
        elif label and (same or not is_inside):
            gone.update((e.start, e.end) for e in (same if is_inside else near))
            kept = next((entity.kb_id for entity in same if entity.label == label), "")
            added.append(EntityData(start, end, label, 1.0, identifiers or kept))
            if identifiers:
                fix_identifiers(doc[start:end], identifiers)
    return gone, added
