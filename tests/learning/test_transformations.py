"""The incremental learner against one that counts every rule afresh."""

from collections import Counter

import numpy as np
import pytest

from spacy_srl_ner.kernels.linear.transformations import (
    ARG0,
    ARG1,
    EDGE,
    LABEL_ATOMS,
    VERB,
    Sequences,
)
from spacy_srl_ner.learning.tokens import offsets_of
from spacy_srl_ner.learning.transformations import Rules, learn_rules, set_labels

WORD = len(LABEL_ATOMS)
TEMPLATES = [[0, WORD], [0, 1, 3], [0, 2, WORD], [0, 4], [0, 5, 6], [0, 7, 8], [0, 9, 10, WORD]]


def atoms_of(labels, words, offsets):
    rows = []
    for first, last in zip(offsets, offsets[1:], strict=False):
        for i in range(first, last):
            sides = labels[first:i][::-1], labels[i + 1 : last]
            rows.append(
                [
                    labels[i],
                    *(label for side in sides for label in [*side, EDGE, EDGE][:2]),
                    *(next((label for label in side if label >= ARG0), EDGE) for side in sides),
                    *(role in side for side in sides for role in (ARG0, ARG1)),
                    words[i],
                ]
            )
    return rows


def start(labels, words, offsets):
    values = np.zeros((WORD + 1, len(words)), dtype=np.uint32)
    values[WORD] = words
    sequences = Sequences(values, offsets, np.arange(len(offsets) - 1).repeat(np.diff(offsets)))
    set_labels(sequences, np.array(labels))
    return sequences


def best_gain(rows, gold):
    seen = Counter(
        ((t, *(row[atom] for atom in atoms)), right)
        for row, right in zip(rows, gold, strict=True)
        for t, atoms in enumerate(TEMPLATES)
        if row[0] != VERB
    )
    return max(n - seen[context, context[1]] for (context, _), n in seen.items())


@pytest.mark.parametrize("seed", range(3))
def test_each_rule_is_the_best_that_enumeration_finds(seed):
    rng = np.random.default_rng(seed)
    offsets = offsets_of(rng.integers(1, 9, 60))
    words = rng.integers(0, 5, offsets[-1])
    first = np.where(words == 0, VERB, 0)
    noisy = (words + np.roll(words, 1) * (rng.random(len(words)) < 0.5)) % 5
    gold = np.where(words == 0, VERB, np.array([0, 1, ARG0, ARG1, ARG1 + 1])[noisy])
    trained = start(first, words, offsets)
    rules, evidence = learn_rules(trained, gold, TEMPLATES, min_gain=1, max_rules=1000)
    assert len(evidence) > 20
    replayed = start(first, words, offsets)
    for number, (gain, _) in enumerate([*evidence, (0, 0)]):
        labels = replayed.values[0].tolist()
        rows = atoms_of(labels, words, offsets)
        assert replayed.values.T.tolist() == rows
        assert gain == best_gain(rows, gold.tolist())
        Rules(*(array[number : number + 1] for array in rules)).apply(replayed)
        assert (replayed.values[0] == gold).sum() - (labels == gold).sum() == gain
    assert np.array_equal(replayed.values, trained.values)
