"""Corpora of any format, turned into the files that `srl-ner train` streams."""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from spacy.attrs import IS_ALPHA, LOWER
from spacy.lang.en.stop_words import STOP_WORDS
from spacy.strings import get_string_id
from spacy.tokens import Doc

from ..annotations.marked_labels import mark_labels
from ..formats.corpora.corpus import write_docs
from ..learning.batching import chunks
from ..ready.tasks import GOLD_SPANS_KEY, ROLES, TASKS
from ..scoring.entities import entities_of

_WORDS_PER_FILE = 100_000
_ENGLISH = frozenset(map(get_string_id, STOP_WORDS))
_LEAST_ENGLISH = 0.25  # abstracts have about 0.35, and Spanish or German under 0.1
_ENOUGH_TO_TELL = 50_000  # tokens


@dataclass
class Survey:
    """What a corpus holds."""

    words: int = 0
    components: set[str] = field(default_factory=set)  # those that it has gold for
    has_trees: bool = True  # and tags, wherever there are frames
    _alphabetic: int = 0
    _english: int = 0

    def add(self, doc: Doc) -> None:
        found = {task.factory for task in TASKS.values() if task.has_gold(doc)}
        self.components |= found
        if ROLES.factory in found:
            is_tagged = doc.has_annotation("TAG") or doc.has_annotation("POS")
            self.has_trees &= is_tagged and doc.has_annotation("DEP")
        if self.words < _ENOUGH_TO_TELL:
            words = [
                word for word, is_alpha in doc.to_array([LOWER, IS_ALPHA]).tolist() if is_alpha
            ]
            self._alphabetic += len(words)
            self._english += sum(word in _ENGLISH for word in words)
        self.words += len(doc)

    @property
    def is_english(self) -> bool:
        return self._english > _LEAST_ENGLISH * self._alphabetic

    def __call__(self, docs: Iterable[Doc]) -> Iterator[Doc]:
        """The Docs, counted as they pass."""
        for doc in docs:
            self.add(doc)
            yield doc


def marked_by_corpus(
    paths: Iterable[Path], read: Callable[[Sequence[Path]], Iterable[Doc]]
) -> Iterator[Doc]:
    """Docs that say that they mark only the classes which occur in their file or folder."""
    for path in paths:
        labels = {span.label_ for doc in read([path]) for span in entities_of(doc, GOLD_SPANS_KEY)}
        for doc in read([path]):
            mark_labels(doc, GOLD_SPANS_KEY, labels)
            yield doc


def write_files(docs: Iterable[Doc], folder: Path) -> None:
    for number, part in enumerate(chunks(docs, len, _WORDS_PER_FILE, _WORDS_PER_FILE)):
        write_docs(folder / f"{number:05}.spacy", part)


def fingerprint(files: Iterable[Path], settings: Any) -> str:
    """Tells whether an unfinished run was of these files and settings."""
    digest = hashlib.sha256(repr(settings).encode())
    for file in files:
        with file.open("rb") as stream:
            digest.update(hashlib.file_digest(stream, "sha256").digest())
    return digest.hexdigest()[:16]
