"""The slots and values that the joint model's templates read, for a batch of predicates."""

from typing import NamedTuple

import numpy as np

from ..kernels.candidates import PATH_VALUES, argument_candidates, describe_paths
from ..kernels.joint import SENSE_KEYS
from ..syntax.words import Sentences
from .context import add_tree_context
from .inventory import Inventory, SenseCandidates


class Items(NamedTuple):
    slots: dict[str, np.ndarray]
    values: dict[str, np.ndarray]
    offsets: np.ndarray  # where each predicate's items begin


def sense_items(
    tokens: Sentences, predicates: np.ndarray, inventory: Inventory, found: SenseCandidates
) -> Items:
    forest = add_tree_context(tokens)
    pred = predicates.repeat(np.diff(found.offsets))
    has_particle = found.particle >= 0
    return Items(
        {
            "pred": pred,
            "pred_head": forest.parent[pred],
            "object": tokens.columns["object"][pred],
            "particle": found.particle,
        },
        dict(
            zip(SENSE_KEYS, inventory.keys[found.senses].T, strict=True),
            suffix=inventory.suffixes[found.senses],
            alias=found.alias,
            attached=has_particle & (forest.parent[found.particle] == pred),
            gap=np.where(has_particle, found.particle - pred, 0),
        ),
        found.offsets,
    )


def argument_items(
    tokens: Sentences, predicates: np.ndarray, pruning: int, is_allowed: np.ndarray
) -> Items:
    forest = add_tree_context(tokens)
    columns = tokens.columns
    arg, offsets = argument_candidates(
        forest, tokens.starts, tokens.sentence_of, predicates, pruning, is_allowed
    )
    pred = predicates.repeat(np.diff(offsets))
    paths, top = describe_paths(
        forest, pred, arg, columns["dep"], columns["pos"], columns["lemma"], columns["has_subject"]
    )
    relatives = {
        "arg_head": forest.parent,
        "content": columns["content"],
        "first": forest.first_child,
        "last": forest.last_child,
        "elder": forest.previous_sibling,
        "younger": forest.next_sibling,
        "start": forest.left_edge,
        "end": forest.right_edge,
    }
    return Items(
        {"pred": pred, "arg": arg, "top": top} | {k: v.take(arg) for k, v in relatives.items()},
        # The search joins in the keys of each sense, so here they are blank.
        dict(zip(PATH_VALUES, paths, strict=True)) | dict.fromkeys(SENSE_KEYS, np.zeros_like(arg)),
        offsets,
    )
