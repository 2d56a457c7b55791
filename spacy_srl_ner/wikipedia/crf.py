"""The conditional random field over a link graph (the thesis's equations 6.1 to 6.4).

Each kind of edge has a weight for each pair of classes. Marginals come from tree-based
reparameterisation, which solves one spanning tree after another. It is exact where the graph has no
loop, and otherwise seeks a fixed point of belief propagation. Training is L-BFGS under a Gaussian
prior. Anchors with no label stay in the graph, and the likelihood sums over their classes. An
anchor gets the class with the highest marginal.
"""

from collections.abc import Sequence
from math import isqrt

import numpy as np

from ..kernels.linear.bags import add_bag_gradient, bag_scores
from ..kernels.linear.class_sums import MAX_CLASSES
from ..kernels.linear.hashing import SILENT
from ..kernels.linear.scores import add_gradient, class_scores
from ..learning.lbfgs import fit_lbfgs
from ..learning.lexicon import find
from .graph import LinkGraph
from .inference import Inference, components, make_schedule
from .lists import EDGE_LETTERS

MAX_LABELS = isqrt(MAX_CLASSES)  # an edge has a weight for each pair of labels


class Likelihood:
    """Minus the log probability of the known labels, summed over all values of the unknown ones.

    That is log Z less log Z with the known labels fixed, and its gradient is the difference
    between the expected counts of the two.
    """

    def __init__(self, graph: LinkGraph, gold: np.ndarray, n_labels: int, tolerance: float = 1e-3):
        schedule = make_schedule(len(graph), graph.pairs, graph.kinds)
        self._fixed = Inference(schedule, n_labels, tolerance)
        self._mask = _ruled_out(gold, n_labels)
        self._starts, self._n_labels = graph.starts, n_labels

    def __call__(
        self, weights: np.ndarray, features: Sequence[np.ndarray], gradient: np.ndarray
    ) -> float:
        nodes, edges = _scores(weights, features, self._starts, self._n_labels)
        fixed = self._fixed(nodes + self._mask, edges)
        # A loopy graph can have several fixed points. Going on from these messages keeps both
        # terms at matching ones; otherwise the loss jumps, and the line search gives up early.
        free = self._fixed.copy()(nodes, edges)
        add_bag_gradient(gradient, features[0], self._starts, free.nodes - fixed.nodes)
        d_edges = (free.pairs - fixed.pairs).reshape(len(edges), -1)
        add_gradient(gradient, features[1], d_edges.astype(np.float32))
        return free.log_z - fixed.log_z


class GraphCrf:
    """Has a weight for each node feature and label, and each kind of edge and pair of labels."""

    def __init__(self, vocabulary: np.ndarray, n_labels: int):
        if n_labels > MAX_LABELS:
            raise ValueError(f"There are {n_labels} classes, and the model holds {MAX_LABELS}.")
        self.vocabulary, self.n_labels = vocabulary, n_labels
        # Slots are dealt out in order, so that none collide. The first one means SILENT.
        self._first_node_slot = 1 + len(EDGE_LETTERS) * n_labels**2
        n_slots = self._first_node_slot + len(vocabulary) * n_labels
        self.weights = np.zeros(2 ** n_slots.bit_length() + MAX_CLASSES, dtype=np.float32)

    def features(self, graph: LinkGraph) -> list[np.ndarray]:
        """The slots of the nodes' features, and of each kind of edge."""
        places = find(self.vocabulary, graph.features)
        nodes = np.where(places < 0, SILENT, self._first_node_slot + places * self.n_labels)
        edges = 1 + np.arange(len(EDGE_LETTERS))[:, None] * self.n_labels**2
        return [nodes.astype(np.uint32), edges.astype(np.uint32)]

    def marginals(self, graph: LinkGraph, known: np.ndarray | None = None) -> np.ndarray:
        """(anchors, labels) probabilities, given any `known` labels (-1 for the rest)."""
        nodes, edges = _scores(self.weights, self.features(graph), graph.starts, self.n_labels)
        if known is not None:
            nodes += _ruled_out(known, self.n_labels)
        schedule = make_schedule(len(graph), graph.pairs, graph.kinds)
        return Inference(schedule, self.n_labels, 1e-6, max_sweeps=100)(nodes, edges).nodes


def train_crf(
    graph: LinkGraph,
    gold: np.ndarray,
    n_labels: int,
    *,
    variance: float = 10.0,
    max_iterations: int = 100,
) -> GraphCrf:
    """Fit the anchors whose `gold` is not -1. The others stay in the graph, with any label."""
    # A component with no known label has likelihood 1 whatever the weights.
    component_of = components(len(graph), graph.pairs)
    matters = np.isin(component_of, component_of[gold >= 0])
    graph, gold = graph.select(matters), gold[matters]
    crf = GraphCrf(np.unique(graph.select(gold >= 0).features), n_labels)
    nodes, edges = crf.features(graph)
    crf.weights, _ = fit_lbfgs(
        crf.weights,
        [(nodes, n_labels), (edges, n_labels**2)],
        Likelihood(graph, gold, n_labels),
        variance=variance,
        max_iterations=max_iterations,
    )
    return crf


def _scores(
    weights: np.ndarray, features: Sequence[np.ndarray], starts: np.ndarray, n_labels: int
) -> tuple[np.ndarray, np.ndarray]:
    edges = class_scores(weights, features[1], n_labels**2).astype(np.float64)
    return bag_scores(weights, features[0], starts, n_labels), edges.reshape(-1, n_labels, n_labels)


def _ruled_out(known: np.ndarray, n_labels: int) -> np.ndarray:
    """What to add to node scores so that the known labels are certain."""
    is_allowed = (known[:, None] < 0) | (known[:, None] == np.arange(n_labels))
    return np.where(is_allowed, 0.0, -np.inf)
