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
from ...learning.lexicon import find
from ...learning.templates import Rows
from ...learning.tokens import owners_of, sizes_of
from ...syntax.words import Sentences
from ..context import add_tree_context
from ..inventory import Inventory, SenseCandidates

# The search joins in the keys of each sense, so among an argument's values they are blank.
_ARGUMENT_VALUES = (*PATH_VALUES, *SENSE_KEYS)
NONE_ADMITTED = np.zeros(0, np.uint64)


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


def pair_keys(tokens: Sentences, predicates: np.ndarray, words: np.ndarray) -> np.ndarray:
    """The predicate's lemma in the high half. The low half has the word, its relation and side."""
    columns = tokens.columns
    own = columns["word"][words] ^ columns["dep"][words] ^ (words > predicates)
    return columns["lemma"][predicates].astype(np.uint64) << np.uint64(32) | own


def _with_admitted(
    tokens: Sentences,
    predicates: np.ndarray,
    arg: np.ndarray,
    offsets: np.ndarray,
    admitted: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    lemmas = (admitted >> np.uint64(32)).astype(np.uint32)
    some = np.flatnonzero(find(lemmas, tokens.columns["lemma"][predicates]) >= 0)
    forest, everywhere = add_tree_context(tokens), np.ones(len(tokens), dtype=bool)
    words, bounds = argument_candidates(
        forest, tokens.starts, tokens.sentence_of, predicates[some], 0, everywhere
    )
    owners, size = some[owners_of(bounds)], len(tokens)
    is_in = find(admitted, pair_keys(tokens, predicates[owners], words)) >= 0
    pairs = np.union1d(owners_of(offsets) * size + arg, (owners * size + words)[is_in])
    return (pairs % size).astype(arg.dtype), pairs.searchsorted(np.arange(len(offsets)) * size)


def argument_items(
    tokens: Sentences,
    predicates: np.ndarray,
    pruning: int,
    is_allowed: np.ndarray,
    admitted: np.ndarray = NONE_ADMITTED,
) -> Items:
    """`admitted` are the sorted `pair_keys` of candidates that no pruning takes away."""
    forest = add_tree_context(tokens)
    columns = tokens.columns
    arg, offsets = argument_candidates(
        forest, tokens.starts, tokens.sentence_of, predicates, pruning, is_allowed
    )
    if len(admitted):
        arg, offsets = _with_admitted(tokens, predicates, arg, offsets, admitted)
    on_paths = columns["dep"], columns["pos"], columns["lemma"], columns["has_subject"]
    slots, values = describe_arguments(
        forest, predicates, arg, offsets, on_paths, columns["content"], len(_ARGUMENT_VALUES)
    )
    return Items(Rows(ARGUMENT_SLOTS, slots), Rows(_ARGUMENT_VALUES, values), offsets)
