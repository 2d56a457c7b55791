"""The kernels against plain Python."""

import random

import numpy as np
import pytest

from scripts.linking.network import loss_and_gradients
from spacy_srl_ner.kernels.linking.grams import all_alike
from spacy_srl_ner.kernels.linking.ranking import best_of_others, choose
from spacy_srl_ner.linking.candidates import FEATURES, Question, find_candidates
from spacy_srl_ner.linking.entries import OTHER, Entry, Listing, Origin
from spacy_srl_ner.linking.indexing import build_vocabulary
from spacy_srl_ner.linking.mentions import Reading
from spacy_srl_ner.linking.ranker import Network
from spacy_srl_ner.linking.spelling import as_names


def vocabulary(entries):
    return build_vocabulary(Listing(OTHER, [Origin("test", "1", "none")], entries))


def similarities(own, text):
    found = find_candidates(own, [Question(0, Reading(text))])
    column = found.features[:, FEATURES.index("full: similarity")].tolist()
    return {own.records.at(c).id: s for c, s in zip(found.concepts.tolist(), column, strict=True)}


def made_up(rng, length):
    return "".join(rng.choices("bcdfghklmnp", k=length))


def test_every_name_finds_just_the_concepts_that_have_it():
    rng = random.Random(0)
    names = [made_up(rng, 4) for _ in range(300)]
    entries = [Entry(f"x:{i}", rng.choice(names), rng.sample(names, 2)) for i in range(200)]
    own = vocabulary(entries)
    for name in {name for entry in entries for name in (entry.name, *entry.synonyms)}:
        expected = {entry.id: 1.0 for entry in entries if name in (entry.name, *entry.synonyms)}
        assert similarities(own, name.upper()) == expected
    assert [own.records.named(entry.id).name for entry in entries] == [e.name for e in entries]
    assert own.records.named("a") is own.records.named("x:1000000") is None


def test_synonyms_teach_which_words_stand_for_each_other():
    pairs = [Entry(f"x:{w}", f"kidney {w}", [f"renal {w}"]) for w in ("cyst", "colic", "artery")]
    own = vocabulary([*pairs, Entry("k", "kidney stone"), Entry("b", "bladder stone")])
    found = similarities(own, "stones, renal")
    assert found["k"] > 0.85 > 0.6 > found["b"]


def test_alike_words_score_dices_coefficient():
    def grams(word):
        return {f"^{word}$"[i : i + 3] for i in range(len(word))} | {(word[:4],), (word[:6],)}

    rng = random.Random(1)
    words = sorted({made_up(rng, 12) for _ in range(1100)})
    index = vocabulary([Entry(word, word) for word in words]).arrays.grams
    words = [word for word in words if len(grams(word)) == 14][:50]
    typos = [word[:7] + "z" + word[8:] for word in words]
    names = as_names(typos)
    edges = names.letter_offsets.astype(np.int64)
    scores = all_alike(index, names.letters, edges[:-1], edges[1:])[1][:, 0]
    expected = [
        len(grams(word) & grams(typo)) / 14 for word, typo in zip(words, typos, strict=True)
    ]
    assert np.mean(np.isclose(scores, expected)) > 0.9  # n-grams are hashed, and may collide


@pytest.mark.parametrize("seed", range(5))
def test_the_best_of_others(seed):
    rng = np.random.default_rng(seed)
    groups, owners, values = *rng.integers(0, 4, (2, 20)), rng.random(20, np.float32)
    others = (groups[:, None] == groups) & (owners[:, None] != owners)
    assert best_of_others(groups, owners, values).tolist() == (others * values).max(1).tolist()


def test_the_kernel_gives_the_probabilities_that_training_fits():
    rng, offsets = np.random.default_rng(0), np.array([0, 3, 4, 6])
    features, weights = rng.normal(size=(6, 5)), np.array([1.0, 0.5, 2.0])
    network = Network(rng.normal(size=(5, 4)), rng.normal(size=4), rng.normal(size=4))
    chosen, probabilities = choose(features.astype("f"), offsets, *(a.astype("f") for a in network))
    is_right = np.isin(np.arange(6), chosen)
    loss, _ = loss_and_gradients(network, features, offsets, is_right, weights)
    assert loss == pytest.approx(-weights @ np.log(probabilities), abs=1e-4)

    is_right[3] = False
    loss, gradients = loss_and_gradients(network, features, offsets, is_right, weights)
    for array, gradient in zip(network, gradients, strict=True):
        for place in np.ndindex(array.shape):
            array[place] += 1e-6
            moved, _ = loss_and_gradients(network, features, offsets, is_right, weights)
            array[place] -= 1e-6
            assert (moved - loss) / 1e-6 == pytest.approx(gradient[place], abs=1e-3)
