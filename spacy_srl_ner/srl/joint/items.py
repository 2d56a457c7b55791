"""The slots and values that the joint model's templates read, for a batch of predicates."""

from typing import NamedTuple

import numpy as np

from ...kernels.decoders.joint_factors import SENSE_KEYS
from ...kernels.structures.candidates import (
    ARGUMENT_SLOTS,
    PATH_VALUES,
    argument_candidates,
    describe_arguments,
)
from ...learning.templates import Rows
from ...learning.tokens import sizes_of
from ...syntax.words import Sentences
from ..context import add_tree_context
from ..inventory import Inventory, SenseCandidates

# The search joins in the keys of each sense, so among an argument's values they are blank.
_ARGUMENT_VALUES = (*PATH_VALUES, *SENSE_KEYS)


class Items(NamedTuple):
    slots: Rows
    values: Rows
    offsets: np.ndarray  # where each predicate's items begin


def sense_items(
    tokens: Sentences, predicates: np.ndarray, inventory: Inventory, found: SenseCandidates
) -> Items:
    forest = add_tree_context(tokens)
    pred = predicates.repeat(sizes_of(found.offsets))
    has_particle = found.particle >= 0
    slots = {
        "pred": pred,
        "pred_head": forest.parent[pred],
        "object": tokens.columns["object"][pred],
        "particle": found.particle,
    }
    values = dict(
        zip(SENSE_KEYS, inventory.keys.take(found.senses, axis=0).T, strict=True),
        suffix=inventory.suffixes[found.senses],
        alias=found.alias,
        attached=has_particle & (forest.parent[found.particle] == pred),
        gap=(found.particle - pred) * has_particle,
    )
    return Items(Rows.of(slots, np.int32), Rows.of(values, np.uint32), found.offsets)


def argument_items(
    tokens: Sentences, predicates: np.ndarray, pruning: int, is_allowed: np.ndarray
) -> Items:
    forest = add_tree_context(tokens)
    columns = tokens.columns
    arg, offsets = argument_candidates(
        forest, tokens.starts, tokens.sentence_of, predicates, pruning, is_allowed
    )
    on_paths = columns["dep"], columns["pos"], columns["lemma"], columns["has_subject"]
    slots, values = describe_arguments(
        forest, predicates, arg, offsets, on_paths, columns["content"], len(_ARGUMENT_VALUES)
    )
    return Items(Rows(ARGUMENT_SLOTS, slots), Rows(_ARGUMENT_VALUES, values), offsets)
