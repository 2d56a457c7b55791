"""Components that can add the scores of dense heads to their sparse ones."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc
from spacy.vocab import Vocab
from thinc.api import Model, Optimizer

from ..kernels.linear.scores import close_calls
from ..learning import archive
from ..learning.examples import GetExamples, training_data
from ..learning.pipe import SparsePipe
from ..learning.tokens import DocTokens
from ..learning.weights import Weights
from .dense import Encoding, Heads, initialize_dense, load_dense, load_tok2vec
from .embeddings import update_rows
from .encoders import require_vectors
from .layers import get_weights, set_weights
from .quantised import QuantisedEncoding, QuantisedHeads

_HEAD = "dense."  # opens the names under which quantised heads are saved among the tables

AnyEncoding = Encoding | QuantisedEncoding | None


class HybridPipe(SparsePipe):
    """A sparse component with an optional dense scorer, which learns by a loss of its own.

    A subclass that takes one implements `dense_heads` and `learn_dense`.
    """

    def __init__(
        self,
        vocab: Vocab,
        name: str,
        tables: Mapping[str, Model],
        *,
        dense: Model | None = None,
        **options: Any,
    ):
        super().__init__(vocab, name, tables, **options)
        self.model.layers.extend([dense] if dense else [])
        self.dense = dense
        self.is_sparse_frozen = False
        self._dense_shape: dict[str, Any] = {}
        self._quantised_heads: QuantisedHeads | None = None

    def dense_heads(self) -> Heads:
        """The heads of the dense scorer, asked for after `prepare`."""
        raise NotImplementedError

    def learn_dense(self, inputs: Sequence[Doc], gold: Sequence[Doc], drop: float) -> float:
        """Train the dense scorer on the Docs that `learn` takes. Returns the loss."""
        raise NotImplementedError

    @contextmanager
    def dense_update(self, tokens: DocTokens, drop: float) -> Iterator[Encoding]:
        """The batch for the dense heads to learn from. The tok2vec gets its gradient on exit."""
        encoding = Encoding(self.dense, tokens.docs, tokens.source, drop)
        yield encoding
        encoding.finish()

    def encode(self, tokens: DocTokens) -> AnyEncoding:
        """The batch as the dense scorer sees it, if there is one."""
        return self.encode_docs(tokens.docs, tokens.source, tokens.vectors)

    def encode_docs(
        self, docs: Sequence[Doc], source: np.ndarray, vectors: np.ndarray | None = None
    ) -> AnyEncoding:
        """The `source` tokens of the Docs as the dense scorer sees them, if there is one.
        `vectors` are those tokens', where an encoder has already given them."""
        if not self.dense:
            return None
        if vectors is None:
            require_vectors(self.dense, docs, self.name)
        if not self._quantised_heads:
            source = source if vectors is None else np.arange(len(vectors))
            return Encoding(self.dense, docs, source, vectors=vectors)
        if vectors is None:
            vectors = Encoding(self.dense, docs, source).token_vectors()
        weight = float(self.dense.attrs["weight"])
        return QuantisedEncoding(self._quantised_heads.scorers, weight, vectors)

    def add_dense(
        self,
        scores: np.ndarray,
        encoding: Encoding | QuantisedEncoding,
        head: str,
        slots: Sequence[np.ndarray],
        features: np.ndarray,
        *,
        has_null: bool = False,
    ) -> None:
        """Add a head's scores to the (items, classes) sparse ones: with a `margin`, only where
        those leave the class in doubt. With `has_null`, where the first class stands for nothing,
        only that class goes unchecked, since the others' scores become confidences."""
        assert self.dense
        if (margin := self.dense.attrs["margin"]) is None:
            scores += encoding.added(head, slots, features)
        else:
            rows = close_calls(scores, float(margin), has_null)
            own = [slot.take(rows) for slot in slots], features.take(rows, axis=0)
            scores[rows] += encoding.added(head, *own)

    def quantise(self) -> None:
        super().quantise()
        if self.dense and not self._quantised_heads:
            heads = get_weights(self.dense.layers[1:], quantised=True)
            self._quantised_heads = QuantisedHeads(self.dense, self._dense_shape, heads)

    def restore_float_heads(self) -> None:
        if self.dense and self._quantised_heads:
            set_weights(self.dense.layers[1:], self._quantised_heads.weights)
            self._quantised_heads = None

    def narrow(self) -> None:
        """Predict with fewer steps in the 8-bit products. It is not saved."""
        if self._quantised_heads:
            self._quantised_heads.narrow()

    def initialize(
        self,
        get_examples: GetExamples,
        *,
        nlp: Language | None = None,
        sparse_from: Path | None = None,
        start_from: Path | None = None,
    ) -> None:
        """Start afresh, or from the folder of this component in a trained pipeline, whose labels
        are then kept. `sparse_from` takes the sparse weights and freezes them, so that only a new
        dense scorer is trained. `start_from` takes both sides, and both go on learning."""
        if sparse_from and start_from:
            raise ValueError(f"'{self.name}' takes sparse_from or start_from, not both.")
        if sparse_from and not self.dense:
            raise ValueError(f"With sparse_from and no dense scorer, '{self.name}' learns nothing.")
        sample, examples = training_data(get_examples, nlp, self.kind)
        self.is_sparse_frozen, self._quantised_heads = bool(sparse_from), None
        if folder := sparse_from or start_from:
            state, tables, source = archive.read_trained(folder, self.kind)
            if start_from:
                state.update(sparse_frozen=False, reading=type(self).reading)
            if start_from and self.dense and "dense" in state:
                self._set_contents(state, tables, source)
                return
            super()._set_contents(state, tables, source)
        else:
            self._start_afresh(examples)
        if self.dense:
            docs = [example.predicted for example in sample]
            self._dense_shape = initialize_dense(self.dense, self.dense_heads(), docs)

    def finish_update(self, sgd: Optimizer) -> None:
        super().finish_update(sgd)
        update_rows(self.model, sgd)

    def _learn_batch(self, inputs: Sequence[Doc], gold: Sequence[Doc], drop: float) -> float:
        loss = 0.0 if self.is_sparse_frozen else self.learn(inputs, gold, drop)
        self.restore_float_heads()
        return loss + (self.learn_dense(inputs, gold, drop) if self.dense else 0.0)

    def _contents(self) -> tuple[dict[str, Any], dict[str, Weights]]:
        state, tables = super()._contents()
        if self.dense:
            state.update(dense_shape=self._dense_shape, sparse_frozen=self.is_sparse_frozen)
            saved = self.dense.get_ref("tok2vec") if self._quantised_heads else self.dense
            state["dense"] = np.frombuffer(saved.to_bytes(), dtype=np.uint8)
        if heads := self._quantised_heads:
            tables.update({_HEAD + name: weights for name, weights in heads.weights.items()})
        return state, tables

    def _set_contents(self, state: dict[str, Any], tables: dict[str, Weights], source: str) -> None:
        if ("dense" in state) != bool(self.dense):
            raise ValueError(
                f"{source} was trained {'without' if self.dense else 'with'} a dense scorer. "
                f"The `dense` setting of '{self.name}' must be as it was in training."
            )
        self.is_sparse_frozen = state.pop("sparse_frozen", False)
        if self.dense:
            heads = {k.removeprefix(_HEAD): w for k, w in tables.items() if k.startswith(_HEAD)}
            shape = self._dense_shape = state.pop("dense_shape")
            (load_tok2vec if heads else load_dense)(self.dense, shape, state.pop("dense").tobytes())
            self._quantised_heads = QuantisedHeads(self.dense, shape, heads) if heads else None
        super()._set_contents(state, tables, source)
