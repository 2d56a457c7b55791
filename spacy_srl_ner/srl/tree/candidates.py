"""The nodes that may be arguments of a predicate, and the ways to have fewer of them."""

from typing import NamedTuple

import numpy as np

from ...annotations.chunking import CLAUSES
from ...kernels.structures.constituents import climb
from ...syntax.constituents import Constituents
from ...syntax.shallow import PhraseSentences, spread
from ..phrase_pipe import Arguments


class Problems(NamedTuple):
    """Each predicate in each tree of its sentence."""

    owners: np.ndarray  # the predicate's number
    trees: np.ndarray
    leaves: np.ndarray  # the predicate's node


class Candidates(NamedTuple):
    """In order of problem, and within it in preorder."""

    problems: np.ndarray
    nodes: np.ndarray
    leaves: np.ndarray
    tops: np.ndarray  # the lowest node over both the candidate and the predicate
    partial_path: np.ndarray  # from the candidate to the top
    path: np.ndarray
    short_path: np.ndarray  # with runs of one label as one

    def take(self, chosen: np.ndarray) -> "Candidates":
        return Candidates(*(array[chosen] for array in self))

    def offsets(self, problems: Problems) -> np.ndarray:
        return np.searchsorted(self.problems, np.arange(len(problems.trees) + 1))


class Limits(NamedTuple):
    """The pruning of Park and Rim (2005), 2.1, whose defaults are their All3. None is no limit.

    Distances are from the predicate's parent to the candidate's. Clauses count upwards from the
    predicate's own, which is 0.
    """

    skip_flat: bool = True  # the words of other phrases that hold nothing but words
    straight: bool = True  # the way must lead only up or only down
    up: int | None = None
    down: int | None = None
    left_clause: int | None = None
    right_clause: int | None = None


def list_problems(tokens: PhraseSentences, trees: Constituents, predicates: np.ndarray) -> Problems:
    sentences = tokens.sentence_of[predicates]
    owners, numbers = spread(trees.tree_offsets[sentences], trees.tree_offsets[sentences + 1])
    return Problems(owners, numbers, trees.leaf(numbers, predicates[owners]))


def list_candidates(trees: Constituents, problems: Problems) -> Candidates:
    """Every node that does not hold the predicate."""
    numbers, nodes = spread(*(trees.node_offsets[problems.trees + step] for step in (0, 1)))
    leaves = problems.leaves[numbers]
    word = trees.start[leaves]
    kept = np.flatnonzero((trees.end[nodes] <= word) | (word < trees.start[nodes]))
    tops, paths = climb(trees.forest, trees.label, nodes[kept], leaves[kept])
    return Candidates(numbers[kept], nodes[kept], leaves[kept], tops, *paths)


def is_highest(trees: Constituents, nodes: np.ndarray) -> np.ndarray:
    """Whether each node has fewer words than its parent."""
    return (
        trees.forest.first_child[trees.forest.parent[nodes]]
        != trees.forest.last_child[trees.forest.parent[nodes]]
    )


def distances(trees: Constituents, found: Candidates) -> tuple[np.ndarray, np.ndarray]:
    """The steps up, and then down, from the predicate's parent to the candidate's."""
    depth = trees.forest.depth
    return depth[found.leaves] - 1 - depth[found.tops], depth[found.nodes] - 1 - depth[found.tops]


def clause_levels(trees: Constituents, found: Candidates) -> np.ndarray:
    """How many of the predicate's clauses lie wholly beside each candidate."""
    is_clause, levels = trees.is_a(*CLAUSES), np.zeros(len(found.nodes), dtype=np.int64)
    above = trees.above(is_clause)
    clauses = above[found.leaves]
    # In preorder, an ancestor with a higher number is a lower one.
    while (is_beside := clauses > found.tops).any():
        levels += is_beside
        clauses = above[clauses]
    return levels


def is_within(trees: Constituents, found: Candidates, limits: Limits) -> np.ndarray:
    up, down = distances(trees, found)
    kept = np.ones(len(up), dtype=bool)
    if limits.skip_flat:
        has_phrase = np.zeros(len(trees) + 1, dtype=bool)
        has_phrase[trees.forest.parent[~trees.is_leaf]] = True
        kept &= has_phrase[trees.forest.parent[found.nodes]] | (up + down == 0)
    if limits.straight:
        kept &= (up == 0) | (down == 0)
    for steps, limit in ((up, limits.up), (down, limits.down)):
        if limit is not None:
            kept &= steps <= limit
    is_left = found.nodes < found.leaves
    for is_on_side, limit in ((is_left, limits.left_clause), (~is_left, limits.right_clause)):
        if limit is not None:
            kept &= ~is_on_side | (clause_levels(trees, found) <= limit)
    return kept


def match_arguments(
    trees: Constituents, problems: Problems, found: Candidates, gold: Arguments
) -> np.ndarray:
    """For each candidate the argument that has its words, or -1. Of several candidates with the
    same words only the highest gets one. There must be one problem for each predicate."""
    size = int(trees.end.max()) + 1
    owners, nodes = problems.owners[found.problems], found.nodes
    _, candidates, arguments = np.intersect1d(
        (owners * size + trees.start[nodes]) * size + trees.end[nodes],
        (gold.owners * size + gold.starts) * size + gold.ends,
        return_indices=True,
    )
    matches = np.full(len(nodes), -1)
    matches[candidates] = arguments
    return matches
