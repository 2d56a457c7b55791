"""The slots and values that the templates of both tree methods read.

Slots, which are words:

    pred                              the predicate
    head, content, first, last        of the candidate
    parent, elder, younger, top       the heads of its parent, its sisters and the lowest node over
                                      both it and the predicate
    governor                          the head of the VP or NP above the predicate's clause
    preposition                       the head of its parent, if that is a PP

Values:

    phrase, parent_phrase, elder_phrase, younger_phrase, pred_phrase, rule (its own expansion)
    subcat            the expansion of the predicate's parent
    frame             the same without modifiers and punctuation
    usage             whether the predicate is an infinitive with "to", a main verb, or neither
    gov               S or VP, whichever is first above an NP
    side, up, down, clause, distance, size, ordinal (how many like sisters are nearer)
    path, partial_path, short_path
    projected_path    from the highest VP in the predicate's chain, to a candidate outside it
    no_subject        whether that VP lacks an NP, S or SBAR as its left sister
    marker            the preposition or subordinator of a PP or SBAR
    n_VP, n_NP, n_SBAR, n_CC, n_comma, n_colon, n_quote    counted between the two
"""

from typing import NamedTuple

import numpy as np

from ...annotations.chunking import CLAUSES
from ...kernels.linear.hashing import ABSENT, NOBODY
from ...kernels.structures.constituents import climb
from ...kernels.structures.trees import child_sequences
from ...learning.templates import Templates
from ...syntax.constituents import Constituents
from ...syntax.shallow import PhraseSentences, count_between
from ...syntax.words import is_any
from .candidates import Candidates, clause_levels, distances

_SIZES = np.array([0, 1, 2, 3, 5, 8, 13, 21])
_COMPLEMENTS = ("NP", "PP", "S", "SBAR", "ADJP", "PRT", "VP")
_COUNTED_CHUNKS = ("VP", "NP", "SBAR")
_COUNTED_TAGS = {"CC": ["CC"], "comma": [","], "colon": [":"], "quote": ["``", "''"]}


class Description(NamedTuple):
    slots: dict[str, np.ndarray]
    values: dict[str, np.ndarray]


class Describer:
    """Works out once what follows from a node alone."""

    def __init__(self, tokens: PhraseSentences):
        self.tokens = tokens
        trees = self.trees = Constituents(tokens)
        forest, own = trees.forest, np.arange(len(trees))
        # An extra entry at the end answers for the node -1.
        self.label = np.append(trees.label, np.uint32(NOBODY))
        self.head = np.append(trees.head, -1)
        is_verb_phrase = trees.is_a("VP")
        self.rule = child_sequences(forest, trees.label, False) + trees.label
        complements = np.where(trees.is_a(*_COMPLEMENTS), trees.label, np.uint32(ABSENT))
        self.frame = child_sequences(forest, complements, False)
        is_projection = is_verb_phrase & ~is_verb_phrase[forest.parent]
        self.projection = np.where(is_verb_phrase[forest.parent], trees.above(is_projection), own)
        is_subject = np.append(trees.is_a("NP", "S", "SBAR"), False)
        is_aside = np.append(trees.is_a("ADVP", "RB", ",", "PRN"), False)
        elder = forest.previous_sibling
        self.no_subject = ~is_subject[np.where(is_aside[elder], elder[elder], elder)]
        governing = trees.label[trees.above(trees.is_a("S", "VP"))]
        self.gov = np.where(trees.is_a("NP"), governing, NOBODY)
        self.governor = trees.head[trees.above(trees.is_a("VP", "NP", "PP", "ADJP"))]
        is_clause = trees.is_a(*CLAUSES)
        clause = trees.above(is_clause)
        is_infinitive = is_any(tokens.columns["tag"], "TO")[trees.head[self.projection]]
        self.usage = np.where(is_infinitive, 2, forest.depth[clause] <= 2)
        is_marked = trees.is_a("PP", "SBAR", "WHPP")
        self.marker = np.where(is_marked, tokens.columns["word"][trees.head], NOBODY)
        self.preposition = np.where(trees.is_a("PP"), trees.head, -1)

    def features(self, templates: Templates, found: Candidates) -> np.ndarray:
        return templates.hash(self.tokens, *self.describe(found, templates))

    def describe(self, found: Candidates, templates: Templates) -> Description:
        trees, forest = self.trees, self.trees.forest
        nodes, leaves = found.nodes, found.leaves
        parents, pred_parents = forest.parent[nodes], forest.parent[leaves]
        elder, younger = forest.previous_sibling[nodes], forest.next_sibling[nodes]
        pred, starts, ends = trees.start[leaves], trees.start[nodes], trees.end[nodes]
        projection, is_after = self.projection[leaves], nodes > leaves
        gap = np.where(is_after, pred + 1, ends), np.where(is_after, starts, pred)
        up, down = distances(trees, found)
        slots = {
            "pred": pred,
            "head": trees.head[nodes],
            "content": trees.content[nodes],
            "first": starts,
            "last": ends - 1,
            "parent": trees.head[parents],
            "elder": self.head[elder],
            "younger": self.head[younger],
            "top": trees.head[found.tops],
            "governor": self.governor[projection],
            "preposition": self.preposition[parents],
        }
        values = {
            "phrase": trees.label[nodes],
            "parent_phrase": trees.label[parents],
            "elder_phrase": self.label[elder],
            "younger_phrase": self.label[younger],
            "pred_phrase": trees.label[pred_parents],
            "rule": self.rule[nodes],
            "subcat": self.rule[pred_parents],
            "frame": self.frame[pred_parents],
            "usage": self.usage[leaves],
            "gov": self.gov[nodes],
            "side": is_after,
            "up": up,
            "down": down,
            "distance": np.searchsorted(_SIZES, gap[1] - gap[0]),
            "size": np.searchsorted(_SIZES, ends - starts),
            "path": found.path,
            "partial_path": found.partial_path,
            "short_path": found.short_path,
            "no_subject": self.no_subject[projection],
            "marker": self.marker[nodes],
        }
        # These cost more, and each method reads only some.
        wanted = set(templates.values)
        if "clause" in wanted:
            values["clause"] = np.minimum(clause_levels(trees, found), 4)
        if "ordinal" in wanted:
            values["ordinal"] = self._ordinals(nodes, is_after, leaves)
        if "projected_path" in wanted:
            paths = climb(forest, trees.label, nodes, projection)[1][1]
            values["projected_path"] = np.where(found.tops < projection, paths, np.uint32(ABSENT))
        for name, is_counted in self._counted(wanted).items():
            values[name] = np.minimum(count_between(is_counted, *gap), 6)
        return Description(slots, values)

    def _ordinals(self, nodes: np.ndarray, is_after: np.ndarray, leaves: np.ndarray) -> np.ndarray:
        forest, ordinals, sisters = self.trees.forest, np.zeros_like(nodes), nodes
        for _ in range(3):
            nearer = np.where(
                is_after, forest.previous_sibling[sisters], forest.next_sibling[sisters]
            )
            sisters = np.where((sisters >= 0) & ((nearer > leaves) == is_after), nearer, -1)
            ordinals += self.label[sisters] == self.label[nodes]
        return ordinals

    def _counted(self, wanted: set[str]) -> dict[str, np.ndarray]:
        columns = self.tokens.columns
        opens_chunk = columns["chunk_start"] == np.arange(len(self.tokens))
        return {
            f"n_{kind}": opens_chunk & is_any(columns["chunk"], kind)
            for kind in _COUNTED_CHUNKS
            if f"n_{kind}" in wanted
        } | {
            f"n_{kind}": is_any(columns["tag"], *tags)
            for kind, tags in _COUNTED_TAGS.items()
            if f"n_{kind}" in wanted
        }
