"""The feature templates of `term_boundary`.

`w` is a piece, and `l1` to `l3` and `r1` to `r3` are its neighbours, hyphens left out.
"""

from ...learning.templates import Templates

_WINDOW = ("l2", "l1", "w", "r1", "r2")
_NEAR = ("l1", "w", "r1")

# Kim et al. 2005, table 1.
PAPER = [
    "bias",
    *(f"{slot}.word" for slot in _WINDOW),
    *(f"{slot}.stem" for slot in _WINDOW),
    *(f"{slot}.tag" for slot in _NEAR),
    "w.construction w.place",
    *(f"{slot}.trait" for slot in _NEAR),
    "l1.word w.word",
    "w.word r1.word",
    "r1.word r2.word",
    "l1.word w.word r1.word",
    "l1.tag w.tag",
    "w.tag r1.tag",
    "l1.tag w.tag r1.tag",
    "w.modifier",
    "w.head",
    "w.salient",
    "w.chunk",
    "w.chunk l1.tag",
]
SPELLING = [
    "w.text",
    "w.compound w.place",
    *(f"w.prefix{n}" for n in (2, 3, 4)),
    *(f"w.suffix{n}" for n in (2, 3, 4, 5)),
    *(f"{slot}.shape" for slot in _NEAR),
    "l1.suffix3",
    "r1.suffix3",
    "l1.form w.gap w.form",
    "w.form r1.gap r1.form",
    "l1.word w.gap w.form",
    "w.form r1.gap r1.word",
    "w.word w.gap r1.gap",
    "l2.word l1.word",
    "w.word r1.tag",
    "l1.tag w.word",
]
DICTIONARY = [
    *(f"w.{name}" for name in ("alone", "opening", "closing", "within")),
    "w.alone_trust w.opening_trust w.closing_trust w.within_trust",
    "r1.opening r1.alone_trust",
    "l1.closing l1.alone_trust",
    "w.head w.modifier w.usual",
    "r1.head r1.modifier r1.usual",
    "l1.head l1.modifier l1.usual",
    "l1.usual w.usual r1.usual r2.usual",
    "w.word r1.usual",
    "l1.usual w.word",
]
# `end` is the last piece of the noun phrase, and `conjunct` that of the one coordinated with it.
HEAD_NOUNS = [
    "end.word",
    "end.word w.word",
    "end.word w.tag l1.tag",
    "end.usual end.head w.modifier",
]
COORDINATION = [
    "conjunct.word",
    "conjunct.word end.form",
    "conjunct.usual end.word",
    "l1.form w.word r1.form",
    "l1.usual w.word r1.usual r2.word",
]
ABBREVIATIONS = [
    "w.defines",
    "w.defines w.meaning_class",
    "w.defines w.meaning",
    "w.meaning_class w.place",
    "l1.defines r1.defines w.defines w.tag",
]
DOCUMENT = [
    "w.elsewhere",
    "w.repeats_left w.repeats_right w.tag",
]
WORD_CLASSES = [
    *(f"{slot}.{grain}" for slot in _NEAR for grain in ("coarse", "fine")),
    "l1.coarse w.coarse",
    "w.coarse r1.coarse",
    "end.fine",
]
TEMPLATES = Templates(
    PAPER
    + SPELLING
    + DICTIONARY
    + HEAD_NOUNS
    + COORDINATION
    + ABBREVIATIONS
    + DOCUMENT
    + WORD_CLASSES
)

# The label before a piece: in the CRF, and in the MEMM as in table 1.
STEP_TEMPLATES = {
    "crf": Templates(["previous"]),
    "memm": Templates(["previous", "previous w.word"]),
    "maxent": Templates([]),
}

# What the recurrent network embeds. Training hides the first group together, as for a new word.
IDENTITY = ["w.word", "w.text", "w.stem", "w.compound", "w.prefix4", "w.suffix4", "w.fine"]
EMBEDDED = Templates(
    [
        *IDENTITY,
        *(f"w.{name}" for name in ("shape", "place", "trait", "prefix3", "suffix2", "suffix3")),
        *(f"w.{name}" for name in ("tag", "coarse", "usual", "alone", "opening", "closing")),
        *(f"w.{name}" for name in ("within", "defines", "meaning", "meaning_class", "elsewhere")),
        "w.form w.gap",
        "w.head w.modifier",
        "w.repeats_left w.repeats_right",
    ]
)

# What a dense scorer reads beside the host's token vectors, which several pieces may share.
BESIDE_VECTORS = Templates(["w.word", "w.form w.place", "w.gap r1.gap"])

# What each table's templates gain when the model is given lists of names, or word classes.
WITH_NAMES = {
    "terms": [
        *(f"w.name_{place}" for place in ("opening", "closing", "within")),
        "w.name_alone w.form",
        "w.name w.usual",
        "w.name w.alone_trust",
        "w.name w.coarse",
        "l1.name w.name",
        "w.name r1.name",
        "w.name r1.word",
        "l1.word w.name",
        "w.name_word w.form",
        "w.name_word r1.name_word",
        "l1.name_word w.name_word",
        "w.meaning_name w.defines",
    ],
    "embeddings": ["w.name", "w.name_alone w.form", "w.name_word", "w.meaning_name"],
}
WITH_WORD_CLASSES = {
    "terms": [*(f"{slot}.finest" for slot in _NEAR), "w.middling w.form"],
    "embeddings": ["w.middling", "w.finest"],
}
