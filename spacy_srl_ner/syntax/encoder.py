"""`word_encoder`: a small bidirectional LSTM that dense scorers listen to, like any tok2vec.

spaCy's own encoders see a few words either way, and an arc needs the whole sentence.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Self

import numpy as np
from spacy.language import Language
from spacy.pipeline import Tok2Vec
from spacy.tokens import Doc
from spacy.training import Example, validate_get_examples
from thinc.api import Model, NumpyOps

from ..kernels.linear.hashing import SILENT
from ..kernels.linear.lookup import find_keys
from ..kernels.networks.embedding import add_rows, spread_rows
from ..kernels.networks.integer_lstm import embed, run_bilstm
from ..learning import archive
from ..learning.dense import get_weights, layer_weights, set_weights
from ..learning.dense_layers import bilstm, blank, drop_out, shaped
from ..learning.lexicon import index_keys
from ..learning.quantised import pack_bilstm
from ..learning.templates import Templates, each
from ..learning.weights import Weights
from .word_list import WordClasses, read_word_list
from .words import Sentences

# A word's input is the sum of these features' embeddings.
TEMPLATES = Templates(
    f"w.{column}"
    for column in ("word", "shape", "prefix2", "suffix2", "suffix3", "listed", "group", "cluster")
)
_LEAST_COUNT = 2  # rarer features get no embedding, as unseen ones have none
_FEATURE_DROP = 0.6  # as a share of the dropout rate


def word_bilstm(width: int, depth: int) -> Model:
    """A tok2vec of `width` outputs that reads each sentence of a Doc by itself."""
    if width % 64 or width < 64 or depth < 1:
        raise ValueError(f"width must be a multiple of 64 and depth positive: {width}, {depth}.")
    return Model(
        "word_bilstm",
        _encode_docs,
        layers=[bilstm(width if i else width // 2, width // 2) for i in range(depth)],
        params={"embeddings": None},
        dims={"nO": width},
        attrs={"dropout_rate": 0.0, "vocabulary": None, "quantised": None},
        ops=NumpyOps(),
    )


class Vocabulary:
    """The features that have an embedding."""

    def __init__(self, templates: Templates, classes: WordClasses, features: np.ndarray):
        self.templates, self.classes, self.features = templates, classes, features
        self._directory = index_keys(features)

    def hash(self, tokens: Sentences) -> np.ndarray:
        self.classes.add_columns(tokens)
        return self.templates.hash(tokens, each("w", tokens))

    def rows(self, tokens: Sentences) -> np.ndarray:
        """(tokens, templates) rows of the embeddings, or -1."""
        features = self.hash(tokens)
        return find_keys(self._directory, features.reshape(-1)).reshape(features.shape)


class Quantised:
    """The encoder in 8 bits. The model's own parameters are out of date while this is in use."""

    def __init__(self, model: Model, weights: Mapping[str, Weights]):
        self.weights = weights  # as `get_weights` gives them
        table, self._scale = weights["0.embeddings"]
        self._embeddings = table.reshape(model.get_param("embeddings").shape)
        self._layers = []
        for i, layer in enumerate(model.layers, 1):
            param = partial(shaped, layer, layer_weights(weights, i))
            self._layers.append(pack_bilstm(param("inputs"), param("recurrent"), param("bias")))

    def encode(self, rows: np.ndarray, starts: np.ndarray) -> np.ndarray:
        vectors = embed(self._embeddings, self._scale, rows)
        for matrices in self._layers:
            vectors = run_bilstm(vectors, starts, *matrices)
        return vectors


def _encode_docs(model: Model, docs: Sequence[Doc], is_train: bool) -> tuple[list, Callable]:
    if model.attrs["vocabulary"] is None:
        raise ValueError("The word_encoder has no weights. Train it with `spacy train`.")
    tokens = Sentences(docs).add_words()
    rows = model.attrs["vocabulary"].rows(tokens)
    padded = np.zeros((len(tokens.all_orth), model.get_dim("nO")), dtype=np.float32)
    padded[tokens.source], backprop = _encode(model, rows, tokens.starts, is_train)

    def backprop_docs(d_docs: list[np.ndarray]) -> list:
        backprop(np.vstack(d_docs)[tokens.source])
        return []

    return np.split(padded, tokens.doc_offsets[1:-1]), backprop_docs


def _encode(
    model: Model, rows: np.ndarray, starts: np.ndarray, is_train: bool
) -> tuple[np.ndarray, Callable]:
    if quantised := model.attrs["quantised"]:
        if not is_train:
            return quantised.encode(rows, starts), lambda _: None
        set_weights(model.walk(), quantised.weights)
        model.attrs["quantised"] = None
    embeddings = model.get_param("embeddings")
    if is_train:
        rate = _FEATURE_DROP * model.attrs["dropout_rate"]
        rows = np.where(np.random.random(rows.shape) < rate, -1, rows)
    vectors = np.zeros((len(rows), embeddings.shape[1]), dtype=np.float32)
    add_rows(vectors, embeddings, rows)
    callbacks = []
    for layer in model.layers:
        vectors, callback = layer((vectors, starts), is_train)
        callbacks.append(callback)
    vectors, mask = drop_out(model, vectors, is_train)

    def backprop(d_vectors: np.ndarray) -> None:
        d_vectors = d_vectors * mask
        for callback in reversed(callbacks):
            d_vectors = callback(d_vectors)
        d_embeddings = np.zeros_like(embeddings)
        spread_rows(d_embeddings, d_vectors, rows)
        model.inc_grad("embeddings", d_embeddings)

    return vectors, backprop


class WordEncoder(archive.Archived, Tok2Vec):
    kind = "word_encoder"

    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]],
        *,
        nlp: Language | None = None,
        word_list: Path | None = None,
    ) -> None:
        examples = list(get_examples())
        validate_get_examples(lambda: examples, f"{self.kind}.initialize")
        classes = WordClasses.of(read_word_list(word_list))
        vocabulary = Vocabulary(TEMPLATES, classes, np.empty(0, dtype=np.uint32))
        tokens = Sentences([example.reference for example in examples]).add_words()
        features, counts = np.unique(vocabulary.hash(tokens), return_counts=True)
        features = features[(counts >= _LEAST_COUNT) & (features != SILENT)]
        self.model.attrs.update(vocabulary=Vocabulary(TEMPLATES, classes, features), quantised=None)
        for layer in self.model.layers:
            layer.initialize()
        shape = len(features), self.model.get_dim("nO") // 2
        self.model.set_param("embeddings", np.random.normal(0, 0.05, shape).astype(np.float32))

    def quantise(self) -> None:
        """Round the weights to 8 bits, in which they predict faster. Training undoes it."""
        self.model.attrs["quantised"] = Quantised(self.model, self._weights(quantised=True))

    def _weights(self, *, quantised: bool) -> Mapping[str, Weights]:
        rounded = self.model.attrs["quantised"]
        return rounded.weights if rounded else get_weights(self.model.walk(), quantised=quantised)

    def encode(self, tokens: Sentences) -> None:
        """Give the tokens their `vectors`, and write nothing to the Docs."""
        rows = self.model.attrs["vocabulary"].rows(tokens)
        tokens.vectors = _encode(self.model, rows, tokens.starts, False)[0]

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        vocabulary = self.model.attrs["vocabulary"]
        if vocabulary is None:
            return archive.pack(self.kind, {}, {})
        state = {
            "templates": vocabulary.templates.declared,
            "word_classes": vocabulary.classes.table,
            "features": vocabulary.features,
            "width": self.model.get_dim("nO"),
            "depth": len(self.model.layers),
        }
        return archive.pack(self.kind, state, self._weights(quantised=False))

    def load(self, data: bytes, source: str) -> Self:
        state, weights = archive.unpack(data, self.kind, source)
        if state:
            if (state["width"], state["depth"]) != (
                self.model.get_dim("nO"),
                len(self.model.layers),
            ):
                raise ValueError(
                    f"{source} has width {state['width']} and depth {state['depth']}, unlike the "
                    f"config of '{self.name}'."
                )
            self.model.attrs["vocabulary"] = Vocabulary(
                Templates(state["templates"]), WordClasses(state["word_classes"]), state["features"]
            )
            shape = len(state["features"]), state["width"] // 2
            self.model.set_param("embeddings", blank(shape))
            if weights["0.embeddings"].values.dtype == np.int8:
                self.model.attrs["quantised"] = Quantised(self.model, weights)
            else:
                self.model.attrs["quantised"] = None
                set_weights(self.model.walk(), weights)
        return self
