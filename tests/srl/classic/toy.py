"""A tiny grammar whose sentences have every layer: tags, dependencies, trees and frames."""

import random

from spacy_srl_ner.annotations.bracketed import parse_tree
from spacy_srl_ner.annotations.storage import ArgumentData, FrameData
from spacy_srl_ner.formats.corpora.sentence import Sentence, to_doc

NOUNS = ["cat", "dog", "cook", "child", "pilot", "goat"]
# Each pattern: its tree, each word's head and relation, and its frames. An argument is a role, a
# start, an end and a head.
PATTERNS = [
    (
        "(S (NP (DT the) (NN {})) (VP (VBD saw) (NP (DT a) (NN {})) (NP (NN today))) (. .))",
        "1 det, 2 nsubj, 2 ROOT, 4 det, 2 obj, 2 obl, 2 punct",
        {(2, "see.01"): [("ARG0", 0, 2, 1), ("ARG1", 3, 5, 4), ("ARGM-TMP", 5, 6, 5)]},
    ),
    (
        "(S (NP (DT the) (NN {})) (VP (VBD was) (VP (VBN seen) (PP (IN by) (NP (DT a) (NN {})))))"
        " (. .))",
        "1 det, 3 nsubj, 3 aux, 3 ROOT, 6 case, 6 det, 3 obl, 3 punct",
        {(2, "be.03"): [], (3, "see.01"): [("ARG1", 0, 2, 1), ("ARG0", 4, 7, 6)]},
    ),
    (
        "(S (NP (DT a) (NN {})) (VP (MD will) (RB not) (VP (VB give) (PRT (RP up)))) (. .))",
        "1 det, 4 nsubj, 4 aux, 4 advmod, 4 ROOT, 4 compound:prt, 4 punct",
        {
            (4, "give_up.07"): [
                *[("ARG0", 0, 2, 1), ("ARGM-MOD", 2, 3, 2)],
                *[("ARGM-NEG", 3, 4, 3), ("C-V", 5, 6, 5)],
            ]
        },
    ),
    (
        "(S (NP (NP (DT the) (NN {})) (SBAR (WHNP (WP who)) (S (VP (VBD left))))) (VP (VBD was)"
        " (ADJP (JJ sad))) (. .))",
        "1 det, 5 nsubj, 3 nsubj, 1 acl, 5 cop, 5 ROOT, 5 punct",
        {
            (3, "leave.01"): [("ARG0", 0, 2, 1), ("R-ARG0", 2, 3, 2)],
            (4, "be.01"): [("ARG1", 0, 4, 1), ("ARG2", 5, 6, 5)],
        },
    ),
]
LEMMAS = {"saw": "see", "seen": "see", "was": "be", "left": "leave"}


def sentence(pattern, nouns):
    template, parse, frames = pattern
    tree = template.format(*nouns)
    _, tags, words = parse_tree(tree)
    heads, deps = zip(*(arc.split() for arc in parse.split(", ")), strict=True)
    return Sentence(
        words,
        tags=tags,
        lemmas=[LEMMAS.get(word, word) for word in words],
        heads=list(map(int, heads)),
        deps=list(deps),
        tree=tree,
        frames=[
            FrameData(word, sense, [ArgumentData(*argument) for argument in arguments])
            for (word, sense), arguments in frames.items()
        ],
    )


def make_docs(vocab, count, nouns=NOUNS):
    """Docs that each have all the patterns, in random order."""
    rng = random.Random(0)
    return [
        to_doc(vocab, [sentence(p, rng.choices(nouns, k=2)) for p in rng.sample(PATTERNS, 4)])
        for _ in range(count)
    ]
