"""Marginals of a pairwise graph by tree-based reparameterisation (Wainwright et al. 2003).

Each step solves one spanning tree exactly while the other edges' factors stay fixed. The factors
are kept as messages M, with which a node's and an edge's pseudo-marginals are

    T[s](a) ~ node[s](a) * product over neighbours t of M[t, s](a)
    T[s, t](a, b) ~ T[s](a) / M[t, s](a) * edge[s, t](a, b) * T[t](b) / M[s, t](b)

Message 2e runs along edge e, from ends[2e] to ends[2e + 1], and message 2e + 1 runs back.
"""

from typing import NamedTuple

import numpy as np

from ..compiler.jit import kernel


class Schedule(NamedTuple):
    """A graph, and the order in which its spanning trees send their messages."""

    ends: np.ndarray  # (2 * edges,) the node that sends each message
    kinds: np.ndarray  # (edges,) which table of potentials each edge has
    order: np.ndarray  # messages by component, then by tree: leaves to root, and root to leaves
    starts: np.ndarray  # (components + 1,) each component's part of `order`
    is_loopy: np.ndarray  # (components,)


@kernel
def reparameterise(
    schedule: Schedule,
    nodes: np.ndarray,
    edges: np.ndarray,
    messages: np.ndarray,
    tolerance: float,
    max_sweeps: int,
) -> int:
    """Update the (2 * edges, labels) messages in place. Returns how many components did not settle.

    nodes: (nodes, labels) potentials, zero where a label is ruled out.
    edges: (kinds, labels, labels) positive potentials. Any positive messages will do as a start.
    """
    ends, n_labels = schedule.ends, nodes.shape[1]
    beliefs = np.empty(nodes.shape)
    _collect(ends, nodes, messages, beliefs)
    sent = np.empty(n_labels)
    unsettled = 0
    for component in range(len(schedule.is_loopy)):
        for sweep in range(max_sweeps):
            change = 0.0
            for step in range(schedule.starts[component], schedule.starts[component + 1]):
                message = schedule.order[step]
                source, target = ends[message], ends[message ^ 1]
                kind = schedule.kinds[message >> 1]
                for b in range(n_labels):
                    sent[b] = 0.0
                for a in range(n_labels):
                    cavity = beliefs[source, a] / messages[message ^ 1, a]
                    if message & 1:
                        for b in range(n_labels):
                            sent[b] += cavity * edges[kind, b, a]
                    else:
                        for b in range(n_labels):
                            sent[b] += cavity * edges[kind, a, b]
                total = 0.0
                for b in range(n_labels):
                    total += sent[b]
                scale, total = 1.0 / total, 0.0
                for b in range(n_labels):
                    new, old = sent[b] * scale, messages[message, b]
                    change = max(change, abs(new - old))
                    messages[message, b] = new
                    beliefs[target, b] *= new / old
                    total += beliefs[target, b]
                scale = 1.0 / total
                for b in range(n_labels):
                    beliefs[target, b] *= scale
            if change < tolerance or not schedule.is_loopy[component]:
                break
            if sweep == max_sweeps - 1:
                unsettled += 1
    return unsettled


@kernel
def read_marginals(
    schedule: Schedule,
    nodes: np.ndarray,
    edges: np.ndarray,
    messages: np.ndarray,
    beliefs: np.ndarray,
    pair_counts: np.ndarray,
) -> float:
    """The Bethe estimate of log Z, which is exact on a forest.

    Writes each node's marginals to `beliefs`, and adds each edge's to its kind's `pair_counts`.
    """
    ends, n_labels = schedule.ends, nodes.shape[1]
    # log Z = sum of log (normaliser of T[s]) + sum of log (normaliser of T[s, t])
    log_z = _collect(ends, nodes, messages, beliefs)
    first, second = np.empty(n_labels), np.empty(n_labels)
    for edge in range(len(schedule.kinds)):
        kind = schedule.kinds[edge]
        for a in range(n_labels):
            first[a] = beliefs[ends[2 * edge], a] / messages[2 * edge + 1, a]
            second[a] = beliefs[ends[2 * edge + 1], a] / messages[2 * edge, a]
        total = 0.0
        for a in range(n_labels):
            row = 0.0
            for b in range(n_labels):
                row += edges[kind, a, b] * second[b]
            total += first[a] * row
        log_z += np.log(total)
        for a in range(n_labels):
            share = first[a] / total
            for b in range(n_labels):
                pair_counts[kind, a, b] += share * edges[kind, a, b] * second[b]
    return log_z


@kernel
def _collect(
    ends: np.ndarray, nodes: np.ndarray, messages: np.ndarray, beliefs: np.ndarray
) -> float:
    """Set each T[s], and return the sum of the logs of their normalisers."""
    log_z = 0.0
    for node in range(len(nodes)):
        for a in range(nodes.shape[1]):
            beliefs[node, a] = nodes[node, a]
    for message in range(len(messages)):
        target, largest = ends[message ^ 1], 0.0
        for a in range(nodes.shape[1]):
            beliefs[target, a] *= messages[message, a]
            largest = max(largest, beliefs[target, a])
        if largest < 1e-20:  # a node with many neighbours would underflow
            log_z += _normalise(beliefs[target])
    for node in range(len(nodes)):
        log_z += _normalise(beliefs[node])
    return log_z


@kernel
def _normalise(values: np.ndarray) -> float:
    total = 0.0
    for a in range(len(values)):
        total += values[a]
    for a in range(len(values)):
        values[a] /= total
    return np.log(total)
