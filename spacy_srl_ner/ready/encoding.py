"""A bundle's encoder, which may be `word_encoder` or any other component that writes doc.tensor."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np
from spacy.tokens import Doc

from ..syntax.words import Sentences
from .bundle import Bundle
from .tasks import ENCODER


def encode_docs(bundle: Bundle, tokens: Sentences) -> None:
    """Give all the words their vectors, if the bundle's encoder reads whole Docs."""
    if ENCODER in bundle and not hasattr(encoder := bundle.part(ENCODER), "encode"):
        tokens.vectors = np.vstack(encoder.predict(tokens.docs))[tokens.source]


def encode_sentences(bundle: Bundle, tokens: Sentences) -> None:
    """Give some sentences' words their vectors, if the encoder reads each sentence by itself."""
    if ENCODER in bundle and tokens.vectors is None:
        bundle.part(ENCODER).encode(tokens)


@contextmanager
def lent_tensors(bundle: Bundle, docs: Sequence[Doc]) -> Iterator[None]:
    """The Docs hold the encoder's vectors, for models that listen there, and then their own."""
    own = [doc.tensor for doc in docs]
    try:
        if ENCODER in bundle:
            encoder = bundle.part(ENCODER)
            encoder.set_annotations(docs, encoder.predict(docs))
        yield
    finally:
        for doc, tensor in zip(docs, own, strict=True):
            doc.tensor = tensor
