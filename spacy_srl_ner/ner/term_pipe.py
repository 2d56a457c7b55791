"""What `term_boundary` and `term_labeler` have in common."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from spacy.tokens import Doc
from spacy.training import Example
from spacy.vocab import Vocab
from thinc.api import Model

from ..networks.dense import Encoding
from ..networks.pipe import HybridPipe
from .gold import MINED_WORDS, OTHER, Gold
from .names.glossary import Glossary
from .pieces import Pieces, Terms, View

OPTIMIZERS = ("adagrad", "lbfgs")


def check_choice(name: str, value: str, choices: Sequence[str]) -> None:
    if value not in choices:
        raise ValueError(f"{name} must be one of {list(choices)}, not {value!r}.")


class TermPipe(HybridPipe):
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
        tokenised_share: float = 0.5,
        **options: Any,
    ):
        check_choice("optimizer", optimizer, OPTIMIZERS)
        if not 0 <= tokenised_share <= 1:
            raise ValueError(f"tokenised_share must be from 0 to 1, not {tokenised_share}.")
        super().__init__(vocab, name, tables, **options)
        self.tokenised_share = tokenised_share
        self.gold, self.optimizer, self.learn_rate = gold, optimizer, learn_rate
        self.batch_options: dict[str, Any] = {
            "variance": variance,
            "max_iterations": max_iterations,
        }

    @property
    def labels(self) -> tuple[str, ...]:
        return tuple(label for label in self.classes if label != OTHER)

    def prepare_more(self, pieces: Pieces) -> None:
        """Learn whatever else features need from the training data."""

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

    def prepare(self, examples: Iterable[Example]) -> None:
        docs = self.gold.sample(examples, np.inf if self.optimizer == "lbfgs" else MINED_WORDS)
        self.classes = self.gold.labels(docs, self.name)
        pieces = Pieces(docs, View.plain(len(docs)), reading=self.reading)
        terms, _ = self.gold.terms(pieces, self.classes)
        if not len(terms.starts):
            raise ValueError(f"'{self.name}' found only white space in the gold entities.")
        self.glossary = Glossary.mine(pieces, terms, self.gold.unmarked(docs, self.classes))
        self.prepare_more(pieces)
        if self.optimizer == "lbfgs":
            pieces = Pieces(
                docs, View.random(len(docs), self.tokenised_share), reading=self.reading
            )
            self.fit_all(pieces, *self.gold.terms(pieces, self.classes))

    def training_input(self, example: Example) -> Doc:
        """Only a dense scorer reads this, and a listener needs the very Doc that was encoded."""
        return example.predicted

    def learn(self, inputs: Sequence[Doc], gold: Sequence[Doc], drop: float) -> float:
        if self.optimizer == "lbfgs":
            return 0.0
        pieces, terms, is_known = self._lesson(gold)
        return self.learn_batch(pieces, terms, is_known, drop) if len(pieces) else 0.0

    def learn_dense(self, inputs: Sequence[Doc], gold: Sequence[Doc], drop: float) -> float:
        (pieces, terms, is_known), loss = self._lesson(gold), 0.0
        encoding = Encoding(self.dense, inputs, pieces.tokens_in(inputs), drop)
        if len(pieces):
            loss = self.learn_heads(pieces, terms, is_known, encoding)
        encoding.finish()
        return loss

    def descend(
        self, table: str, *gradients: tuple[np.ndarray, np.ndarray], **options: float
    ) -> None:
        adagrad = self.adagrad(table, **{"rate": self.learn_rate, **options})
        adagrad.update(self.learner(table), *gradients)

    def read(self, docs: Iterable[Doc]) -> Pieces:
        docs = list(docs)
        self.check_input(docs)
        return Pieces(docs, reading=self.reading)

    def get_state(self) -> dict[str, Any]:
        return {"classes": self.classes, **self.glossary.to_arrays()}

    def set_state(self, state: dict[str, Any]) -> None:
        self.classes, self.glossary = state["classes"], Glossary(state)

    def get_learning_state(self) -> dict[str, np.ndarray]:
        """The glossary's folds are among it: a saved component has only their sum."""
        folds = {f"glossary.{name}": array for name, array in self.glossary.arrays.items()}
        return super().get_learning_state() | folds

    def set_learning_state(self, state: Mapping[str, np.ndarray]) -> None:
        super().set_learning_state(state)
        self.glossary = Glossary({name: state[f"glossary.{name}"] for name in Glossary.NAMES})

    def _lesson(self, gold: Sequence[Doc]) -> tuple[Pieces, Terms, np.ndarray]:
        """A batch's pieces, terms and known pieces. Both phases learn from the same."""

        def read() -> tuple[Pieces, Terms, np.ndarray]:
            pieces = Pieces(
                gold, View.random(len(gold), self.tokenised_share), reading=self.reading
            )
            terms, is_known = self.gold.terms(pieces, self.classes)
            if not is_known.all():
                labels = {entity.label for doc in gold for entity in self.gold.entities(doc)}
                self.report_unlearned(labels - set(self.classes))
            return pieces, terms, is_known

        return self.once(
            ("terms", self.reading, self.tokenised_share, self.gold, *self.classes), read
        )
