"""Dense scores over any spaCy tok2vec, to be added to a component's sparse scores.

A batch is encoded once, and then any number of heads score items from it. The dense side is
trained by its own loss, not through the sum: the sparse side soon fits the training data, and
would leave it no errors to learn from.
"""

from collections.abc import Callable, Mapping, Sequence, Sized
from typing import Any

import numpy as np
from spacy.tokens import Doc
from thinc.api import Model, set_dropout_rate

from ..kernels.networks.products import padded
from ..learning.losses import class_loss, ranking_loss
from .scorer import item_scorer

Heads = Mapping[str, Sequence[int]]  # by name: the number of slots and of classes


def dense_scorer(
    tok2vec: Model, hidden: int, rows: int, weight: float, margin: float | None = None
) -> Model:
    """A tok2vec, to which the component adds its heads once it knows their sizes."""
    if hidden < 1 or hidden != padded(hidden):
        raise ValueError(f"A dense scorer's hidden size must be a multiple of 32, not {hidden}.")
    if margin is not None and not margin >= 0:
        raise ValueError(f"A dense scorer's margin must be null or at least 0, not {margin}.")
    return Model(
        "dense_scorer",
        lambda model, docs, is_train: tok2vec(docs, is_train),
        layers=[tok2vec],
        refs={"tok2vec": tok2vec},
        attrs={"hidden": hidden, "rows": rows, "weight": weight, "margin": margin},
    )


def initialize_dense(dense: Model, heads: Heads, sample: Sequence[Doc]) -> dict[str, Any]:
    """Start the tok2vec and these heads afresh. Returns the shape that `load_dense` needs."""
    tok2vec = dense.get_ref("tok2vec")
    tok2vec.initialize(X=list(sample))
    shape = {"width": tok2vec.predict(list(sample))[0].shape[1], "heads": dict(heads)}
    _add_heads(dense, shape)
    for head in dense.layers[1:]:
        head.initialize()
    return shape


def load_dense(dense: Model, shape: Mapping[str, Any], data: bytes) -> None:
    # These stay as the config has them, so that they can be tuned after training.
    tuned = {name: dense.attrs[name] for name in ("weight", "margin")}
    _add_heads(dense, shape)
    dense.from_bytes(data)
    dense.attrs.update(tuned)


def load_tok2vec(dense: Model, shape: Mapping[str, Any], data: bytes) -> None:
    """Load a dense scorer's tok2vec alone. Its heads stay blank, and so take no memory."""
    _add_heads(dense, shape)
    dense.get_ref("tok2vec").from_bytes(data)


def _add_heads(dense: Model, shape: Mapping[str, Any]) -> None:
    del dense.layers[1:]
    for name, (n_slots, n_classes) in shape["heads"].items():
        sizes = dense.attrs["hidden"], dense.attrs["rows"]
        dense.layers.append(item_scorer(shape["width"], n_slots, n_classes, *sizes))
        dense.set_ref(name, dense.layers[-1])


class Encoding:
    """The vectors of a batch.

    `source` gives, for each token that slots may name, its place among all the Docs' tokens.
    To train, pass `drop`, use the learning methods, and then call `finish` exactly once: a
    listener waits for it. `vectors`, if given, are used in place of the tok2vec's.
    """

    def __init__(
        self,
        dense: Model,
        docs: Sequence[Doc],
        source: np.ndarray,
        drop: float | None = None,
        vectors: np.ndarray | None = None,
    ):
        self._dense = dense
        self._is_train = drop is not None
        self._source = np.append(source, -1)
        if vectors is None:
            if drop is not None:
                set_dropout_rate(dense, drop)
            arrays, self._backprop = dense.get_ref("tok2vec")(list(docs), self._is_train)
            self._ends = np.cumsum([len(array) for array in arrays])
            filled = [array for array in arrays if len(array)] or arrays
            vectors = dense.ops.to_numpy(dense.ops.xp.vstack(filled))
        self._vectors: np.ndarray = vectors
        self._d_vectors = np.zeros(vectors.shape if self._is_train else 0, dtype=np.float32)

    @property
    def weight(self) -> np.float32:
        """What a dense score counts for beside a sparse one."""
        return np.float32(self._dense.attrs["weight"])

    def added(self, head: str, slots: Sequence[np.ndarray], features: np.ndarray) -> np.ndarray:
        """The (items, classes) scores to add to the sparse ones."""
        return self.scores(head, slots, features) * self.weight

    def scores(self, head: str, slots: Sequence[np.ndarray], features: np.ndarray) -> np.ndarray:
        return self.score(head, slots, features)[0]

    def token_vectors(self) -> np.ndarray:
        return self._vectors[self._source[:-1]]

    def score(
        self, head: str, slots: Sequence[np.ndarray], features: np.ndarray
    ) -> tuple[np.ndarray, Callable[[np.ndarray], None]]:
        """The (items, classes) scores, and the function that takes their gradient.

        Each slot gives a token per item, or -1. `features` is (items, k) hashes, k from 0 up.
        """
        layer = self._dense.get_ref(head)
        if not len(features):
            return np.zeros((0, layer.get_dim("nO")), dtype=np.float32), lambda _: None
        inputs = self._vectors, self._source[np.column_stack(slots)], features
        scores, backprop = layer(inputs, self._is_train)

        def take_gradient(d_scores: np.ndarray) -> None:
            self._d_vectors += backprop(d_scores.astype(np.float32, copy=False))

        return scores, take_gradient

    def learn_classes(
        self, head: str, slots: Sequence[np.ndarray], features: np.ndarray, gold: np.ndarray
    ) -> float:
        """Cross-entropy over each item's classes. A gold of -1 is unknown."""
        scores, take_gradient = self.score(head, slots, features)
        loss, d_scores = class_loss(scores, gold)
        take_gradient(d_scores)
        return loss

    def learn_ranking(
        self,
        head: str,
        slots: Sequence[np.ndarray],
        features: np.ndarray,
        offsets: np.ndarray,
        gold: np.ndarray,
    ) -> float:
        """Cross-entropy over groups of items. `gold` is each group's right item, or -1."""
        scores, take_gradient = self.score(head, slots, features)
        loss, d_scores = ranking_loss(scores[:, 0], offsets, gold)
        take_gradient(d_scores[:, None])
        return loss

    def finish(self) -> None:
        ops = self._dense.ops
        self._backprop(ops.xp.split(ops.asarray(self._d_vectors), self._ends[:-1].tolist()))


def each_token(tokens: Sized) -> tuple[list[np.ndarray], np.ndarray]:
    """The slots and features of a head that scores every token from its vector alone."""
    return [np.arange(len(tokens))], np.empty((len(tokens), 0), dtype=np.uint32)
