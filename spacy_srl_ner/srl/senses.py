"""Choosing senses from words, tags and chunks alone, for the labelers that read no dependencies."""

import numpy as np

from ..kernels.decoders.joint_factors import SENSE_KEYS
from ..learning.stochastic import Choices
from ..learning.templates import Templates
from ..syntax.shallow import PhraseSentences
from ..syntax.words import is_any
from .inventory import Inventory

# `before` and `after` are the nearest words that are not adverbs. `noun`, `verb` and `preposition`
# end the next chunks of their kinds, and `subject` the last NP. `particle` is the alias's.
TEMPLATES = Templates(
    [
        f"sense {context}"
        for context in [
            "pred.word",
            "pred.tag",
            "pred.tag pred.passive",
            "before.word",
            "before.tag",
            "after.word",
            "after.tag",
            "after.tag after.chunk",
            "after.cluster",
            "pred[1].tag pred[2].tag",
            "pred[2].word",
            "noun.lemma",
            "noun.group",
            "after.chunk second.chunk",
            "after.chunk second.word",
            "after.tag second.tag",
            "verb.tag verb_gap",
            "verb.tag deeper before.chunk",
            "preposition.word",
            "subject.lemma",
            "subject.group",
        ]
    ]
    + [
        "sense",
        "suffix",
        "alias pred.tag",
        "alias suffix pred.pos",
        "particle.tag particle.chunk gap",
        "particle.word particle.tag particle[1].tag",
        "roleset after.chunk second.chunk pred.passive",
        "verbnet after.chunk pred.passive",
        "verbnet noun.group",
        "verbnet preposition.word",
    ],
    prefix="sense",
)


def sense_choices(
    tokens: PhraseSentences, predicates: np.ndarray, inventory: Inventory, templates: Templates
) -> tuple[Choices, np.ndarray]:
    """A group for each predicate, and the sense that each option stands for."""
    found = inventory.candidates(tokens, predicates)
    pred, columns = predicates.repeat(np.diff(found.offsets)), tokens.columns
    ends_chunk = columns["chunk_end"] == np.arange(len(tokens)) + 1
    ends_noun_phrase = ends_chunk & is_any(columns["chunk"], "NP")
    is_no_adverb = ~is_any(columns["tag"], "RB")
    after = tokens.next(is_no_adverb)[pred]
    second = tokens.next(columns["chunk_start"] == np.arange(len(tokens)))[after]
    verb = tokens.next(is_any(columns["tag"], "VB", "VBG", "VBN", "VBD", "VBP", "VBZ"))[pred]
    slots = {
        "pred": pred,
        "before": tokens.previous(is_no_adverb)[pred],
        "after": after,
        "second": np.where(after < 0, -1, second),
        "noun": tokens.next(ends_noun_phrase)[pred],
        "subject": tokens.previous(ends_noun_phrase)[pred],
        "verb": verb,
        "preposition": tokens.next(ends_chunk & is_any(columns["chunk"], "PP"))[pred],
        "particle": found.particle,
    }
    values = dict(
        zip(SENSE_KEYS, inventory.keys[found.senses].T, strict=True),
        suffix=inventory.suffixes[found.senses],
        alias=found.alias,
        gap=np.maximum(found.particle - pred, 0),
        verb_gap=np.clip(verb - pred, 0, 5),
        deeper=(verb >= 0) & (columns["depth"][verb] != columns["depth"][pred]),
    )
    return Choices.plain(found.offsets, templates.hash(tokens, slots, values)), found.senses
