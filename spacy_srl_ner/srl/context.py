"""What the role models read off a dependency tree, in the UD scheme and in en_core_web's."""

import numpy as np

from ..kernels.linear.hashing import ABSENT, NOBODY
from ..kernels.structures.trees import Forest, build_forest, child_sequences, first_children
from ..learning.lexicon import Lexicon
from ..learning.tokens import hash_texts
from ..syntax.words import Sentences, heads_of

_SUBJECTS = ("nsubj", "nsubj:pass", "nsubjpass", "csubj", "csubj:pass", "csubjpass", "expl")
_COMPLEMENTS = ("obj", "dobj", "iobj", "dative", "ccomp", "xcomp", "attr", "acomp", "oprd", "cop")
_PASSIVE = ("aux:pass", "auxpass", "nsubj:pass", "nsubjpass", "obl:agent", "agent")
# A bit for each kind of child, in the order in which `add_tree_context` names them.
_RELATIONS = Lexicon.of_sets(
    ["case", "mark"],
    ["compound:prt", "prt"],
    ["det", "nmod:poss", "poss"],
    ["pobj", "pcomp"],
    _COMPLEMENTS,
    _SUBJECTS,
    _PASSIVE,
    ["aux"],
    ["punct"],
)
_N_KINDS = 8
_CORE, _AUX, _PUNCT = np.array([3 << 4, 1 << 7, 1 << 8], dtype=np.uint32)
_TO, _HAVE = hash_texts(["TO", "have"])
_ABSENT, _NOBODY = np.uint32(ABSENT), np.uint32(NOBODY)


def add_tree_context(tokens: Sentences) -> Forest:
    """Add these columns, unless they are there, and return the trees.

    `children`: the relations of the word's children in order. `frame`: the same for its subject
    and complements alone. `voice`: its tag, and whether it has a passive marker or "have".
    `marker`: the preposition, subordinator or "to" that introduces it. `particle`, `determiner`:
    that child's word. `content`: the index of a preposition's object, else the word's own.
    `object`: the index of its object or -1. `has_subject`.
    """
    if tokens.forest is not None:
        return tokens.forest
    forest = tokens.forest = build_forest(heads_of(tokens))
    columns = tokens.columns
    dep, word = columns["dep"], columns["word"]
    kinds = _RELATIONS(dep) | (columns["tag"] == _TO)
    kinds &= ~(_AUX * (columns["lemma"] != _HAVE))
    children = first_children(forest.parent, kinds, _N_KINDS)
    has = children >= 0
    _, _, _, has_governed, _, has_subject, is_passive, is_perfect = has
    marker, particle, determiner = np.where(has[:3], word.take(children[:3]), _NOBODY)
    columns.update(
        children=child_sequences(forest, np.where(kinds & _PUNCT, _ABSENT, dep), True),
        frame=child_sequences(forest, np.where(kinds & _CORE, dep, _ABSENT), False),
        voice=columns["tag"] + is_passive + is_perfect + is_perfect,
        marker=np.where(has_governed, word, marker),
        particle=particle,
        determiner=determiner,
        content=np.where(has_governed, children[3], np.arange(len(dep), dtype=np.int32)),
        object=children[4],
        has_subject=has_subject.astype(np.uint32),
    )
    return forest
