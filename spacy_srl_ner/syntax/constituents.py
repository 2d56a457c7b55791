"""All the phrase trees of a batch, as arrays over their nodes."""

from collections.abc import Mapping

import numpy as np

from ..annotations.bracketed import ROOT_LABELS, category
from ..kernels.structures.constituents import nest
from ..kernels.structures.trees import build_forest
from ..learning.tokens import hash_texts, offsets_of
from .head_rules import CONTENT_RULES, HEAD_RULES, Rule, preference
from .shallow import PhraseSentences, spread
from .words import is_any


class Constituents:
    """Nodes are in preorder, tree after tree. Each tree has a TOP, and a leaf for each tag.

    By node: `label`, `start`, `end`, `is_leaf`, the words `head` and `content`, and `forest`.
    By tree: `scores`, and `node_offsets`. By sentence: `tree_offsets`.
    """

    def __init__(self, tokens: PhraseSentences):
        trees = [tree for sentence in tokens.syntax for tree in sentence.trees]
        self.scores = np.array([tree.score for tree in trees])
        self.tree_offsets = offsets_of([len(sentence.trees) for sentence in tokens.syntax])
        sentence_of = np.arange(len(tokens.syntax)).repeat(np.diff(self.tree_offsets))
        origins, limits = tokens.starts[sentence_of], tokens.starts[sentence_of + 1]
        numbers = {ROOT_LABELS[0]: 0}
        rows = [
            value
            for i, tree in enumerate(trees)
            for label, start, end in tree.phrases
            if label not in ROOT_LABELS
            for value in (i, numbers.setdefault(label, len(numbers)), start, end)
        ]
        phrases = np.array(rows, dtype=np.int64).reshape(-1, 4).T
        phrases[2:] += origins[phrases[0]]
        roots = [np.arange(len(trees)), np.zeros_like(origins), origins, limits]
        leaf_trees, words = spread(origins, limits)
        leaves = [leaf_trees, len(numbers) + tokens.tag_numbers[words], words, words + 1]
        nodes = np.hstack([np.array(roots), phrases, np.array(leaves)])
        order = np.lexsort((-nodes[3], nodes[2], nodes[0]))
        tree_of, self._numbers, self.start, self.end = nodes.take(order, axis=1)
        self._names = [*map(category, numbers), *tokens.tag_names]
        self.label = hash_texts(self._names)[self._numbers]
        self.is_leaf = self._numbers >= len(numbers)
        self.forest = build_forest(nest(tree_of, self.end))
        self.node_offsets = np.searchsorted(tree_of, np.arange(len(trees) + 1))
        self._leaves = np.flatnonzero(self.is_leaf)
        self._leaf_shift = offsets_of(limits - origins)[:-1] - origins
        self.head, self.content = self._words(HEAD_RULES), self._words(CONTENT_RULES)

    def __len__(self) -> int:
        return len(self.label)

    def leaf(self, trees: np.ndarray, words: np.ndarray) -> np.ndarray:
        return self._leaves[self._leaf_shift[trees] + words]

    def is_a(self, *labels: str) -> np.ndarray:
        return is_any(self.label, *labels)

    def above(self, is_wanted: np.ndarray) -> np.ndarray:
        """Each node's nearest wanted ancestor, or else its root."""
        own, parent = np.arange(len(self)), self.forest.parent
        parent = np.where(parent < 0, own, parent)
        return _follow(np.where(is_wanted, own, parent))[parent]

    def _words(self, rules: Mapping[str, Rule]) -> np.ndarray:
        children = np.flatnonzero(self.forest.parent >= 0)
        parents, n_names = self.forest.parent[children], len(self._names)
        pairs, pair_of = np.unique(
            self._numbers[parents] * n_names + self._numbers[children], return_inverse=True
        )
        named = ((self._names[p // n_names], self._names[p % n_names]) for p in pairs.tolist())
        steps, sides = np.array([preference(rules, *pair) for pair in named]).T[:, pair_of]
        # A key orders siblings by preference, and its size tells the child.
        keys = steps * 2 * len(self) + sides * children + len(self)
        best = np.full(len(self), np.iinfo(np.int64).max)
        np.minimum.at(best, parents, keys)
        chosen = np.abs(best % (2 * len(self)) - len(self))
        return self.start[_follow(np.where(self.is_leaf, np.arange(len(self)), chosen))]


def _follow(pointers: np.ndarray) -> np.ndarray:
    """Where each chain of pointers comes to rest."""
    while not np.array_equal(further := pointers[pointers], pointers):
        pointers = further
    return pointers
