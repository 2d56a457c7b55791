"""Spans from heads: a ranker for each argument's left edge and for its right edge.

A head's subtree is often not its span. The head of a copula's complement also governs the
subject, and that of a relative clause's antecedent governs the clause.

So every position up to the predicate, the next argument's head or the sentence's end is ranked, and
two neighbours share out the words between them for the highest total.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...kernels.structures import cuts as kernels
from ...learning.lexicon import Lexicon
from ...learning.templates import Rows, Templates
from ...learning.tokens import offsets_of, owners_of
from ...syntax.words import Sentences
from ..context import add_tree_context

# `kernels.structures.cuts` describes the slots and values of a cut.
TEMPLATES = Templates(
    [
        f"side {template}"
        for template in [
            "reach link.dep",
            "reach role",
            "reach outside.word",
            "reach inside.word",
            "reach room beyond role",
            "reach strays head.dep",
            "reach closing.dep opening.dep",
            "reach size role",
            "room beyond outside.tag",
            "branch.dep next_branch.dep splits link.dep",
            "branch.dep next_branch.dep splits role",
            "branch.dep inside.tag link.dep",
            "next_branch.dep outside.word link.dep",
            "next_branch.dep next_branch.marker link.dep head.pos",
            "next_branch.dep head.dep head.pos role",
            "taken link.dep",
            "taken role head.pos",
            "left_out link.dep splits",
            "left_out role head.dep",
            "inside.tag outside.tag",
            "inside.word outside.tag",
            "inside.tag outside.word",
            "inside[-1].tag inside.tag inside[1].tag",
            "inside.word role",
            "outside.word role",
            "inside.tag head.tag size",
            "opening.dep opening.marker strays",
            "closing.dep closing.pos head.dep strays",
            "outside.pos opening.dep opening.pos reach",
            "unclosed inside.pos",
        ]
    ],
    prefix="cut",
)
_BRACKETS = Lexicon.of_sets(['"', "(", ")", "[", "]", "``", "''"])


class Cuts(NamedTuple):
    slots: Rows
    values: Rows
    offsets: np.ndarray  # where each group of cuts begins
    neighbours: np.ndarray


def list_cuts(
    tokens: Sentences, predicates: np.ndarray, heads: np.ndarray, labels: np.ndarray
) -> Cuts:
    """The possible edges of arguments, which are in order of predicate and then head."""
    forest = add_tree_context(tokens)
    heads, predicates, labels = np.array([heads, predicates, labels], dtype=np.int64)
    groups = kernels.group_offsets(heads, predicates, tokens.starts, tokens.sentence_of)
    deps, brackets = tokens.columns["dep"], _BRACKETS(tokens.columns["word"])
    slots, values = kernels.describe_cuts(
        forest, heads, predicates, labels, *groups, tokens.sentence_of, deps, brackets
    )
    return Cuts(Rows(kernels.CUT_SLOTS, slots), Rows(kernels.CUT_VALUES, values), *groups)


def of_close_cuts(
    scorer: Callable[[Cuts], np.ndarray], cuts: Cuts, first_scores: np.ndarray, margin: float
) -> np.ndarray:
    """A second score, which is asked for only where the first leaves a group in doubt: for its cuts
    within the margin of the best. The others get the lowest of those scores."""
    scores = np.zeros_like(first_scores)
    if not len(scores):
        return scores
    firsts, groups = cuts.offsets[:-1], owners_of(cuts.offsets)
    is_close = first_scores >= (np.maximum.reduceat(first_scores, firsts) - margin)[groups]
    sizes = np.add.reduceat(is_close, firsts, dtype=np.int64)
    is_open = sizes > 1
    if len(close := (is_close & is_open[groups]).nonzero()[0]):
        slots, values = (Rows(own.names, own.array.take(close, axis=1)) for own in cuts[:2])
        found = scorer(Cuts(slots, values, offsets := offsets_of(sizes[is_open]), firsts[:0]))
        lowest = np.zeros(len(sizes), scores.dtype)
        lowest[is_open] = np.minimum.reduceat(found, offsets[:-1])
        scores = lowest[groups]
        scores[close] = found
    return scores


def gold_cuts(cuts: Cuts, heads: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """The right cut of each group, or -1 where it is out of reach."""
    sizes = np.column_stack([heads - starts, ends - 1 - heads]).reshape(-1)
    return np.where(sizes < np.diff(cuts.offsets), cuts.offsets[:-1] + sizes, -1)
