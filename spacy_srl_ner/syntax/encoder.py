"""`word_encoder`: a small bidirectional LSTM that dense scorers listen to, like any tok2vec.

spaCy's own encoders see a few words either way, and an arc needs the whole sentence.
"""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Self

import numpy as np
from spacy.language import Language
from spacy.pipeline import Tok2Vec
from spacy.tokens import Doc
from spacy.training import Example, validate_get_examples
from thinc.api import Model, NumpyOps

from ..kernels.embedding import add_rows, spread_rows
from ..kernels.hashing import SILENT
from ..learning import archive
from ..learning.dense import get_weights, set_weights
from ..learning.dense_layers import bilstm, drop_out
from ..learning.lexicon import find
from ..learning.templates import Templates
from ..learning.tokens import Tokens, offsets_of
from .word_list import WordClasses, read_word_list
from .words import Sentences

# A word's input is the sum of these features' embeddings.
TEMPLATES = Templates(
    f"w.{column}"
    for column in ("word", "shape", "prefix2", "suffix2", "suffix3", "listed", "group", "cluster")
)
_LEAST_COUNT = 2  # rarer features get no embedding, as unseen ones have none
_FEATURE_DROP = 0.6  # as a share of the dropout rate
_PIECE_SIZE = 500  # tokens encoded at a time, so that their gates stay in the CPU's cache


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
        attrs={"dropout_rate": 0.0, "vocabulary": None},
        ops=NumpyOps(),
    )


class Vocabulary:
    """The features that have an embedding."""

    def __init__(self, templates: Templates, classes: WordClasses, features: np.ndarray):
        self.templates, self.classes, self.features = templates, classes, features

    def hash(self, tokens: Sentences) -> np.ndarray:
        self.classes.add_columns(tokens)
        return self.templates.hash(tokens, {"w": np.arange(len(tokens))})

    def rows(self, tokens: Sentences) -> np.ndarray:
        """(tokens, templates) rows of the embeddings, or -1. They follow from the word alone."""
        _, firsts, type_of = np.unique(tokens.orth, return_index=True, return_inverse=True)
        features = self.hash(tokens)[firsts]
        return find(self.features, features.reshape(-1)).reshape(features.shape)[type_of]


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
        vocabulary.features = features[(counts >= _LEAST_COUNT) & (features != SILENT)]
        self.model.attrs["vocabulary"] = vocabulary
        shape = len(vocabulary.features), self.model.get_dim("nO") // 2
        self.model.set_param("embeddings", np.random.normal(0, 0.05, shape).astype(np.float32))

    def encode(self, tokens: Sentences) -> None:
        """Give the tokens their `vectors`, and write nothing to the Docs."""
        rows = self.model.attrs["vocabulary"].rows(tokens)
        tokens.vectors = np.empty((len(tokens), self.model.get_dim("nO")), dtype=np.float32)
        # Sentences of like length go together, so that every step of the LSTM has many to do.
        lengths = np.diff(tokens.starts)
        order = np.argsort(lengths[tokens.sentence_of], kind="stable")
        for _, piece in Tokens(offsets_of(np.sort(lengths)), {"at": order}).pieces(_PIECE_SIZE):
            at = piece.columns["at"]
            tokens.vectors[at] = _encode(self.model, rows[at], piece.starts, False)[0]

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
        return archive.pack(self.kind, state, get_weights(self.model.walk()))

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
            self.model.set_param("embeddings", np.empty(shape, dtype=np.float32))
            set_weights(self.model.walk(), weights)
        return self
