"""The dense layers in 8 bits, for prediction."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from thinc.api import Model

from ..kernels.networks.integer_products import Matrix, narrowed, pack
from ..kernels.networks.integer_scorer import Scorer, score_items
from ..learning.weights import Weights
from .layers import layer_weights, shaped


def pack_bilstm(
    inputs: np.ndarray, recurrent: np.ndarray, bias: np.ndarray
) -> tuple[Matrix, Matrix]:
    """The matrices for `run_bilstm`, from parameters with a part for each direction."""
    return pack(np.hstack([*inputs]), bias.reshape(-1)), pack(np.hstack([*recurrent]))


def pack_scorer(model: Model, weights: Mapping[str, Weights]) -> Scorer:
    """An `item_scorer` of this model's shape with these parameters, in 8 bits."""
    slots, bias, mix, output, output_bias = (
        shaped(model, weights, name) for name in ("slots", "bias", "mix", "output", "output_bias")
    )
    features, scale = weights["features"]
    embeddings = features.reshape(model.get_param("features").shape), scale
    mixed = pack(mix[0], bias[1]) if len(mix) else pack(output[:, :0])
    return Scorer(pack(np.hstack([*slots])), *embeddings, bias[0], mixed, pack(output, output_bias))


class QuantisedHeads:
    """The heads in 8 bits. The model's own parameters are out of date while these are in use."""

    def __init__(self, dense: Model, shape: Mapping[str, Any], weights: Mapping[str, Weights]):
        self.weights = weights  # as `get_weights` gives them
        self.scorers = {
            name: (pack_scorer(dense.get_ref(name), layer_weights(weights, i)), n_classes)
            for i, (name, (_, n_classes)) in enumerate(shape["heads"].items())
        }

    def narrow(self) -> None:
        for name, (scorer, n_classes) in self.scorers.items():
            slots, mix, output = map(narrowed, (scorer.slots, scorer.mix, scorer.output))
            self.scorers[name] = scorer._replace(slots=slots, mix=mix, output=output), n_classes


class QuantisedEncoding:
    """The vectors of a batch, one for each token, and quantised heads to score them."""

    def __init__(self, heads: Mapping[str, tuple[Scorer, int]], weight: float, vectors: np.ndarray):
        self._heads, self.weight, self._vectors = heads, weight, vectors

    def scores(self, head: str, slots: Sequence[np.ndarray], features: np.ndarray) -> np.ndarray:
        return self._score(head, slots, features, 1.0)

    def added(self, head: str, slots: Sequence[np.ndarray], features: np.ndarray) -> np.ndarray:
        return self._score(head, slots, features, self.weight)

    def _score(
        self, head: str, slots: Sequence[np.ndarray], features: np.ndarray, weight: float
    ) -> np.ndarray:
        scorer, n_classes = self._heads[head]
        stacked = np.array(slots, dtype=np.int32)
        return score_items(scorer, self._vectors, stacked, features, n_classes, weight)
