"""The LSTM of `term_boundary` at work: a chain's scores from it, and its training."""

import numpy as np
from thinc.api import Optimizer

from ...kernels.linear.hashing import SILENT
from ...kernels.linear.scores import class_scores
from ...learning.descent import follow_optimizer
from ...learning.online import drop_features
from ...learning.templates import Rows
from ..pieces import Pieces
from ..term_pipe import TermPipe
from .chain import crf_loss
from .features import IDENTITY
from .recurrent import Network, QuantisedNetwork, initial_weights, run_network
from .scheme import Scheme

_EMBEDDING_OPTIONS = {"rate": 0.05, "floor": 0.01}
# The network's dropout, and its share of words hidden whole, as fractions of the linear model's.
_NETWORK_DROP, _WORD_DROP = 0.6, 0.2


class LstmScorer:
    """Its weights are the tables "embeddings" and "network" of `pipe`, which saves them."""

    def __init__(self, pipe: TermPipe, width: int, scheme: Scheme):
        self._pipe, self._width, self._scheme = pipe, width, scheme
        self._packed: tuple[np.ndarray, QuantisedNetwork] | None = None  # with its float weights
        self._gradient: np.ndarray | None = None  # waits for the optimizer

    def initialize(self) -> None:
        self._pipe.set_weights("network", initial_weights(self._width, self._scheme.size))

    def scores(self, pieces: Pieces, slots: Rows) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The states, and then the scores and the steps as `chain` takes them."""
        pipe, network = self._pipe, self._network()
        inputs = np.zeros((len(pieces), self._width), np.float32)
        pipe.templates["embeddings"].add_scores(inputs, pipe.table("embeddings"), pieces, slots)
        states = network.states(inputs, pieces.starts)
        return states, network.scores(states), network.steps

    def learn(self, pieces: Pieces, slots: Rows, gold: np.ndarray, drop: float) -> float:
        """The network has a loss of its own: two models that err apart make the better mean."""
        pipe, rate = self._pipe, drop * _NETWORK_DROP
        embeddings = pipe.learner("embeddings").weights
        network = Network.over(pipe.learner("network").weights, self._width, self._scheme.size)
        features = drop_features(pipe.templates["embeddings"].hash(pieces, slots), rate)
        is_hidden = np.random.random(len(pieces)) < drop * _WORD_DROP
        features[is_hidden, : len(IDENTITY)] = SILENT
        inputs = class_scores(embeddings, features, self._width) / np.float32(1 - rate)
        scores, backprop = run_network(network, inputs, pieces.starts, rate)
        loss, d_scores, d_steps = crf_loss(self._scheme, pieces, scores, network.steps, gold)
        d_inputs, gradient = backprop(d_scores, d_steps)
        pipe.descend("embeddings", (features, d_inputs), **_EMBEDDING_OPTIONS)
        self._gradient = gradient if self._gradient is None else self._gradient + gradient
        return loss

    def finish_update(self, sgd: Optimizer, rate_factor: float) -> None:
        if self._gradient is not None:
            key = self._pipe.model.get_ref("network").id, "latest"
            follow_optimizer(self._pipe.learner("network"), sgd, key, self._gradient, rate_factor)
            self._gradient = None

    def narrow(self) -> None:
        if isinstance(network := self._network(), QuantisedNetwork):
            network.narrow()

    def _network(self) -> Network | QuantisedNetwork:
        """The network to predict with, which is in 8 bits where its embeddings are."""
        flat = self._pipe.weights("network")
        if self._packed is None or self._packed[0] is not flat:
            network = Network.over(flat, self._width, self._scheme.size)
            if self._pipe.table("embeddings").values.dtype != np.int8:
                return network
            self._packed = flat, QuantisedNetwork(network)
        return self._packed[1]
