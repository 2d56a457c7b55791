"""Which child heads a phrase: the rules of Collins (1999), and a variant for content words.

A rule is a list of steps. Each names the side from which to search, and the labels to find.
The last step finds any child.
"""

from collections.abc import Mapping, Sequence

Rule = Sequence[tuple[str, Sequence[str]]]


def _in_turn(side: str, labels: str = "") -> Rule:
    return [*((side, [label]) for label in labels.split()), (side, [])]


_NOUN_PHRASE: Rule = [
    ("right", ["NN", "NNP", "NNPS", "NNS", "NX", "NML", "POS", "JJR"]),
    ("left", ["NP"]),
    ("right", ["$", "ADJP", "PRN"]),
    ("right", ["CD"]),
    ("right", ["JJ", "JJS", "RB", "QP"]),
    ("right", []),
]
HEAD_RULES: Mapping[str, Rule] = {
    "ADJP": _in_turn("left", "NNS QP NN $ ADVP JJ VBN VBG ADJP JJR NP JJS DT FW RBR RBS SBAR RB"),
    "ADVP": _in_turn("right", "RB RBR RBS FW ADVP TO CD JJR JJ IN NP JJS NN"),
    "CONJP": _in_turn("right", "CC RB IN"),
    "FRAG": _in_turn("right"),
    "LST": _in_turn("right", "LS :"),
    "NAC": _in_turn("left", "NN NNS NNP NNPS NP NAC EX $ CD QP PRP VBG JJ JJS JJR ADJP FW"),
    "NML": _NOUN_PHRASE,
    "NP": _NOUN_PHRASE,
    "NX": _NOUN_PHRASE,
    "PP": _in_turn("right", "IN TO VBG VBN RP FW PP"),
    "PRT": _in_turn("right", "RP"),
    "QP": _in_turn("left", "$ IN NNS NN JJ RB DT CD QP JJR JJS"),
    "RRC": _in_turn("right", "VP NP ADVP ADJP PP"),
    "S": _in_turn("left", "TO IN VP S SBAR ADJP UCP NP"),
    "SBAR": _in_turn("left", "WHNP WHPP WHADVP WHADJP IN DT S SQ SINV SBAR FRAG"),
    "SBARQ": _in_turn("left", "SQ S SINV SBARQ FRAG"),
    "SINV": _in_turn("left", "VBZ VBD VBP VB MD VP S SINV ADJP NP"),
    "SQ": _in_turn("left", "VBZ VBD VBP VB MD VP SQ"),
    "UCP": _in_turn("right"),
    "VP": _in_turn("left", "TO VBD VBN MD VBZ VB VBG VBP VP ADJP NN NNS NP"),
    "WHADJP": _in_turn("left", "CC WRB JJ ADJP"),
    "WHADVP": _in_turn("right", "CC WRB"),
    "WHNP": _in_turn("left", "WDT WP WP$ WHADJP WHPP WHNP"),
    "WHPP": _in_turn("right", "IN TO FW"),
}
# These pass over prepositions, subordinators, auxiliaries and the possessive ending.
CONTENT_RULES: Mapping[str, Rule] = {
    **HEAD_RULES,
    "ADJP": _in_turn("right", "JJ JJR JJS VBN VBG ADJP NN NNS QP"),
    "NP": [("right", ["NN", "NNP", "NNPS", "NNS", "NX", "NML", "PRP"]), *_NOUN_PHRASE[1:]],
    "PP": _in_turn("right", "NP S SBAR ADJP PP ADVP"),
    "SBAR": _in_turn("left", "S SQ SINV SBAR FRAG"),
    "SINV": _in_turn("left", "VP VBZ VBD VBP VB MD S SINV ADJP NP"),
    "SQ": _in_turn("left", "VP VBZ VBD VBP VB MD SQ"),
    "VP": _in_turn("left", "VP VBD VBN VBZ VB VBG VBP MD TO ADJP NN NNS NP"),
    "WHPP": _in_turn("right", "WHNP"),
}


def preference(rules: Mapping[str, Rule], parent: str, child: str) -> tuple[int, int]:
    """The first step that finds this child; and 1 if it searches from the left, or else -1."""
    steps = rules.get(parent) or _in_turn("left")
    step = next(i for i, (_, labels) in enumerate(steps) if child in labels or not labels)
    return step, 1 if steps[step][0] == "left" else -1
