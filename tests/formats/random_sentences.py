"""Random sentences with every layer, and with the words that trip up column formats."""

from spacy_srl_ner.annotations.storage import ArgumentData, FrameData
from spacy_srl_ner.formats.corpora.brackets import build_tree
from spacy_srl_ner.formats.corpora.sentence import Sentence

WORDS = [
    "Ana",
    "sold",
    "café",
    "#",
    "#1",
    "*",
    "(",
    ")",
    "-",
    "_",
    ";",
    '"',
    "1",
    "0",
    "O",
    "Y",
    "€",
]
TAGS = ["NN", "VBD", "#", ",", ":", "-LRB-", "PRP$"]
ROLES = ["ARG0", "ARG1", "ARGA", "ARGM-TMP", "R-ARG0", "C-ARG1", "R-ARGM-LOC", "ARG1-DSP"]


def flat_spans(rng, start, end, labels):
    spans = []
    while start < end:
        length = rng.randint(1, min(3, end - start))
        if rng.random() < 0.5:
            spans.append((rng.choice(labels), start, start + length))
        start += length
    return spans


def nested_spans(rng, start, end, labels):
    spans = []
    for label, left, right in flat_spans(rng, start, end, labels):
        spans += [(label, left, right), *nested_spans(rng, left, right, labels)]
    return spans


def random_sentence(rng):
    n = rng.randint(1, 9)
    words, tags = rng.choices(WORDS, k=n), rng.choices(TAGS, k=n)
    order = rng.sample(range(n), n)
    heads = [0] * n
    for i, word in enumerate(order):
        heads[word] = rng.choice(order[:i] or [word])
    frames = []
    for predicate in sorted(rng.sample(range(n), rng.randint(0, min(n, 3)))):
        spans = flat_spans(rng, 0, predicate, ROLES) + flat_spans(rng, predicate + 1, n, ROLES)
        arguments = [ArgumentData(role, a, b, rng.randrange(a, b)) for role, a, b in spans]
        frames.append(
            FrameData(predicate, rng.choice(["sell.01", "give_up.12", "be.LV"]), arguments)
        )
    return Sentence(
        words,
        spaces=[rng.random() < 0.8 for _ in words],
        tags=tags,
        pos=rng.choices(["NOUN", "VERB", "PUNCT"], k=n),
        lemmas=[word.lower() + "x" for word in words],
        morphs=rng.choices(["Number=Sing", "Case=Nom|Number=Plur"], k=n),
        heads=heads,
        deps=[
            "ROOT" if i == head else rng.choice(["nsubj", "obl:tmod"])
            for i, head in enumerate(heads)
        ],
        tree=build_tree([("TOP", 0, n), *nested_spans(rng, 0, n, ["NP", "VP", "S"])], words, tags),
        chunks=flat_spans(rng, 0, n, ["NP", "VP"]),
        clauses=[("S", 0, n), *nested_spans(rng, 0, n, ["S"])],
        entities=flat_spans(rng, 0, n, ["PER", "ORG"]),
        frames=frames,
    )
