"""Encoders. One is anything that gives words their vectors: `word_encoder`, spaCy's `tok2vec`, a
transformer, or a layer that a dense scorer holds for itself."""

from collections.abc import Sequence

from spacy.pipeline.tok2vec import Tok2VecListener
from spacy.tokens import Doc
from thinc.api import Model


def require_vectors(model: Model, docs: Sequence[Doc], component: str) -> None:
    """Raise if the model has a listener and no encoder has run. spaCy would give it zeros."""
    for node in model.get_ref("tok2vec").walk():
        if isinstance(node, Tok2VecListener):
            width = node.get_dim("nO")
            is_ready = all(doc.tensor.shape == (len(doc), width) for doc in docs if len(doc))
            wanted = f"vectors of width {width} in doc.tensor"
        elif node.name == "transformer-listener":
            is_ready = all(doc._.trf_data is not None for doc in docs if len(doc))
            wanted = "a transformer's output in doc._.trf_data"
        else:
            continue
        if not is_ready:
            raise ValueError(
                f"'{component}' listens to an encoder that has not run: it needs {wanted}. Put the "
                "encoder that it was trained with before it, and leave that enabled."
            )
