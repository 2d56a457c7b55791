"""Phrase trees as a `Forest` whose members are nodes, numbered in preorder."""

import numpy as np

from ..compiler.jit import kernel
from ..linear.hashing import combine
from .trees import Forest


@kernel
def nest(trees: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """Each node's parent, a root being its own, from its tree's number and its end."""
    parents = np.empty(len(ends), np.int64)
    for node in range(len(ends)):
        parent = node
        if node and trees[node] == trees[node - 1]:
            parent = node - 1
            while ends[parent] < ends[node] and parents[parent] != parent:
                parent = parents[parent]
        parents[node] = parent
    return parents


@kernel
def climb(
    forest: Forest, labels: np.ndarray, nodes: np.ndarray, others: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The lowest common ancestor of each pair, and (3, pairs) hashes of labels: from the node up
    to that ancestor, on the whole path, and on the path with runs of one label as one."""
    tops = np.empty(len(nodes), np.int64)
    paths = np.empty((3, len(nodes)), np.uint32)
    for pair in range(len(nodes)):
        node, other = nodes[pair], others[pair]
        rising = falling = short_rising = short_falling = np.uint32(1)
        while node != other:
            if forest.depth[node] >= forest.depth[other]:
                rising = combine(rising, labels[node])
                if node == nodes[pair] or labels[node] != labels[forest.parent[node]]:
                    short_rising = combine(short_rising, labels[node])
                node = forest.parent[node]
            else:
                falling = combine(falling, labels[other])
                if other != others[pair] and labels[other] != labels[forest.parent[other]]:
                    short_falling = combine(short_falling, labels[other])
                other = forest.parent[other]
        tops[pair] = node
        paths[0, pair] = combine(rising, labels[node])
        paths[1, pair] = combine(paths[0, pair], falling)
        paths[2, pair] = combine(combine(short_rising, labels[node]), short_falling)
    return tops, paths
