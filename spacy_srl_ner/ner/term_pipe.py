"""What `term_boundary` and `term_labeler` have in common."""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from spacy.tokens import Doc
from spacy.training import Example
from spacy.vocab import Vocab
from thinc.api import Model

from ..learning.dense import Encoding
from ..learning.descent import AdaGrad
from ..learning.pipe import SparsePipe
from .glossary import Glossary
from .gold import OTHER, Gold
from .pieces import Pieces, Terms, View

OPTIMIZERS = ("adagrad", "lbfgs")


def check_choice(name: str, value: str, choices: Sequence[str]) -> None:
    if value not in choices:
        raise ValueError(f"{name} must be one of {list(choices)}, not {value!r}.")


@lru_cache(maxsize=1)
def _lesson(
    docs: tuple[Doc, ...], gold: Gold, classes: tuple[str, ...], step: int
) -> tuple[Pieces, Terms, np.ndarray]:
    """A batch's pieces, terms and known pieces. Both phases learn from these at the same step."""
    pieces = Pieces(docs, View.random(len(docs)))
    return pieces, *gold.terms(pieces, classes)


class TermPipe(SparsePipe):
    """A log-linear model over pieces, with a glossary mined from its training data.

    AdaGrad learns in `update`. L-BFGS needs all the data at once, so it learns in `initialize`.
    A subclass implements `fit_all`, `learn_batch` and `learn_heads`.
    """

    classes: Sequence[str] = ()  # the labels, and last OTHER if the training data has such terms
    glossary: Glossary

    def __init__(
        self,
        vocab: Vocab,
        name: str,
        tables: Mapping[str, Model],
        *,
        gold: Gold,
        optimizer: str,
        learn_rate: float,
        variance: float,
        max_iterations: int,
        **options: Any,
    ):
        check_choice("optimizer", optimizer, OPTIMIZERS)
        super().__init__(vocab, name, tables, **options)
        self.gold, self.optimizer, self.learn_rate = gold, optimizer, learn_rate
        self.batch_options: dict[str, Any] = {
            "variance": variance,
            "max_iterations": max_iterations,
        }
        self._optimizers: dict[str, Any] = {}
        self._steps = 0

    @property
    def labels(self) -> tuple[str, ...]:
        return tuple(label for label in self.classes if label != OTHER)

    def prepare_more(self, pieces: Pieces) -> None:
        """Learn whatever else features need from all the training data."""

    def fit_all(self, pieces: Pieces, terms: Terms, is_known: np.ndarray) -> None:
        """Train by L-BFGS."""
        raise NotImplementedError

    def learn_batch(self, pieces: Pieces, terms: Terms, is_known: np.ndarray, drop: float) -> float:
        """Take one online step. Returns the loss."""
        raise NotImplementedError

    def learn_heads(
        self, pieces: Pieces, terms: Terms, is_known: np.ndarray, encoding: Encoding
    ) -> float:
        """Train the dense scorer. Returns the loss."""
        raise NotImplementedError

    def prepare(self, examples: Sequence[Example]) -> None:
        self._optimizers, self._steps = {}, 0
        _lesson.cache_clear()
        docs = self.gold.annotated(example.reference for example in examples)
        self.classes = self.gold.labels(docs, self.name)
        pieces = Pieces(docs, View.plain(len(docs)))
        terms, _ = self.gold.terms(pieces, self.classes)
        if not len(terms.starts):
            raise ValueError(f"'{self.name}' found only white space in the gold entities.")
        self.glossary = Glossary.mine(pieces, terms, len(self.classes))
        self.prepare_more(pieces)
        if self.optimizer == "lbfgs":
            pieces = Pieces(docs, View.random(len(docs)))
            self.fit_all(pieces, *self.gold.terms(pieces, self.classes))

    def training_input(self, example: Example) -> Doc:
        """Only a dense scorer reads this, and a listener needs the very Doc that was encoded."""
        return example.predicted

    def learn(self, inputs: Sequence[Doc], gold: Sequence[Doc], drop: float) -> float:
        if self.optimizer == "lbfgs":
            return 0.0
        self._steps += 1
        pieces, terms, is_known = _lesson(tuple(gold), self.gold, tuple(self.classes), self._steps)
        return self.learn_batch(pieces, terms, is_known, drop) if len(pieces) else 0.0

    def learn_dense(self, inputs: Sequence[Doc], gold: Sequence[Doc], drop: float) -> float:
        pieces, loss = Pieces(gold, View.random(len(gold))), 0.0
        encoding = Encoding(self.dense, inputs, pieces.tokens_in(inputs), drop)
        if len(pieces):
            loss = self.learn_heads(pieces, *self.gold.terms(pieces, self.classes), encoding)
        encoding.finish()
        return loss

    def descend(
        self, table: str, *gradients: tuple[np.ndarray, np.ndarray], **options: float
    ) -> None:
        learner = self.learner(table)
        if table not in self._optimizers:
            options = {"rate": self.learn_rate, **options}
            self._optimizers[table] = AdaGrad(len(learner.weights), **options)
        self._optimizers[table].update(learner, *gradients)

    def read(self, docs: Iterable[Doc]) -> Pieces:
        docs = list(docs)
        self.check_input(docs)
        return Pieces(docs)

    def get_state(self) -> dict[str, Any]:
        return {"classes": self.classes, **self.glossary.to_arrays()}

    def set_state(self, state: dict[str, Any]) -> None:
        self.classes, self.glossary = state["classes"], Glossary(state)
        self._optimizers = {}
