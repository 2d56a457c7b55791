"""`name_table`: a user's word on some names, which overrules the recognisers and the linker."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc

from ...annotations.concepts import fix_identifiers
from ...annotations.entities import EntityData, long_form_in, stored_spans, write_entities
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
        homes = {label: pipe.spans_key for pipe in reversed(pipes) for label in pipe.labels}
        stored = {key: list(stored_spans(doc, key)) for key in (*keys, *our_groups(doc))}
        forms = {s.start: f for own in stored.values() for s, e in own if (f := long_form_in(e))}
        # The host's entities have no group, and no confidence.
        ours = {(span.start, span.end) for own in stored.values() for span, _ in own}
        found: list[tuple[str | None, EntityData]] = [
            (key, EntityData(span.start, span.end, span.label_, entry[3], span.kb_id_))
            for key, own in stored.items()
            for span, entry in own
        ]
        hosts = (span for span in doc.ents if (span.start, span.end) not in ours)
        found += [(None, EntityData(s.start, s.end, s.label_, 1.0)) for s in hosts]
        covering: dict[int, list[int]] = {}
        for number, (_, entity) in enumerate(found):
            for token in range(entity.start, entity.end):
                covering.setdefault(token, []).append(number)
        dropped: set[int] = set()
        for start, end, verdict, _ in names:
            label, identifiers = json.loads(verdict)
            near = sorted({n for token in range(start, end) for n in covering.get(token, ())})
            same = [n for n in near if found[n][1][:2] == (start, end)]
            is_inside = any(
                found[n][1].start <= start and end <= found[n][1].end for n in near if n not in same
            )
            label = label or next((found[n][1].label for n in same), "")
            if label == NEVER:
                dropped.update(same)
            elif label and (same or not is_inside):
                dropped.update(same if is_inside else near)
                kept = next((found[n][1].kb_id for n in same if found[n][1].label == label), "")
                own = EntityData(start, end, label, 1.0, identifiers or kept)
                found.append((homes.get(label, keys[0]), own))
                if identifiers:
                    fix_identifiers(doc[start:end], identifiers)
        gone = {found[number][1][:2] for number in dropped}
        doc.set_ents(
            [], outside=[s for s in doc.ents if (s.start, s.end) in gone], default="unmodified"
        )
        sets_ents = {pipe.spans_key: pipe.set_ents for pipe in pipes}
        for key in stored:
            own_entities = [
                e for n, (own, e) in enumerate(found) if own == key and n not in dropped
            ]
            set_ents = sets_ents.get(key, True)
            write_entities(doc, key, sorted(own_entities), set_ents=set_ents, long_forms=forms)
