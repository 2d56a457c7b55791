"""Components that read an encoder's vectors, and take them from `srl` where it has the same."""

import copy
import weakref
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from spacy.attrs import ORTH, SENT_START
from spacy.language import Language
from spacy.pipeline import Sentencizer
from spacy.tokens import Doc

from ..learning.tokens import read_attributes
from ..syntax.words import Sentences
from .assembly import PORTION_SIZE, Assembly
from .bundle import Bundle
from .encoding import encode_docs, encode_sentences
from .syntax import SyntaxChain
from .tasks import ENCODER, TAGGER

_MOST_BATCHES = 16  # left behind by heads that are disabled, or ahead of them on threads
_COMPARED = [ORTH, SENT_START]
_SYNTAX = ("tag", "pos", "lemma", "dep", "head")

Layers = list[np.ndarray]  # of a parsed portion: its vectors, and then its _SYNTAX columns


def layers_of(portion: Sentences) -> Layers:
    assert portion.vectors is not None
    return [portion.vectors, *(portion.columns[name] for name in _SYNTAX)]


def _join_layers(words: Sentences, portions: Sequence[Layers]) -> None:
    words.vectors, *columns = map(np.concatenate, zip(*portions, strict=True))
    words.columns = words.columns | dict(zip(_SYNTAX, columns, strict=True))


def with_trees(bundle: Bundle, words: Sentences) -> Sentences:
    """The words with the tags, lemmas and trees that `srl` left, or else with the bundle's."""
    if len(words) and "dep" not in words.columns:
        chain, portions = SyntaxChain(bundle), []
        for _, portion in words.portions(PORTION_SIZE):
            chain.analyse(portion)
            portions.append(layers_of(portion))
        _join_layers(words, portions)
    return words


@dataclass(eq=False)
class _Batch:
    docs: list[weakref.ref[Doc]]
    marks: np.ndarray  # the Docs' _COMPARED attributes
    words: Sentences  # without their Docs
    waiting: set[str]  # the heads that have yet to take it


class Shelf:
    """Where one pipeline's `srl` leaves each batch's encoded words for the heads after it.

    A batch goes when the last head has taken it, or when its Docs do."""

    def __init__(self) -> None:
        self.heads: dict[str, Bundle] = {}  # by the component's name
        self._batches: deque[_Batch] = deque(maxlen=_MOST_BATCHES)

    @classmethod
    def of(cls, nlp: Language) -> "Shelf":
        shelves = (getattr(pipe, "shelf", None) for _, pipe in nlp.components)
        return next((shelf for shelf in shelves if isinstance(shelf, cls)), None) or cls()

    def __getstate__(self) -> dict[str, Any]:
        return {"heads": self.heads, "_batches": deque(maxlen=_MOST_BATCHES)}

    def wanting(self, bundle: Bundle) -> set[str]:
        """The heads to which this bundle's encoder gives what their own would."""
        return {name for name, own in self.heads.items() if own.has_encoder_of(bundle)}

    def leave(self, words: Sentences, portions: Sequence[Layers], heads: set[str]) -> None:
        """The Docs have their sentences by now."""
        docs, kept = words.docs, copy.copy(words)
        kept.docs = ()
        _join_layers(kept, portions)
        batch = _Batch([], read_attributes(docs, _COMPARED), kept, heads)
        batch.docs = [
            weakref.ref(docs[0], lambda _: self._drop(batch)),
            *map(weakref.ref, docs[1:]),
        ]
        self._batches.append(batch)

    def take(self, docs: Sequence[Doc], head: str) -> Sentences | None:
        """The words of just these Docs, unless their tokens or sentences have changed since."""
        for batch in self._batches.copy():
            if head in batch.waiting and [ref() for ref in batch.docs] == list(docs):
                batch.waiting.discard(head)
                words, marks = copy.copy(batch.words), batch.marks
                words.docs, words.columns = docs, dict(words.columns)
                if not batch.waiting:
                    self._drop(batch)
                if np.array_equal(marks, read_attributes(docs, _COMPARED)):
                    return words
        return None

    def _drop(self, batch: _Batch) -> None:
        batch.docs = []  # or the callback and the batch would keep each other alive
        with suppress(ValueError):
            self._batches.remove(batch)


class Head(Assembly):
    """A ready-made component whose models read words in sentences, with an encoder's vectors."""

    def __init__(self, nlp: Language, name: str, weights: str, threads: int = 1):
        self.shelf = Shelf.of(nlp)
        self._shelf_key = name  # a component can be renamed
        super().__init__(nlp, name, weights, threads)

    def _take(self, bundle: Bundle) -> Bundle:
        self.shelf.heads[self._shelf_key] = super()._take(bundle)
        return bundle

    def encoded(self, docs: list[Doc]) -> Sentences:
        """The Docs' words and sentences, with their `vectors` if the bundle has an encoder."""
        bundle = self.bundle
        if (words := self.shelf.take(docs, self._shelf_key)) is not None:
            return words
        return encode_words(bundle, docs, self.portion_size)


def encode_words(bundle: Bundle, docs: list[Doc], portion_size: int = PORTION_SIZE) -> Sentences:
    words = Sentences(docs, reading=bundle.reading).add_words()
    if TAGGER in bundle:
        bundle.part(TAGGER).split(words)
        bundle.part(TAGGER).restore_case(words)
    else:
        _split_at_stops(words)
    if len(words) and ENCODER in bundle:
        encode_docs(bundle, words)
        portions = [portion for _, portion in words.portions(portion_size)]
        for portion in portions:
            encode_sentences(bundle, portion)
        words.vectors = np.concatenate([portion.vectors for portion in portions])
    return words


def _split_at_stops(words: Sentences) -> None:
    guesses = np.array([is_start for doc in Sentencizer().predict(words.docs) for is_start in doc])
    marks = words.sentence_marks
    if len(marks):
        words.split_at((marks == 1) | (marks == 0) & guesses[words.first])
