"""The parser's templates. Each set opens with those of Watanabe (2010), section 5.2.1.

`way` is an arc's direction and `distance` its signed length. `verbs`, `stops`, `conjunctions`,
`nouns` and `linkers` count those words between its ends, up to two.
"""

from ..learning.templates import Templates

BETWEEN = {
    "verbs": ("VERB", "AUX"),
    "stops": ("PUNCT",),
    "conjunctions": ("CCONJ",),
    "nouns": ("NOUN", "PROPN", "PRON"),
    "linkers": ("ADP", "SCONJ", "PART"),
}


def _with(atom: str, templates: list[str]) -> list[str]:
    return [f"{template} {atom}" for template in templates]


PRUNER = Templates(
    [
        "head.tag dep.tag distance",
        "head.pos dep.pos way verbs stops conjunctions",
        "head.pos dep.tag way verbs nouns linkers",
        "head.frequent dep.pos way",
        "head.pos dep.frequent distance",
        "head.pos head[1].pos dep[-1].pos dep.pos way",
        "head[-1].pos head.pos dep.pos dep[1].pos way",
        "head[-1].pos head.tag dep[-1].pos dep.pos way",
        "head.pos head[1].pos dep.tag dep[1].pos way",
    ]
)

ARCS = Templates(
    _with(
        "way",
        [
            "head.lemma",
            "head.lemma head.tag",
            "dep.lemma",
            "dep.lemma dep.tag",
            "head.tag dep.tag",
            "head.lemma dep.lemma",
            "head.lemma head.tag dep.lemma",
            "head.lemma head.tag dep.tag",
            "head.lemma dep.lemma dep.tag",
            "head.tag dep.lemma dep.tag",
            "head.lemma head.tag dep.lemma dep.tag",
            "head.tag head[1].tag dep[-1].tag dep.tag",
            "head[-1].tag head.tag dep[-1].tag dep.tag",
            "head.tag head[1].tag dep.tag dep[1].tag",
            "head[-1].tag head.tag dep.tag dep[1].tag",
            # Beyond the thesis: coarser context, words in between, and word classes.
            "head.lemma dep.pos",
            "head.pos dep.word",
            "head.pos head[1].pos dep[-1].pos dep.pos",
            "head[-1].pos head.pos dep[-1].pos dep.pos",
            "head.pos head[1].pos dep.pos dep[1].pos",
            "head[-1].pos head.pos dep.pos dep[1].pos",
            "head[-1].tag head.tag dep.pos",
            "head.tag head[1].tag dep.pos",
            "head.pos dep[-1].tag dep.tag",
            "head.pos dep.tag dep[1].tag",
            "head[-1].word head.pos dep.pos",
            "head.pos head[1].word dep.pos",
            "head.pos dep[-1].word dep.pos",
            "head.pos dep.pos dep[1].word",
            "head.pos dep[-2].pos dep[-1].pos dep.pos",
            "head.pos dep.pos dep[1].pos dep[2].pos",
            "head[-2].pos head[-1].pos head.pos dep.pos",
            "head.pos head[1].pos head[2].pos dep.pos",
            "head.tag dep.tag verbs",
            "head.tag dep.tag stops",
            "head.tag dep.tag conjunctions",
            "head.tag dep.tag nouns",
            "head.tag dep.tag linkers",
            "head.pos dep.frequent verbs stops",
            "head.pos dep.pos verbs stops conjunctions",
            "head.pos dep.pos verbs nouns linkers",
            "head.pos head.shape dep.pos dep.shape",
            "head.group dep.group",
            "head.cluster dep.pos",
            "head.pos dep.cluster",
            "head.group head.pos dep.frequent",
        ],
    )
    + _with(
        "distance",
        [
            "head.tag",
            "dep.tag",
            "head.tag dep.tag",
            "head.pos dep.pos",
            "head.lemma dep.pos",
            "head.pos dep.lemma",
            "head.group dep.pos",
            "head.pos dep.group",
        ],
    )
)

# `other` is the sibling or the grandchild.
_PARTS = [
    "head.lemma other.lemma",
    "head.lemma other.lemma other.tag",
    "head.tag other.lemma",
    "head.tag other.tag",
    "head.tag dep.tag other.tag",
    "dep.tag other.tag",
    "dep.tag other.lemma other.tag",
    "dep.lemma other.tag",
    "dep.lemma other.lemma other.tag",
    # Beyond the thesis.
    "head.pos dep.pos other.pos",
    "head.pos dep.pos other.frequent",
    "head.lemma dep.pos other.pos",
    "head.pos dep.frequent other.pos",
]
SIBLINGS = Templates(
    _with("way", [*_PARTS, "head.pos dep.pos other.pos gap", "dep.group other.group"])
)
_GRANDCHILDREN = [
    *_PARTS,
    "head.group head.pos other.frequent",
    "head.pos dep.group other.frequent",
]
INNER_GRANDCHILDREN = Templates(
    _with("way", [*_GRANDCHILDREN, "head.pos dep.pos other.frequent other[1].frequent"]),
    prefix="inner",
)
OUTER_GRANDCHILDREN = Templates(_with("way", _GRANDCHILDREN[3:]), prefix="outer")

# Labels are chosen once the tree is known. `children` is the tags of a word's children in order.
LABELS = Templates(
    _with(
        "way",
        [
            "dep.word",
            "dep.lemma head.pos",
            "dep.tag head.tag",
            "dep.pos head.lemma",
            "dep.lemma head.lemma",
            "dep.cluster head.pos",
            "dep.pos head.cluster",
            "dep.shape head.shape dep.pos",
            "dep.pos head.pos grandparent.pos",
            "dep.pos dep.children head.pos",
            "dep.pos head.tag head.children",
            "dep.tag head.tag head.helpers",
            "dep.frequent head.tag head.helpers",
            "dep.tag dep.helpers head.pos",
            "dep.pos first.frequent head.pos",
            "dep.pos first.tag head.lemma",
            "dep.pos last.tag head.pos",
            "dep.pos edge.frequent edge[1].frequent",
            "dep.pos edge[-1].frequent head.pos",
            "dep.pos elder.tag head.pos",
            "dep.pos younger.tag head.pos",
            "dep.pos younger.frequent head.tag",
            "dep.pos younger.pos head.lemma",
            "dep[-1].tag dep.tag dep[1].tag",
            "dep.frequent dep[1].frequent",
            "dep.pos head.pos distance",
        ],
    )
)

# What the dense labeler sees beside the vectors of the arc's ends.
DENSE_LABELS = Templates(["distance", "dep.helpers", "first.pos"], prefix="dense")
