"""`ne_gazetteer`: entities from a dictionary of names."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, Self

from spacy.language import Language
from spacy.matcher import PhraseMatcher
from spacy.pipeline import Pipe
from spacy.scorer import Scorer
from spacy.tokens import Doc
from spacy.training import Example

from ...annotations.entities import EntityData, write_entities
from ...formats.records.patterns import read_patterns
from ...learning import archive
from .gazetteer_entries import Entries, TokenKeys

ENTRIES_FILE = "entries.npz"
_KIND = "ne_gazetteer"
_MATCH_KEY = "ENT_TYPE"  # any of spaCy's built-in symbols, which no memory zone frees


class Gazetteer(Pipe):
    """Marks a dictionary's entries. Of two that overlap the longer wins, and then the earlier.

    Reads tokens. Writes the span group `spans_key`, and with `set_ents` doc.ents. Takes
    `ignore_case`, and its entries from `add_patterns` or a saved folder.

    A PhraseMatcher takes most of a kilobyte an entry, so an entry joins it only once a text has
    held its first token.
    """

    def __init__(
        self, nlp: Language, name: str, *, spans_key: str, set_ents: bool, ignore_case: bool
    ):
        self.nlp, self.vocab, self.name = nlp, nlp.vocab, name
        self.spans_key, self.set_ents = spans_key, set_ents
        self._attr = "LOWER" if ignore_case else "ORTH"
        self._set_entries(Entries())

    def __len__(self) -> int:
        return len(self._entries)

    @property
    def labels(self) -> tuple[str, ...]:
        return tuple(sorted(self._entries.labels))

    def add_patterns(self, patterns: Iterable[Mapping[str, Any]]) -> None:
        """Add dicts with a `label`, a string `pattern` and maybe a `confidence`: all or none."""
        self._set_entries(self._entries.extended(patterns, self.nlp.tokenizer, self._attr))

    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]] | None = None,
        *,
        nlp: Language | None = None,
        path: str | Path | None = None,
        encoding: str | None = None,
    ) -> None:
        """Replace the entries by those of a JSONL file, if one is named."""
        if path is not None:
            patterns = read_patterns(path, encoding)
            self._set_entries(Entries().extended(patterns, self.nlp.tokenizer, self._attr))

    def __call__(self, doc: Doc) -> Doc:
        if not len(self):
            raise ValueError(
                f"'{self.name}' has no entries. Call its from_disk with a JSONL file, or its "
                f"add_patterns. In a training config, set initialize.components.{self.name}.path."
            )
        write_entities(doc, self.spans_key, self.matches(doc), set_ents=self.set_ents)
        return doc

    def matches(self, doc: Doc) -> list[EntityData]:
        entries, tokens = self._entries, doc.to_array(self._attr)
        for opener in entries.openers(tokens):
            if opener not in self._opened:
                self._open(opener)
        found = []
        is_taken = [False] * len(doc)
        for _, start, end in sorted(self._matcher(doc), key=lambda m: (m[1] - m[2], m[1])):
            if not any(is_taken[start:end]):
                is_taken[start:end] = [True] * (end - start)
                entry = self._entry_of[tuple(tokens[start:end].tolist())]
                label = entries.labels[entries.classes[entry]]
                found.append(EntityData(start, end, label, float(entries.confidences[entry])))
        return sorted(found)

    def score(self, examples: Iterable[Example], **kwargs: Any) -> dict[str, Any]:
        scores: dict[str, Any] = Scorer.score_spans(
            examples,
            f"spans_{self.spans_key}",
            getter=lambda doc, _: doc.spans.get(self.spans_key, []),
            has_annotation=lambda doc: self.spans_key in doc.spans,
            allow_overlap=True,
        )
        return scores

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        return archive.pack(_KIND, {"attr": self._attr, **self._entries.state()}, {})

    def from_bytes(self, bytes_data: bytes, *, exclude: Iterable[str] = ()) -> Self:
        return self._load(bytes_data, f"The data for '{self.name}'")

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        Path(path).mkdir(parents=True, exist_ok=True)
        (Path(path) / ENTRIES_FILE).write_bytes(self.to_bytes())

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> Self:
        """Load the folder that `to_disk` wrote or, as spaCy's entity_ruler does, a JSONL file."""
        if not Path(path).is_dir():
            self.initialize(path=path)
            return self
        file = Path(path) / ENTRIES_FILE
        return self._load(file.read_bytes(), str(file))

    def _load(self, data: bytes, source: str) -> Self:
        state, _ = archive.unpack(data, _KIND, source)
        if state.pop("attr") != self._attr:
            raise ValueError(
                f"{source} was saved with ignore_case={self._attr != 'LOWER'}. To change that, "
                f"build '{self.name}' again from the JSONL file."
            )
        self._set_entries(Entries(**state))
        return self

    def _set_entries(self, entries: Entries) -> None:
        self._entries = entries
        self._matcher = PhraseMatcher(self.vocab, attr=self._attr)
        self._entry_of: dict[TokenKeys, int] = {}
        self._opened: set[int] = set()

    def _open(self, token: int) -> None:
        """Put the entries that start with this token into the matcher."""
        spellings: dict[TokenKeys, int] = {}
        for spelling, entry in self._entries.starting_with(token):
            spellings.setdefault(spelling, entry)
        self._entry_of.update(spellings)
        self._matcher.add(_MATCH_KEY, list(spellings))
        self._opened.add(token)
