"""The teacher's word vectors, made small enough to store, for a student's encoder to imitate.

A label tells a student a few bits about a word. The vector tells all that the teacher made of it.
"""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from spacy.language import Language
from spacy.pipeline import TrainablePipe
from spacy.pipeline.tok2vec import Tok2VecListener
from spacy.tokens import Doc
from spacy.training import Example
from spacy.util import registry
from thinc.api import Model, NumpyOps, Optimizer

from spacy_srl_ner.formats.corpora.corpus import read_docs
from spacy_srl_ner.learning.batching import chunks
from spacy_srl_ner.syntax.words import Sentences

WIDTH = 192
_KEY = "teacher_vectors"
_STEPS = 24  # of a byte, for the typical size of a value


class Projection:
    """Turns a labeller's vectors into hints."""

    def __init__(self, sample: np.ndarray):
        """The main directions of a sample, half whitened so that the lesser ones count."""
        self._mean, spread = sample.mean(axis=0), sample.std(axis=0)
        standard = (sample - self._mean) / spread
        variances, directions = np.linalg.eigh(standard.T @ standard)
        top = slice(None, -WIDTH - 1, -1)
        matrix = directions[:, top] * variances[top] ** -0.25 / spread[:, None]
        self._matrix = matrix * (_STEPS / ((sample - self._mean) @ matrix).std())

    def store(self, tokens: Sentences) -> None:
        """Keep the vectors of these encoded words in their Docs."""
        rounded = np.rint((tokens.vectors - self._mean) @ self._matrix).clip(-127, 127)
        for doc, vectors in zip(
            tokens.docs, tokens.by_token(rounded.astype(np.float32)), strict=True
        ):
            doc.user_data[_KEY] = vectors.astype(np.int8).tobytes()


def read_hints(docs: Sequence[Doc]) -> np.ndarray:
    stored = np.frombuffer(b"".join(doc.user_data[_KEY] for doc in docs), np.int8)
    return stored.reshape(-1, WIDTH) * np.float32(1 / _STEPS)


def guess_embeddings(encoder: Any, docs: Iterable[Doc]) -> None:
    """Give each word that is new to a `word_encoder` the embedding that the mean of its hints
    predicts, by a regression on the known words. Rare words have little else."""
    table = encoder.model.get_param("embeddings")
    sums, counts = np.zeros((len(table), WIDTH), np.float32), np.zeros(len(table))
    for batch in chunks((doc for doc in docs if _KEY in doc.user_data), len, 50_000, 50_000):
        tokens = Sentences(batch).add_words()
        rows = encoder.model.attrs["vocabulary"].rows(tokens)[:, 0]
        rows, places = rows[rows >= 0], tokens.source[rows >= 0]
        shape = len(table), len(tokens.all_orth)
        uses = csr_array((np.ones(len(rows), np.float32), (rows, places)), shape)
        sums += uses @ read_hints(batch)
        counts += np.bincount(rows, minlength=len(table))
    means, is_known = sums / (counts[:, None] + 1), table.any(axis=1)
    known, new = (counts > 0) & is_known, (counts > 0) & ~is_known
    table[new] = means[new] @ np.linalg.lstsq(means[known], table[known], rcond=1e-3)[0]


class HintMatcher(TrainablePipe):
    """Teaches the encoder before it to predict the hints through one matrix. Writes nothing."""

    def __init__(self, nlp: Language, name: str, width: int, weight: float):
        self.vocab, self.name, self.weight = nlp.vocab, name, weight
        self.cfg: dict[str, Any] = {}
        params = {"W": np.zeros((width, WIDTH), np.float32)}
        listener = Tok2VecListener("*", width)
        self.model = Model(name, _no_forward, layers=[listener], params=params, ops=NumpyOps())

    def initialize(self, get_examples: Callable, *, nlp: Language | None = None) -> None:
        pass

    def predict(self, docs: Iterable[Doc]) -> None:
        pass

    def set_annotations(self, docs: Iterable[Doc], scores: None) -> None:
        pass

    def update(
        self,
        examples: Sequence[Example],
        *,
        drop: float = 0.0,
        sgd: Optimizer | None = None,
        losses: dict[str, float],
    ) -> dict[str, float]:
        vectors, backprop = self.model.layers[0].begin_update([eg.predicted for eg in examples])
        gradients = [np.zeros_like(each) for each in vectors]
        if hinted := [i for i, eg in enumerate(examples) if _KEY in eg.reference.user_data]:
            inputs, matrix = np.vstack([vectors[i] for i in hinted]), self.model.get_param("W")
            errors = inputs @ matrix - read_hints([examples[i].reference for i in hinted])
            losses[self.name] = losses.get(self.name, 0.0) + float(np.square(errors).sum()) / WIDTH
            errors *= self.weight / WIDTH
            self.model.inc_grad("W", inputs.T @ errors)
            ends = np.cumsum([len(vectors[i]) for i in hinted])
            for i, gradient in zip(hinted, np.split(errors @ matrix.T, ends[:-1]), strict=True):
                gradients[i] = gradient
        backprop(gradients)
        if sgd:
            self.finish_update(sgd)
        return losses


@registry.callbacks("guess_embeddings")
def make_guess_embeddings(hinted: list[str]) -> Callable[[Language], Language]:
    def after_init(nlp: Language) -> Language:
        docs = (doc for folder in hinted for doc in read_docs(Path(folder), nlp.vocab))
        guess_embeddings(nlp.get_pipe("word_encoder"), docs)
        return nlp

    return after_init


def _no_forward(model: Model, X: Any, is_train: bool) -> Any:
    raise TypeError("The hint matcher only learns.")


@Language.factory("hint_matcher")
def make_hint_matcher(nlp: Language, name: str, width: int, weight: float) -> HintMatcher:
    return HintMatcher(nlp, name, width, weight)
