"""The features of a span for `term_labeler`.

`n0` is the span's last piece and `n1` to `n3` those before it, hyphens left out. `first` opens it,
and `left1`, `left2`, `right1` and `right2` stand round it.
"""

import numpy as np

from ...kernels.linear.hashing import SILENT
from ...learning.templates import Templates
from ...learning.tokens import hash_text, offsets_of
from ..names.glossary import Glossary
from ..pieces import Pieces

# Kim et al. 2005, table 3. `key` and `compound` are blind to dashes, as its IDASH features are.
PAPER = [
    "bias",
    *(f"n{i}.{column}" for i in range(4) for column in ("word", "stem")),
    *(f"{slot}.word" for slot in ("left2", "left1", "right1", "right2")),
    "n1.word n0.word",
    "n2.word n1.word n0.word",
    "n1.stem n0.stem",
    "n2.stem n1.stem n0.stem",
    "n0.compound",
    "key",
    "keyword",
]
SPELLING = [
    "length",
    "shape",
    "first.word",
    "first.prefix3",
    "first.word n0.word",
    "first.form n0.form length",
    "n0.suffix3",
    "n0.suffix4 n0.form",
    "is_balanced",
]
EDGES = [
    "left1.word first.word",
    "left1.word n0.word",
    "n0.word right1.word",
    "left1.word right1.word",
    "left2.word left1.word",
    "right1.word right2.word",
    "left1.suffix2 left1.form first.gap",
    "right1.suffix2 right1.form right1.gap",
    "left1.modifier left1.usual first.gap",
    "right1.head right1.usual right1.gap",
    "first.modifier first.usual length",
    "n0.head n0.usual",
]
# `rest` is the span without its first piece, and `front` without its last.
DICTIONARY = [
    "listed trust",
    "listed trust length",
    "listed left1.word",
    "listed right1.word",
    "first.opening_trust first.within_trust n0.closing_trust n0.within_trust trust",
    "first.word rest_trust",
    "n0.word front_trust",
    "rest_listed rest_trust first.form",
]
DOCUMENT = [
    "first.defines n0.defines",
    "n0.meaning length",
    "n0.meaning_class n0.defines",
    "first.repeats_left n0.repeats_right length",
]
TEMPLATES = Templates(PAPER + SPELLING + EDGES + DICTIONARY + DOCUMENT)
# These fire for each word of the span, and for each before `n3`.
ANY_WORD = Templates(["any.word"])
EARLY_WORD = Templates(["early.word"])

_WORDS_READ = 10


def span_slots(pieces: Pieces, starts: np.ndarray, ends: np.ndarray) -> dict[str, np.ndarray]:
    near, last = pieces.neighbours, ends - 1
    slots = {"first": starts, "n0": last}
    for i in (1, 2):
        slots[f"left{i}"], slots[f"right{i}"] = near[f"l{i}"][starts], near[f"r{i}"][last]
    for i in range(1, _WORDS_READ):
        before = near["l1"][slots[f"n{i - 1}"]]
        slots[f"n{i}"] = np.where((slots[f"n{i - 1}"] >= 0) & (before >= starts), before, -1)
    return slots


def span_features(
    templates: dict[str, Templates],
    glossary: Glossary,
    pieces: Pieces,
    slots: dict[str, np.ndarray],
) -> np.ndarray:
    starts, ends, columns = slots["first"], slots["n0"] + 1, pieces.columns
    rows, keys = glossary.rows(pieces)[starts], pieces.keys(starts, ends)
    texts, keywords = columns["text"], columns["keyword"]
    depth = offsets_of((texts == hash_text("(")).astype(int) - (texts == hash_text(")")))
    last_keyword = np.maximum.accumulate(np.where(keywords, np.arange(len(pieces)), -1))[ends - 1]
    values = {
        "key": keys,
        "keyword": keywords[last_keyword] * (last_keyword >= starts),
        "length": np.minimum(ends - starts, 6),
        "shape": pieces.digest("form", starts, ends),
        "is_balanced": depth[starts] == depth[ends],
    }
    values["listed"], values["trust"] = glossary.look_up(keys, rows)
    values["rest_listed"], values["rest_trust"] = glossary.look_up(
        pieces.keys(starts + 1, ends), rows
    )
    values["front_trust"] = glossary.look_up(pieces.keys(starts, ends - 1), rows)[1]
    words = np.column_stack([slots[f"n{i}"] for i in range(_WORDS_READ)])
    bags = [
        np.append(templates[name].hash(pieces, {name: np.arange(len(pieces))}), np.uint32(SILENT))[
            at
        ]
        for name, at in (("any", words), ("early", words[:, 4:]))
    ]
    return np.hstack([templates["labels"].hash(pieces, slots, values), *bags])
