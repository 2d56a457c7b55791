"""What the role models read off a dependency tree, in the UD scheme and in en_core_web's."""

import numpy as np

from ..kernels.hashing import ABSENT, NOBODY
from ..kernels.trees import Forest, build_forest, child_sequences
from ..syntax.words import Sentences, heads_of, is_any

_SUBJECTS = ("nsubj", "nsubj:pass", "nsubjpass", "csubj", "csubj:pass", "csubjpass", "expl")
_COMPLEMENTS = ("obj", "dobj", "iobj", "dative", "ccomp", "xcomp", "attr", "acomp", "oprd", "cop")
_PASSIVE = ("aux:pass", "auxpass", "nsubj:pass", "nsubjpass", "obl:agent", "agent")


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
    own = np.arange(len(tokens))

    def child(is_wanted: np.ndarray) -> np.ndarray:
        """Each word's first child of this kind, or -1."""
        found = np.full(len(tokens) + 1, -1)
        wanted = np.flatnonzero(is_wanted)[::-1]
        found[forest.parent[wanted]] = wanted
        return found[:-1]

    def word_of(indices: np.ndarray) -> np.ndarray:
        return np.where(indices >= 0, word[indices], NOBODY)

    is_subject = is_any(dep, *_SUBJECTS)
    is_core = is_subject | is_any(dep, *_COMPLEMENTS)
    is_perfect = is_any(dep, "aux") & is_any(columns["lemma"], "have")
    governed = child(is_any(dep, "pobj", "pcomp"))
    marker = child(is_any(dep, "case", "mark") | is_any(columns["tag"], "TO"))
    columns.update(
        children=child_sequences(forest, np.where(is_any(dep, "punct"), ABSENT, dep), True),
        frame=child_sequences(forest, np.where(is_core, dep, ABSENT), False),
        voice=columns["tag"] + (child(is_any(dep, *_PASSIVE)) >= 0) + 2 * (child(is_perfect) >= 0),
        marker=word_of(np.where(governed >= 0, own, marker)),
        particle=word_of(child(is_any(dep, "compound:prt", "prt"))),
        determiner=word_of(child(is_any(dep, "det", "nmod:poss", "poss"))),
        content=np.where(governed >= 0, governed, own),
        object=child(is_any(dep, *_COMPLEMENTS)),
        has_subject=child(is_subject) >= 0,
    )
    return forest
