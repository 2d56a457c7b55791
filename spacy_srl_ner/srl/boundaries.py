"""Spans from heads: a ranker for each argument's left edge and for its right edge.

A head's subtree is often not its span. The head of a copula's complement also governs the
subject, and that of a relative clause's antecedent governs the clause.
"""

from typing import NamedTuple

import numpy as np

from ..kernels import boundaries
from ..learning.templates import Templates
from ..learning.tokens import offsets_of
from ..syntax.words import Sentences, is_any
from .context import add_tree_context

# `kernels.boundaries` describes the slots and values of a cut. `link` is the head's child over
# the predicate, and `beyond` the role of what limits the span on this side.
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


class Cuts(NamedTuple):
    slots: dict[str, np.ndarray]
    values: dict[str, np.ndarray]
    offsets: np.ndarray  # where each group of cuts begins
    neighbours: np.ndarray


def list_cuts(
    tokens: Sentences, predicates: np.ndarray, heads: np.ndarray, labels: np.ndarray
) -> Cuts:
    """The possible edges of arguments, which are in order of predicate and then head."""
    forest = add_tree_context(tokens)
    limits, neighbours = boundaries.group_limits(
        heads, predicates, tokens.starts, tokens.sentence_of
    )
    counts = np.abs(limits - heads.repeat(2)) + 1
    offsets = offsets_of(counts)
    brackets = is_any(tokens.columns["word"], '"', "(", ")", "[", "]", "``", "''")
    slots, values = boundaries.describe_cuts(
        forest, heads, limits, offsets, tokens.sentence_of, tokens.columns["dep"], brackets
    )
    per_argument = counts[::2] + counts[1::2]
    beyond = np.where(neighbours >= 0, labels.take(neighbours, mode="clip"), neighbours) + 2
    return Cuts(
        dict(
            zip(boundaries.CUT_SLOTS, slots, strict=True),
            head=heads.repeat(per_argument),
            pred=predicates.repeat(per_argument),
            link=boundaries.branches(forest, heads, predicates).repeat(per_argument),
        ),
        dict(
            zip(boundaries.CUT_VALUES, values, strict=True),
            role=labels.repeat(per_argument),
            beyond=beyond.repeat(counts),
        ),
        offsets,
        neighbours,
    )


def gold_cuts(cuts: Cuts, heads: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """The right cut of each group, or -1 where it is out of reach."""
    sizes = np.column_stack([heads - starts, ends - 1 - heads]).reshape(-1)
    return np.where(sizes < np.diff(cuts.offsets), cuts.offsets[:-1] + sizes, -1)
