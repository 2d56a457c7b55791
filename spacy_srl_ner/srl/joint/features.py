"""The templates of the joint model's four factors. Each set opens with those of Watanabe (2010),
section 4.3.2, but for the siblings: we read the nearest, where it has the outermost. The entity
templates are from its chapter 7.

Columns are described in `context`, and path values in `kernels.structures.candidates`. Slots:

    pred, pred_head, object   the predicate, its head and its object
    arg, arg_head, content    the candidate, its head, and its object if it is a preposition
    first, last               the candidate's outermost children
    elder, younger            its nearest siblings
    start, end                the edges of its subtree
    top                       the highest word on the path between the two
    particle                  the second word of the sense's alias
"""

from collections.abc import Collection

import numpy as np

from ...kernels.decoders.joint_factors import GLOBAL_VALUES, SENSE_KEYS
from ...learning.templates import Templates

# `suffix` is the sense's number, and `alias` says how the inventory lists it for this word.
PREDICATE = Templates(
    [
        f"sense {context}"
        for context in [
            "pred.lemma",
            "pred.tag",
            "pred_head.lemma",
            "pred.lemma pred.tag",
            "pred.tag pred_head.lemma",
            "pred.dep",
            "pred.children",
            # Beyond the thesis.
            "pred.word",
            "pred.frame",
            "pred.particle",
            "pred.dep pred_head.tag",
            "pred[1].word",
            "pred[-1].word",
            "pred[1].tag",
            "pred[1].tag pred[2].tag",
            "pred[2].word",
            "object.lemma",
            "object.group",
            "object.tag object.dep",
            "object.determiner",
        ]
    ]
    + [
        "sense",
        "suffix",
        "alias pred.pos",
        "alias suffix pred.tag",
        "particle.dep attached",
        "particle.tag attached gap",
        "particle.word particle.dep attached",
        "roleset pred.frame",
        "verbnet pred.frame",
        "verbnet object.group",
    ],
    prefix="predicate",
)

ARGUMENT = Templates(
    [
        "bias",
        "pred.lemma path",
        "pred.tag path side",
        "arg.lemma",
        "arg.tag",
        "arg_head.lemma family",
        "arg_head.tag arg.dep",
        "first.lemma arg.dep",
        "first.tag first.dep family",
        "last.lemma",
        "last.tag last.dep family",
        "elder.lemma arg.dep",
        "elder.tag elder.dep path",
        "younger.lemma arg.dep",
        "younger.tag younger.dep path",
        "pred.dep arg.dep family side",
        "pred.children path",
        "path",
        "pos_path side",
        "lemma_path",
        "length distance",
        # Beyond the thesis.
        "path pred.voice blocked side",
        "path pred.frame pred.voice side",
        "path top.lemma",
        "path top.frame blocked",
        "path pred.marker blocked",
        "path pred.pos arg.tag",
        "path pred.pos distance",
        "path arg.word",
        "path arg.marker pred.pos",
        "path arg.children",
        "path arg.marker pred.lemma",
        "pred.lemma pred.voice arg.dep side",
        "pred.lemma content.lemma",
        "pred.lemma arg.dep content.group",
        "pred.cluster path",
        "pred.group arg.marker family",
        "arg.marker content.lemma",
        "arg.marker content.cluster",
        "arg.marker content.group family",
        "arg.marker content.tag content.shape",
        "arg.marker arg.dep family side",
        "arg.word pred.pos side",
        "content.cluster arg.dep",
        "content.suffix3 arg.dep pred.pos",
        "start.word start[1].word",
        "start.word end.tag family",
        "end.word arg.dep",
        "start[-1].word end[1].tag family side",
        "arg.tag pred.tag distance",
        "arg.word distance pred.pos",
    ],
    prefix="argument",
)

# The atom that names a key of the sense is joined in during search.
PAIRWISE = [
    "sense content.lemma",
    "sense content.lemma content.tag",
    "sense path",
    # Beyond the thesis.
    "sense arg.marker arg.dep",
    "sense arg.dep side pred.voice",
    "roleset path pred.voice",
    "verbnet arg.marker arg.dep side",
]
PAIRWISE_ENTITIES = [
    "sense content.entity",
    "sense content.entity path",
    "anysense content.entity arg.marker",
    "anysense content.entity path",
]

# Also pairwise, and beyond the thesis: these score a role by what it means in the sense (its
# function tag and its VerbNet role), so that rare verbs borrow from common ones.
MEANINGS = Templates(
    [
        "arg.marker arg.dep",
        "path pred.voice pred.frame",
        "content.lemma",
        "content.group pred.pos",
        "arg.marker content.group",
    ],
    prefix="meaning",
)

# `sequence` is all labels and the predicate in text order, and `cores` the numbered ones alone.
GLOBAL = [
    "sequence",
    # Beyond the thesis.
    "cores voice",
    "cores sense",
    "core_set sense voice",
    "core_set roleset",
    "cores verbnet",
    "repeats",
    "modifiers",
]
GLOBAL_ENTITIES = ["core_entities", "core_entities sense"]
# These fire for each role of the sense: `contains` is its number and whether it is filled.
FRAME_ROLES = Templates(["contains", "contains sense"], GLOBAL_VALUES, prefix="global")

# For each head of the dense scorer: the slots whose vectors it reads, and its features.
DENSE_HEADS = {
    "senses": (["pred"], Templates(["sense", "suffix", "roleset", "alias", "attached gap"])),
    "roles": (
        ["pred", "arg"],
        Templates(["path", "family blocked", "distance", "arg.marker", "arg.dep", "pred.voice"]),
    ),
    "cuts": (
        ["inside", "outside", "head"],
        Templates(
            ["side role", "side reach link.dep", "side size", "side room beyond", "unclosed"]
        ),
    ),
}


def select(factors: Collection[str], entity_factors: Collection[str]) -> dict[str, Templates]:
    """The templates of a model with these factors. One that is switched off has none."""
    pairwise = PAIRWISE + (PAIRWISE_ENTITIES if "pairwise" in entity_factors else [])
    whole = GLOBAL + (GLOBAL_ENTITIES if "global" in entity_factors else [])
    by_factor = {
        "predicate": {"predicate": PREDICATE},
        "argument": {"argument": ARGUMENT},
        "pairwise": {"pairwise": Templates(pairwise, prefix="pairwise"), "meanings": MEANINGS},
        "global": {"global": Templates(whole, GLOBAL_VALUES, "global"), "frame_roles": FRAME_ROLES},
    }
    return {
        name: templates if factor in factors else Templates([])
        for factor, sets in by_factor.items()
        for name, templates in sets.items()
    }


def joined_keys(pairwise: Templates) -> np.ndarray:
    """Which of SENSE_KEYS each pairwise template opens with."""
    return np.array([SENSE_KEYS.index(text.split()[0]) for text in pairwise.declared], np.int64)
