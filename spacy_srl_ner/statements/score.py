"""The chance that a statement is right, by logistic regression on what it was made of."""

from collections.abc import Sequence
from functools import cache
from math import exp
from operator import mul

from .en import read

EVIDENCE = (
    "bias",
    "frame's score",
    "weaker side's score",
    "stronger side's score",
    "a rule supplied a side",
    "a side is missing",
    "a side is one of a list",
    "a side is away from its predicate in the tree",
    "nominal",
    "attribute",
    "has no verb",
)


@cache
def weights() -> list[float]:
    by_name = read("score.json")["weights"]
    return [by_name[name] for name in EVIDENCE]


def chance(evidence: Sequence[float], is_fragment: bool = False) -> float:
    """A fragment gets a quarter of it, so that whole statements come first."""
    return (0.25 if is_fragment else 1.0) / (1 + exp(-sum(map(mul, weights(), evidence))))
