"""`word_encoder`: a small bidirectional LSTM that dense scorers listen to, like any tok2vec.

spaCy's own encoders see a few words either way, and an arc needs the whole sentence.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, Self

import numpy as np
from spacy.language import Language
from spacy.pipeline import Tok2Vec
from spacy.tokens import Doc
from spacy.training import Example
from thinc.api import Model, NumpyOps, Optimizer

from ..kernels.linear.hashing import SILENT
from ..kernels.linear.lookup import find_keys
from ..kernels.networks.integer_lstm import embed, run_bilstm
from ..kernels.networks.integer_products import narrowed
from ..learning import archive
from ..learning.examples import GetExamples, in_chunks, training_data
from ..learning.lexicon import index_keys
from ..learning.templates import Templates, each
from ..learning.tokens import LITERAL, NEWEST_READING, check_reading
from ..learning.weights import Weights
from ..networks.bilstm import bilstm
from ..networks.embeddings import add_embeddings, update_rows
from ..networks.layers import blank, drop_out, get_weights, layer_weights, set_weights, shaped
from ..networks.quantised import pack_bilstm
from .word_list import WordClasses, read_word_list
from .words import Sentences

# A word's input is the sum of these features' embeddings.
TEMPLATES = Templates(
    f"w.{column}"
    for column in ("word", "shape", "prefix2", "suffix2", "suffix3", "listed", "group", "cluster")
)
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
        attrs={
            "dropout_rate": 0.0,
            "vocabulary": None,
            "quantised": None,
            "reading": NEWEST_READING,
        },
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

    def narrow(self) -> None:
        self._layers = [(narrowed(inputs), narrowed(state)) for inputs, state in self._layers]

    def encode(self, rows: np.ndarray, starts: np.ndarray) -> np.ndarray:
        vectors = embed(self._embeddings, self._scale, rows)
        for matrices in self._layers:
            vectors = run_bilstm(vectors, starts, *matrices)
        return vectors


def _restore_floats(model: Model) -> None:
    if quantised := model.attrs["quantised"]:
        set_weights(model.walk(), quantised.weights)
        model.attrs["quantised"] = None


def _encode_docs(model: Model, docs: Sequence[Doc], is_train: bool) -> tuple[list, Callable]:
    if model.attrs["vocabulary"] is None:
        raise ValueError("The word_encoder has no weights. Train it with `spacy train`.")
    tokens = Sentences(docs, reading=model.attrs["reading"]).add_words()
    rows = model.attrs["vocabulary"].rows(tokens)
    vectors, backprop = _encode(model, rows, tokens.starts, is_train)

    def backprop_docs(d_docs: list[np.ndarray]) -> list:
        backprop(tokens.by_word(d_docs))
        return []

    return tokens.by_token(vectors), backprop_docs


def _encode(
    model: Model, rows: np.ndarray, starts: np.ndarray, is_train: bool
) -> tuple[np.ndarray, Callable]:
    if quantised := model.attrs["quantised"]:
        if not is_train:
            return quantised.encode(rows, starts), lambda _: None
        _restore_floats(model)
    embeddings = model.get_param("embeddings")
    if is_train:
        rate = _FEATURE_DROP * model.attrs["dropout_rate"]
        rows = np.where(np.random.random(rows.shape) < rate, -1, rows)
    vectors = np.zeros((len(rows), embeddings.shape[1]), dtype=np.float32)
    backprop_embeddings = add_embeddings(model, "embeddings", vectors, rows)
    callbacks = []
    for layer in model.layers:
        vectors, callback = layer((vectors, starts), is_train)
        callbacks.append(callback)
    vectors, mask = drop_out(vectors, model.attrs["dropout_rate"] * is_train)

    def backprop(d_vectors: np.ndarray) -> None:
        d_vectors = d_vectors * mask
        for callback in reversed(callbacks):
            d_vectors = callback(d_vectors)
        backprop_embeddings(d_vectors)

    return vectors, backprop


def _common_features(
    vocabulary: Vocabulary, examples: Iterable[Example], min_count: int, max_size: int | None
) -> np.ndarray:
    counts: Counter[int] = Counter()
    for chunk in in_chunks(examples):
        tokens = Sentences([example.reference for example in chunk]).add_words()
        features, times = np.unique(vocabulary.hash(tokens), return_counts=True)
        counts.update(dict(zip(features.tolist(), times.tolist(), strict=True)))
    del counts[SILENT]
    common = (feature for feature, count in counts.most_common(max_size) if count >= min_count)
    return np.sort(np.fromiter(common, dtype=np.uint32))


class WordEncoder(archive.Archived, Tok2Vec):
    """Gives each word a vector in its sentence, for the dense scorers that listen to it.

    Reads the words, and the sentence boundaries where the Doc has them. Writes `doc.tensor`. Takes
    `width` and `depth`, and to initialize `word_list`, `min_count`, `max_size` and `start_from`.
    """

    kind = "word_encoder"

    @property
    def reading(self) -> int:
        """The rules by which tokens become words, as in training."""
        return self.model.attrs["reading"]

    @reading.setter
    def reading(self, reading: int) -> None:
        check_reading(reading)
        self.model.attrs["reading"] = reading

    def initialize(
        self,
        get_examples: GetExamples,
        *,
        nlp: Language | None = None,
        word_list: Path | None = None,
        min_count: int = 2,
        max_size: int | None = None,
        start_from: Path | None = None,
    ) -> None:
        """A feature gets an embedding if the training data has it `min_count` times, and it is
        among the `max_size` commonest. `start_from` is the folder of a trained word_encoder. Its
        weights, word list and embeddings are all kept, and new features start at zero."""
        if min_count < 1 or (max_size is not None and max_size < 1):
            raise ValueError(f"min_count and max_size must be positive: {min_count}, {max_size}.")
        _, examples = training_data(get_examples, nlp, self.kind)
        model, width = self.model, self.model.get_dim("nO") // 2
        if start_from:
            self._set_contents(*archive.read_trained(start_from, self.kind))
            _restore_floats(model)
            known = model.attrs["vocabulary"]
        else:
            classes = WordClasses.of(read_word_list(word_list))
            known = Vocabulary(TEMPLATES, classes, np.empty(0, dtype=np.uint32))
            for layer in model.layers:
                layer.initialize()
        features = np.union1d(
            known.features, _common_features(known, examples, min_count, max_size)
        )
        if start_from:
            embeddings = np.zeros((len(features), width), dtype=np.float32)
            embeddings[features.searchsorted(known.features)] = model.get_param("embeddings")
        else:
            embeddings = np.random.normal(0, 0.05, (len(features), width)).astype(np.float32)
        model.set_param("embeddings", embeddings)
        vocabulary = Vocabulary(known.templates, known.classes, features)
        model.attrs.update(vocabulary=vocabulary, quantised=None, reading=NEWEST_READING)

    def finish_update(self, sgd: Optimizer) -> None:
        super().finish_update(sgd)
        update_rows(self.model, sgd)

    def quantise(self) -> None:
        """Round the weights to 8 bits, in which they predict faster. Training undoes it."""
        self.model.attrs["quantised"] = Quantised(self.model, self._weights(quantised=True))

    def narrow(self) -> None:
        """Predict with fewer steps in the 8-bit products. It is not saved."""
        if quantised := self.model.attrs["quantised"]:
            quantised.narrow()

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
            "reading": self.reading,
            "depth": len(self.model.layers),
        }
        return archive.pack(self.kind, state, self._weights(quantised=False))

    def load(self, data: bytes, source: str) -> Self:
        state, weights = archive.unpack(data, self.kind, source)
        if state:
            self._set_contents(state, weights, source)
        return self

    def _set_contents(
        self, state: dict[str, Any], weights: dict[str, Weights], source: str
    ) -> None:
        if (state["width"], state["depth"]) != (
            self.model.get_dim("nO"),
            len(self.model.layers),
        ):
            raise ValueError(
                f"{source} has width {state['width']} and depth {state['depth']}, unlike the "
                f"config of '{self.name}'."
            )
        self.reading = state.get("reading", LITERAL)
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
