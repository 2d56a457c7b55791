"""What all components built on hashed weights have in common."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any, ClassVar, Self

import numpy as np
from spacy.language import Language
from spacy.pipeline import TrainablePipe
from spacy.tokens import Doc
from spacy.training import Example, validate_examples, validate_get_examples
from spacy.vocab import Vocab
from thinc.api import Model, NumpyOps, Optimizer

from ..kernels.linear.passive_aggressive import Learner
from . import archive
from .archive import WEIGHTS_FILE, Archived
from .batching import limited_batches
from .dense import (
    Encoding,
    Heads,
    get_weights,
    initialize_dense,
    load_dense,
    load_tok2vec,
    set_weights,
)
from .online import averaged, start_learner
from .quantised import QuantisedEncoding, QuantisedHeads
from .templates import Templates
from .tokens import DocTokens
from .weights import Weights, quantise

_SAMPLE_SIZE = 10  # Docs from which a tok2vec infers its shape
_HEAD = "dense."  # opens the names under which quantised heads are saved among the tables

_PROVIDERS = {
    "TAG": "tags (add chain_tagger or another tagger before it)",
    "LEMMA": "lemmas (add chain_tagger or a lemmatizer before it)",
    "DEP": "a dependency parse (add graph_parser or another parser before it)",
}


class SparsePipe(Archived, TrainablePipe):
    """A trainable component made of named weight tables and named sets of templates.

    A subclass implements `prepare`, `learn`, `predict`, `set_annotations`, `get_state` and
    `set_state`. Templates are saved with the weights, so a trained model keeps its own when the
    defaults change.
    """

    kind: ClassVar[str]  # the factory's name, which marks the saved file
    default_templates: ClassVar[Mapping[str, Templates]] = {}
    needs: ClassVar[tuple[str, ...]] = ()  # token attributes that must be set upstream
    exact_tables: ClassVar[tuple[str, ...]] = ()  # those that `quantise` leaves alone

    def __init__(
        self,
        vocab: Vocab,
        name: str,
        tables: Mapping[str, Model],
        *,
        dense: Model | None = None,
        aggressiveness: float = 1.0,
        scorer: Callable[..., dict[str, Any]] | None = None,
    ):
        self.vocab = vocab
        self.name = name
        self.cfg: dict[str, Any] = {}
        self.scorer = scorer
        self.aggressiveness = aggressiveness
        self.templates = dict(self.default_templates)
        self.model: Model = Model(
            self.kind,
            _no_forward,
            layers=[*tables.values(), *([dense] if dense else [])],
            refs=dict(tables),
            ops=NumpyOps(),
        )
        self.dense = dense
        self._dense_shape: dict[str, Any] = {}
        self._trains_sparse = True
        self._learners: dict[str, Learner] = {}
        self._unaveraged: set[str] = set()
        self._quantised: dict[str, Weights] = {}  # these tables' layers hold no weights
        self._quantised_heads: QuantisedHeads | None = None

    def prepare(self, examples: Sequence[Example]) -> None:
        """Collect labels and lexicons from the training data. The tables are all zero."""
        raise NotImplementedError

    def learn(self, inputs: Sequence[Doc], gold: Sequence[Doc], drop: float) -> float:
        """Train on Docs that have what `needs` names and their gold's tokens. Returns the loss."""
        raise NotImplementedError

    def learn_dense(self, inputs: Sequence[Doc], gold: Sequence[Doc], drop: float) -> float:
        """Train the dense scorer, unless `learn` does. It is called only where there is one."""
        return 0.0

    def dense_heads(self) -> Heads:
        """The heads of the optional dense scorer, asked for after `prepare`."""
        raise NotImplementedError

    def get_state(self) -> dict[str, Any]:
        """All that was learned apart from the tables: JSON data, or arrays at the top level."""
        raise NotImplementedError

    def set_state(self, state: dict[str, Any]) -> None:
        raise NotImplementedError

    @property
    def is_initialized(self) -> bool:
        return all(
            name in self._quantised or self.model.get_ref(name).has_param("W")
            for name in self.model.ref_names
        )

    def table(self, name: str) -> Weights:
        """The weights to predict with. During online training they are the averaged ones."""
        return self._quantised.get(name) or Weights(self.weights(name))

    def weights(self, name: str) -> np.ndarray:
        """The same as floats. A quantised table goes back to floats for good."""
        self._require_weights()
        layer = self.model.get_ref(name)
        if name in self._quantised:
            self.set_weights(name, self._quantised[name].floats())
        if name in self._unaveraged:
            layer.set_param("W", averaged(self._learners[name]))
            self._unaveraged.discard(name)
        return np.asarray(layer.get_param("W"))

    def set_weights(self, name: str, weights: np.ndarray | Weights) -> None:
        weights = weights if isinstance(weights, Weights) else Weights(weights)
        self._quantised.pop(name, None)
        if weights.values.dtype == np.int8:
            self._quantised[name] = weights
        floats = None if name in self._quantised else weights.floats()
        self.model.get_ref(name).set_param("W", floats)
        self._learners.pop(name, None)
        self._unaveraged.discard(name)

    def learner(self, name: str) -> Learner:
        """The passive-aggressive learner of a table, about to be updated."""
        if name not in self._learners:
            self._learners[name] = start_learner(self.weights(name), self.aggressiveness)
        self._unaveraged.add(name)
        return self._learners[name]

    @contextmanager
    def dense_update(self, tokens: DocTokens, drop: float) -> Iterator[Encoding]:
        """The batch for the dense heads to learn from. The tok2vec gets its gradient on exit."""
        encoding = Encoding(self.dense, tokens.docs, tokens.source, drop)
        yield encoding
        encoding.finish()

    def encode(self, tokens: DocTokens) -> Encoding | QuantisedEncoding | None:
        """The batch as the dense scorer sees it, if there is one."""
        return self.encode_docs(tokens.docs, tokens.source, tokens.vectors)

    def encode_docs(
        self, docs: Sequence[Doc], source: np.ndarray, vectors: np.ndarray | None = None
    ) -> Encoding | QuantisedEncoding | None:
        """The same for these of the Docs' tokens. `vectors` are theirs, if they are known."""
        if not self.dense:
            return None
        if not self._quantised_heads:
            source = source if vectors is None else np.arange(len(vectors))
            return Encoding(self.dense, docs, source, vectors=vectors)
        if vectors is None:
            vectors = Encoding(self.dense, docs, source).token_vectors()
        weight = float(self.dense.attrs["weight"])
        return QuantisedEncoding(self._quantised_heads.scorers, weight, vectors)

    def quantise(self) -> None:
        """Round the weights to 8 bits, in which they predict faster. Training undoes it."""
        for name in self.model.ref_names:
            if name not in self.exact_tables:
                self.set_weights(name, quantise(self.weights(name)))
        if self.dense and not self._quantised_heads:
            heads = get_weights(self.dense.layers[1:], quantised=True)
            self._quantised_heads = QuantisedHeads(self.dense, self._dense_shape, heads)

    def check_input(self, docs: Iterable[Doc]) -> None:
        """Raise unless there are weights and the Docs have what this component reads."""
        self._require_weights()
        for doc in docs:
            missing = self._missing(doc)
            if missing:
                raise ValueError(f"'{self.name}' needs {' and '.join(missing)}.")

    def training_input(self, example: Example) -> Doc:
        """The Doc to learn from: upstream predictions if they are on gold tokens, else the gold."""
        predicted, gold = example.predicted, example.reference
        same_tokens = np.array_equal(predicted.to_array("ORTH"), gold.to_array("ORTH"))
        if self.needs and same_tokens and not self._missing(predicted):
            return predicted
        self.check_input([gold])
        return gold

    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]],
        *,
        nlp: Language | None = None,
        sparse_from: Path | None = None,
    ) -> None:
        """`sparse_from` is the folder of this component in a trained pipeline. Its sparse weights
        are taken over and kept as they are, and only the dense scorer is trained."""
        self._learners, self._unaveraged, self._quantised = {}, set(), {}
        self._quantised_heads = None
        self._trains_sparse = sparse_from is None
        examples = list(islice(get_examples(), _SAMPLE_SIZE if sparse_from else None))
        validate_get_examples(lambda: examples, f"{self.kind}.initialize")
        if sparse_from is None:
            self.templates = dict(self.default_templates)
            for name in self.model.ref_names:
                self.model.get_ref(name).initialize()
            self.prepare(examples)
        elif self.dense:
            file = Path(sparse_from) / WEIGHTS_FILE
            self._set_sparse(*archive.unpack(file.read_bytes(), self.kind, str(file)))
        else:
            raise ValueError(f"With sparse_from and no dense scorer, '{self.name}' learns nothing.")
        if self.dense:
            sample = [example.predicted for example in examples if len(example)][:_SAMPLE_SIZE]
            self._dense_shape = initialize_dense(self.dense, self.dense_heads(), sample)

    def update(
        self,
        examples: Iterable[Example],
        *,
        drop: float = 0.0,
        sgd: Optimizer | None = None,
        losses: dict[str, float] | None = None,
    ) -> dict[str, float]:
        self._require_weights()
        losses = {} if losses is None else losses
        losses.setdefault(self.name, 0.0)
        examples = list(examples)
        validate_examples(examples, f"{self.kind}.update")
        if examples:
            inputs = [self.training_input(example) for example in examples]
            gold = [example.reference for example in examples]
            if self._trains_sparse:
                losses[self.name] += self.learn(inputs, gold, drop)
            if self.dense and self._quantised_heads:
                set_weights(self.dense.layers[1:], self._quantised_heads.weights)
                self._quantised_heads = None
            if self.dense:
                losses[self.name] += self.learn_dense(inputs, gold, drop)
        if sgd not in (None, False):
            self.finish_update(sgd)
        return losses

    def pipe(self, stream: Iterable[Doc], *, batch_size: int = 128) -> Iterator[Doc]:
        for docs in limited_batches(stream, batch_size):
            yield from super().pipe(docs, batch_size=len(docs))

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        if not self.is_initialized:
            return archive.pack(self.kind, {}, {})
        templates = {name: [t.declared, t.values, t.prefix] for name, t in self.templates.items()}
        tables = {name: self.table(name) for name in self.model.ref_names}
        state = {**self.get_state(), "templates": templates}
        if self.dense:
            state["dense_shape"] = self._dense_shape
            saved = self.dense.get_ref("tok2vec") if self._quantised_heads else self.dense
            state["dense"] = np.frombuffer(saved.to_bytes(), dtype=np.uint8)
        if heads := self._quantised_heads:
            tables.update({_HEAD + name: weights for name, weights in heads.weights.items()})
        return archive.pack(self.kind, state, tables)

    def load(self, data: bytes, source: str) -> Self:
        state, tables = archive.unpack(data, self.kind, source)
        if state:
            if ("dense" in state) != bool(self.dense):
                raise ValueError(
                    f"{source} was trained {'without' if self.dense else 'with'} a dense scorer. "
                    f"The `dense` setting of '{self.name}' must be as it was in training."
                )
            if self.dense:
                self._dense_shape = state.pop("dense_shape")
                self._load_dense(state.pop("dense").tobytes(), tables)
            self._set_sparse(state, tables)
        return self

    def _load_dense(self, data: bytes, tables: Mapping[str, Weights]) -> None:
        heads = {key.removeprefix(_HEAD): w for key, w in tables.items() if key.startswith(_HEAD)}
        shape = self._dense_shape
        (load_tok2vec if heads else load_dense)(self.dense, shape, data)
        self._quantised_heads = QuantisedHeads(self.dense, shape, heads) if heads else None

    def _set_sparse(self, state: dict[str, Any], tables: Mapping[str, Weights]) -> None:
        for name, weights in tables.items():
            if not name.startswith(_HEAD):
                self.set_weights(name, weights)
        self.templates = {name: Templates(*t) for name, t in state.pop("templates").items()}
        self.set_state(state)

    def _missing(self, doc: Doc) -> list[str]:
        # Some corpora have only universal tags, and those will do.
        lacking = [
            name
            for name in self.needs
            if not (doc.has_annotation(name) or (name == "TAG" and doc.has_annotation("POS")))
        ]
        if lacking and all(token.is_space for token in doc):
            return []
        return [_PROVIDERS[name] for name in lacking]

    def _require_weights(self) -> None:
        if not self.is_initialized:
            raise ValueError(
                f"'{self.name}' has no weights. Train it with `spacy train`, or load a trained "
                "pipeline. The components that come ready to use are 'srl' and 'bio_ner'."
            )


def _no_forward(model: Model, X: Any, is_train: bool) -> tuple[Any, Callable]:
    raise TypeError(f"'{model.name}' groups weight tables. Call one of them: {model.ref_names}.")
