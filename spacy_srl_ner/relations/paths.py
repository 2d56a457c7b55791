"""What the tree says of each word, and the path that joins the two mentions of a meeting."""

from typing import NamedTuple

import numpy as np

from ..learning.lexicon import Lexicon
from ..learning.tokens import Tokens, hash_texts
from ..syntax.words import is_any
from .candidates import Candidates, ranges

LESS = 2  # the polarity of a word that lowers
_MOST_STEPS = 10  # up from a mention
_FACTOR = np.uint32(0x9E3779B1)

# Which way a word moves an amount. Two that lessen, as in "loss of X impairs Y", cancel out.
_RAISING = """
    accelerate activate activation activator aggravate agonist augment cause elevate elevation
    elicit enhance enhancement evoke exacerbate facilitate gain greater high higher increase induce
    inducer induction overexpress overexpression potentiate promote provoke raise restore stimulate
    stimulation trigger upregulate upregulation
"""
_LOWERING = """
    ablation abolish abrogate absence alleviate ameliorate antagonism antagonist antagonize
    attenuate attenuation block blockade blocker blunt counteract decline decrease deficiency
    deficient degradation delete deletion deplete depletion diminish disrupt disruption downregulate
    downregulation impair inactivate inactivation inhibit inhibition inhibitor inhibitory knockdown
    knockout lack less loss low lower mitigate negative negatively null prevent prevention protect
    protection protective reduce reduction relieve repress repression repressor reverse shrna
    silence silencing sirna suppress suppression suppressor
"""
_POLARITY = Lexicon.of_sets(_RAISING.split(), _LOWERING.split())
_NEGATIONS = ("not", "no", "neither", "nor", "never", "without", "fail")


class Paths(NamedTuple):
    top: np.ndarray  # by meeting: where the two sides join, or across sentences the second's root
    # By step, which is a word below the top:
    meetings: np.ndarray
    words: np.ndarray
    sides: np.ndarray  # 0 for the first mention's
    heights: np.ndarray  # above the mention

    def hashed(self, values: np.ndarray, is_read: np.ndarray) -> np.ndarray:
        """For each meeting, one value for those of its steps that are read, in their order."""
        meetings, sides = self.meetings[is_read], self.sides[is_read]
        groups = 2 * meetings + sides
        places = np.arange(len(groups)) - groups.searchsorted(groups)
        total = np.zeros(len(self.top), np.uint32)
        np.add.at(total, meetings, mixed(values[is_read], 2 * places + sides))
        return total

    def n_steps(self, is_counted: np.ndarray) -> np.ndarray:
        return np.bincount(self.meetings[is_counted], minlength=len(self.top))


def mixed(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    state = (first.astype(np.uint32) * _FACTOR ^ second.astype(np.uint32)) * _FACTOR
    return state ^ state >> 15


def describe_words(found: Candidates) -> Tokens:
    """The columns that features read. In `term`, an entity's words give way to its kind."""
    columns, parents = found.words.columns, found.forest.parent
    lemma, dep, size = columns["lemma"], columns["dep"], len(parents)
    owners, inside = ranges(found.starts, found.ends)
    term, entity = lemma.copy(), np.zeros(size, np.uint32)
    term[inside] = entity[inside] = found.kinds[owners]
    polarity = np.where(entity, 0, _POLARITY(lemma)).astype(np.uint32)

    def from_child(is_child: np.ndarray, values: np.ndarray) -> np.ndarray:
        own = np.zeros(size + 1, np.uint32)  # a root's parent is the last
        own[parents[is_child]] = values[is_child]
        return own[:-1]

    marker = from_child(is_any(dep, "case", "mark"), lemma)
    is_modifier = is_any(dep, "amod", "advmod", "compound") & (entity == 0)
    return Tokens(
        found.words.starts,
        {
            **{"word": columns["word"], "lemma": lemma, "tag": columns["tag"], "dep": dep},
            **{"term": term, "entity": entity, "polarity": polarity},
            "arc": mixed(dep, marker),
            "negated": from_child(is_any(lemma, *_NEGATIONS), np.ones(size, np.uint32)),
            "open": is_any(marker, "whether", "if"),
            "modal": from_child(is_any(columns["tag"], "MD"), lemma),
            "modifier": from_child(is_modifier, lemma),
            "shift": from_child(is_modifier & (polarity > 0), polarity),
            "content": np.isin(columns["pos"], hash_texts(["NOUN", "VERB", "ADJ", "ADV"]))
            & (entity == 0),
        },
    )


def find_paths(found: Candidates) -> Paths:
    parents, depths = found.forest.parent, found.forest.depth
    at = found.heads[found.meetings]
    steps = [np.zeros((4, 0), np.int64)]
    for _ in range(2 * _MOST_STEPS):
        # The deeper side climbs, or both do.
        sides, meetings = (
            (at[0] != at[1]) & (depths[at] >= depths[at[::-1]]) & (parents[at] >= 0)
        ).nonzero()
        if not len(sides):
            break
        words = at[sides, meetings]
        heights = depths[found.heads[found.meetings[sides, meetings]]] - depths[words]
        steps.append(np.array([meetings, words, sides, heights]))
        at[sides, meetings] = parents[words]
    table = np.concatenate(steps, axis=1)
    return Paths(at[1], *table[:, np.lexsort((table[3], table[2], table[0]))])
