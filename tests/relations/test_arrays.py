"""The vectorised parts, against plain loops and numerical gradients."""

from itertools import combinations
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.sparse import csr_array

from spacy_srl_ner.kernels.structures.trees import build_forest
from spacy_srl_ner.ready.heads import with_trees
from spacy_srl_ner.relations.descriptions import describe
from spacy_srl_ner.relations.fitting import Table, gradients
from spacy_srl_ner.relations.network import Network, Targets
from spacy_srl_ner.relations.paths import find_paths

from .conftest import DRUGS, GENES, marked


@pytest.mark.parametrize("learns_directions", [False, True])
def test_gradients(learns_directions):
    """An item's say in a direction counts as given, so directions are tried on bags of one."""
    rng = np.random.default_rng(0)
    bags = np.arange(7) if learns_directions else np.array([0, 3, 4, 6])
    size = len(bags) - 1
    network = Network(*(rng.normal(size=s) for s in ((5, 4), (3, 4), (4,), (4, 6), (6,))))
    types, directions = (np.eye(n, dtype=bool)[rng.integers(n, size=size)] for n in (4, 3))
    types[0, :2] = True
    targets = Targets(types, directions | (not learns_directions), rng.random(size))
    sparse = csr_array((rng.random((6, 5)) < 0.5).astype(float))
    table = Table(rng.normal(size=(6, 3)), sparse, rng.random(6) < 0.5, bags, targets, bags[1:] * 0)
    for array, found in zip(network, gradients(network, table)[1], strict=True):
        for index in np.ndindex(array.shape):
            losses = []
            for step in (1e-6, -2e-6):
                array[index] += step
                losses.append(gradients(network, table)[0])
            array[index] += 1e-6
            assert found[index] == pytest.approx((losses[0] - losses[1]) / 2e-6, abs=1e-5)


def test_paths_are_those_of_a_walk_up_the_tree():
    rng = np.random.default_rng(0)
    heads = np.array([base + rng.integers(max(i, 1)) for base in (0, 9) for i in range(9)])
    meetings = np.array(list(combinations(range(18), 2))).T
    found = SimpleNamespace(forest=build_forest(heads), heads=np.arange(18), meetings=meetings)
    paths = find_paths(found)

    def up(word):
        return [word] if heads[word] == word else [word, *up(heads[word])]

    for number, (first, second) in enumerate(meetings.T):
        sides = [
            [w for w in up(a)[:-1] if w not in up(b)] for a, b in ((first, second), (second, first))
        ]
        assert paths.words[paths.meetings == number].tolist() == sides[0] + sides[1]
        assert paths.top[number] == up(second)[len(sides[1])]


def test_each_pair_has_its_meetings_in_one_sentence_or_else_the_nearest(nlp):
    rng, words = np.random.default_rng(0), [*DRUGS[:3], *GENES[:3], "and", "with", ".\n\nSo"]
    docs = [marked(nlp, " ".join(rng.choice(words, 30))) for _ in range(5)]
    pipe = nlp.get_pipe("bio_relations")
    parsed = with_trees(pipe.bundle, pipe.encoded(docs))
    kinds = [("chemical", "gene"), ("gene", "gene")]
    found = describe(parsed, "bio", kinds, lambda *_: frozenset()).found
    expected = {}
    for (i, a), (j, b) in combinations(enumerate(found.mentions), 2):
        if a.doc == b.doc and a.id != b.id and "gene" in (a.kind, b.kind):
            apart = found.sentences[j] - found.sentences[i]
            key = a.doc, frozenset((a.id, b.id))
            expected.setdefault(key, []).append((apart, found.starts[j] - found.ends[i], i, j))
    assert found.pairs.shape[1] == len(expected)
    for pair, concepts in enumerate(found.pairs.T):
        a, b = (found.mentions[found.first_mentions[concept]] for concept in concepts)
        rows, bag = (
            sorted(expected[a.doc, frozenset((a.id, b.id))]),
            slice(*found.bags[pair : pair + 2]),
        )
        wanted = [list(row[2:]) for row in [row for row in rows if not row[0]] or rows[:1]]
        assert found.meetings[:, bag].T.tolist() == wanted and a.kind <= b.kind
        assert found.is_swapped[bag].tolist() == [found.mentions[i].id == b.id for i, _ in wanted]
