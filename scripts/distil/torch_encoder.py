"""`torch_encoder`: a transformer that learns under spaCy's loop, on what `onnx_encoder` will read.

spacy-transformers pads its batches, cannot mark case, and steps its weights through NumPy.
"""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, Self

import numpy as np
import torch
from spacy.language import Language
from spacy.pipeline import Tok2Vec
from spacy.tokens import Doc
from thinc.api import Model, NumpyOps, Optimizer
from transformers import AutoModel, AutoTokenizer

from spacy_srl_ner.building.export import subwords_of, with_onnx_encoder
from spacy_srl_ner.learning.archive import WEIGHTS_FILE
from spacy_srl_ner.syntax.subwords import N_CASES, Subwords
from spacy_srl_ner.syntax.words import Sentences

from . import int8
from .dropout import draw_dropout_once
from .restore import restore_encoder
from .transformer import layer_optimizer, take_step, word_vectors

_LAYER_DECAY = 0.9
_STATE = "state.pt"


def _pretrained(source: str, **settings: float) -> tuple[Any, Subwords]:
    """With a token type for each case of letters, which an uncased model would not see."""
    network = AutoModel.from_pretrained(source, add_pooling_layer=False, **settings)
    embeddings = network.embeddings
    plain = embeddings.token_type_embeddings.weight.detach()[:1].repeat(N_CASES, 1)
    embeddings.token_type_embeddings = torch.nn.Embedding.from_pretrained(plain, freeze=False)
    network.config.type_vocab_size = N_CASES
    return network, subwords_of(network, AutoTokenizer.from_pretrained(source), marks_case=True)


class TorchEncoder(Tok2Vec):
    """A pretrained BERT, or that of an `onnx_encoder`, which learns at `rate` times the heads'."""

    def __init__(self, nlp: Language, name: str, source: str, rate: float, drop: float):
        settings = {"hidden_dropout_prob": drop, "attention_probs_dropout_prob": 0.0}
        if Path(source, WEIGHTS_FILE).exists():
            network, self.subwords = restore_encoder(Path(source), **settings)
        else:
            network, self.subwords = _pretrained(source, **settings)
        self.network, embeddings = network, network.embeddings
        # A step over all of these would cost as much as one over the layers, and gain little.
        embeddings.word_embeddings.requires_grad_(False)
        int8.use_if_faster(network.encoder)
        draw_dropout_once(network)
        self._optimizer = layer_optimizer([embeddings, *network.encoder.layer], _LAYER_DECAY)
        self._rate = rate
        dims = {"nO": network.config.hidden_size}
        super().__init__(nlp.vocab, Model(name, self._forward, dims=dims, ops=NumpyOps()), name)

    def _forward(self, _: Model, docs: Sequence[Doc], is_train: bool) -> tuple[list, Callable]:
        tokens = Sentences(docs)
        self.network.train(is_train)
        with torch.set_grad_enabled(is_train):
            vectors = word_vectors(self.network, list(self.subwords.windows(tokens)))

        def backprop(d_docs: list[np.ndarray]) -> list:
            vectors.backward(torch.from_numpy(tokens.by_word(d_docs)))
            return []

        return tokens.by_token(vectors.detach().numpy()), backprop

    def finish_update(self, sgd: Optimizer) -> None:
        take_step(self._optimizer, self._rate * float(sgd.learn_rate))

    def exported(self, nlp: Language, sample: Sequence[Doc]) -> Language:
        """The pipeline with `onnx_encoder` in this component's place."""
        int8.undo(self.network)
        return with_onnx_encoder(nlp, self.name, self.network, self.subwords, sample)

    def to_disk(self, path: Path, *, exclude: Iterable[str] = ()) -> None:
        path.mkdir(exist_ok=True)
        torch.save([self.network.state_dict(), self._optimizer.state_dict()], path / _STATE)

    def from_disk(self, path: Path, *, exclude: Iterable[str] = ()) -> Self:
        weights, moments = torch.load(path / _STATE)
        self.network.load_state_dict(weights)
        self._optimizer.load_state_dict(moments)
        return self


@Language.factory("torch_encoder", assigns=["doc.tensor"])
def make_torch_encoder(nlp: Language, name: str, source: str, rate: float, drop: float) -> Any:
    return TorchEncoder(nlp, name, source, rate, drop)
