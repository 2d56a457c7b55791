"""Dependency trees as arrays. Indices count through the batch, and a root is its own head."""

from typing import NamedTuple

import numpy as np

from ..compiler.arrays import empty, full
from ..compiler.jit import kernel, leaf, wide
from ..compiler.lanes import lowest_bit
from ..linear.hashing import ABSENT, combine


class Forest(NamedTuple):
    """Each token's relatives, -1 where it has none."""

    parent: np.ndarray
    first_child: np.ndarray
    last_child: np.ndarray
    previous_sibling: np.ndarray
    next_sibling: np.ndarray
    left_edge: np.ndarray  # the first token of its subtree
    right_edge: np.ndarray  # the last token of its subtree
    depth: np.ndarray


@kernel
def build_forest(heads: np.ndarray) -> Forest:
    n = len(heads)
    links = full((8, n), -1, np.int32)
    forest = Forest(links[0], links[1], links[2], links[3], links[4], links[5], links[6], links[7])
    for token in range(n):
        head = heads[token]
        if head != token:
            forest.parent[token] = head
            elder = forest.previous_sibling[token] = forest.last_child[head]
            if elder < 0:
                forest.first_child[head] = token
            else:
                forest.next_sibling[elder] = token
            forest.last_child[head] = token
    for token in range(n):
        ancestor = np.int64(token)
        while ancestor >= 0:
            if forest.left_edge[ancestor] < 0:
                forest.left_edge[ancestor] = token
            forest.right_edge[ancestor] = token
            forest.depth[token] += 1
            if forest.depth[token] > n:
                raise ValueError("The dependency heads form a cycle.")
            ancestor = forest.parent[ancestor]
    return forest


@kernel
def child_sequences(forest: Forest, column: np.ndarray, distinct: bool) -> np.ndarray:
    """A hash of each token's children's values in order, with the token's own place among them.

    ABSENT values are left out, and with `distinct` so are immediate repeats.
    """
    hashes = empty(len(column), np.uint32)
    for token in range(len(column)):
        state, previous, is_placed = np.uint32(1), np.uint32(ABSENT), False
        child = forest.first_child[token]
        while child >= 0:
            if column[child] != ABSENT:
                if child > token and not is_placed:
                    state, previous, is_placed = combine(state, 2), np.uint32(ABSENT), True
                if not distinct or column[child] != previous:
                    state, previous = combine(state, column[child]), column[child]
            child = forest.next_sibling[child]
        hashes[token] = state
    return hashes


@kernel
def first_children(parents: np.ndarray, kinds: np.ndarray, n_kinds: int) -> np.ndarray:
    """(kinds, tokens): each token's first child of each kind, or -1. `kinds` has a bit for each."""
    found = full((n_kinds, len(kinds)), -1, np.int32)
    for token in range(len(kinds) - 1, -1, -1):
        bits = wide(kinds[token]) if parents[token] >= 0 else 0
        while bits:
            if lowest_bit(bits) < n_kinds:
                found[lowest_bit(bits), parents[token]] = token
            bits &= bits - 1
    return found


@kernel
def projectivise(heads: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """Lift the shortest non-projective arc to its head's head until none is left (Nivre and
    Nilsson 2005). Any further roots of a sentence first attach to its first."""
    lifted = heads.copy()
    for sentence in range(len(starts) - 1):
        first, last = starts[sentence], starts[sentence + 1]
        root = -1
        for token in range(first, last):
            if lifted[token] == token:
                root = token if root < 0 else root
                lifted[token] = root
        while True:
            shortest, length = -1, last
            for token in range(first, last):
                if abs(lifted[token] - token) < length and _crosses(lifted, token):
                    shortest, length = token, abs(lifted[token] - token)
            if shortest < 0:
                break
            lifted[shortest] = lifted[lifted[shortest]]
    return lifted


@leaf
def _crosses(heads: np.ndarray, token: int) -> bool:
    head = heads[token]
    for between in range(min(head, token) + 1, max(head, token)):
        ancestor = between
        while ancestor != head and heads[ancestor] != ancestor:
            ancestor = heads[ancestor]
        if ancestor != head:
            return True
    return False
