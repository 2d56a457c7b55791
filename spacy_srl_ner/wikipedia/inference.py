"""Marginals over a graph of any shape: its spanning trees, and the calls into the kernels."""

import copy
from typing import NamedTuple, Self

import numpy as np
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components, minimum_spanning_tree

from ..kernels.decoders.reparameterisation import Schedule, read_marginals, reparameterise
from ..learning.tokens import offsets_of

_LOWEST_EDGE_SCORE = -50.0  # below the best pair's; the kernels divide by messages


class Marginals(NamedTuple):
    log_z: float
    nodes: np.ndarray  # (nodes, labels)
    pairs: np.ndarray  # (kinds, labels, labels), summed over the edges of each kind
    unsettled: int  # components that were still changing after the last sweep


def components(n_nodes: int, pairs: np.ndarray) -> np.ndarray:
    """The connected component of each node, given the (edges, 2) pairs."""
    return connected_components(_matrix(n_nodes, pairs, np.ones(len(pairs))), directed=False)[1]


def make_schedule(n_nodes: int, pairs: np.ndarray, kinds: np.ndarray) -> Schedule:
    """Cover the edges with spanning trees. No two edges may join the same nodes."""
    component_of = components(n_nodes, pairs)
    ends = pairs.ravel().astype(np.int64)
    edge_component = component_of[pairs[:, 0]]
    sizes = np.bincount(component_of)
    is_loopy = np.bincount(edge_component, minlength=len(sizes)) >= sizes
    uses = np.zeros(len(pairs))
    passes = [np.zeros(0, dtype=np.int64)]
    while (uses == 0).any():
        unfinished = np.flatnonzero(np.isin(edge_component, edge_component[uses == 0]))
        # The lightest tree takes the edges that the earlier trees used least.
        forest = minimum_spanning_tree(_matrix(n_nodes, pairs[unfinished], uses[unfinished] + 1))
        outward = _outward_messages(forest, ends, component_of)
        passes += [outward[::-1] ^ 1, outward]
        uses[outward >> 1] += 1
    order = np.concatenate(passes)
    owners = edge_component[order >> 1]
    starts = offsets_of(np.bincount(owners, minlength=len(sizes)))
    order = order[np.argsort(owners, kind="stable")]
    return Schedule(ends, kinds.astype(np.int64), order, starts, is_loopy)


class Inference:
    """Marginals on one graph. Each call starts from the last one's messages, which saves sweeps."""

    def __init__(
        self, schedule: Schedule, n_labels: int, tolerance: float = 1e-3, max_sweeps: int = 30
    ):
        self.schedule = schedule
        self.tolerance, self.max_sweeps = tolerance, max_sweeps
        self._messages = np.full((len(schedule.ends), n_labels), 1 / n_labels)

    def copy(self) -> Self:
        twin = copy.copy(self)
        twin._messages = self._messages.copy()
        return twin

    def __call__(self, node_scores: np.ndarray, edge_scores: np.ndarray) -> Marginals:
        """Scores are (nodes, labels), where -inf rules a label out, and (kinds, labels, labels)."""
        node_tops = node_scores.max(axis=1, keepdims=True)
        edge_tops = edge_scores.max(axis=(1, 2), keepdims=True)
        nodes = np.exp(node_scores - node_tops)
        edges = np.exp(np.maximum(edge_scores - edge_tops, _LOWEST_EDGE_SCORE))
        state = self.schedule, nodes, edges, self._messages
        unsettled = reparameterise(*state, self.tolerance, self.max_sweeps)
        beliefs, pairs = np.empty_like(nodes), np.zeros_like(edges)
        log_z = read_marginals(*state, beliefs, pairs)
        log_z += node_tops.sum() + edge_tops[self.schedule.kinds].sum()
        return Marginals(float(log_z), beliefs, pairs, unsettled)


def _matrix(n_nodes: int, pairs: np.ndarray, values: np.ndarray) -> csr_array:
    rows, columns = pairs.T.astype(np.int32)
    return coo_array((values, (rows, columns)), shape=(n_nodes, n_nodes)).tocsr()


def _outward_messages(forest: csr_array, ends: np.ndarray, component_of: np.ndarray) -> np.ndarray:
    """The forest's messages from its roots to its leaves, each after the one that it needs."""
    top = len(component_of)  # an added node above all roots, so that one search visits every tree
    roots = np.unique(component_of, return_index=True)[1]
    links = np.concatenate(
        [np.column_stack(forest.nonzero()), np.column_stack([np.full(len(roots), top), roots])]
    )
    tree = _matrix(top + 1, links, np.ones(len(links)))
    visited, parents = breadth_first_order(tree, top, directed=False)
    children = visited[1 + len(roots) :]
    keys = ends * top + ends[np.arange(len(ends)) ^ 1]
    by_key = np.argsort(keys)
    return by_key[
        np.searchsorted(keys[by_key], parents[children].astype(np.int64) * top + children)
    ]
