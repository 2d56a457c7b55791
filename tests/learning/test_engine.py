import numpy as np
import pytest
import spacy
from spacy.tokens import Doc

from spacy_srl_ner.kernels.linear.hashing import ABSENT, SILENT
from spacy_srl_ner.kernels.linear.passive_aggressive import train_classifier
from spacy_srl_ner.kernels.linear.scores import class_scores
from spacy_srl_ner.learning import calibration
from spacy_srl_ner.learning.lexicon import Lexicon
from spacy_srl_ner.learning.linear import set_classes, sparse_linear
from spacy_srl_ner.learning.online import averaged, drop_features, start_learner
from spacy_srl_ner.learning.templates import Rows, Templates
from spacy_srl_ner.learning.tokens import MAX_SENTENCE_LENGTH, DocTokens, Tokens
from spacy_srl_ner.learning.weights import Weights, quantise

from .gradients import assert_gradient


def new_table(n_classes):
    table = sparse_linear(10)
    table.initialize()
    set_classes(table, n_classes)
    return table


def test_features_are_equal_exactly_when_their_atoms_are():
    rng, n = np.random.default_rng(0), 700
    words, values = rng.integers(0, 4, (2, n))
    tokens = Tokens(np.arange(0, n + 1, 7), {"word": words})
    features = Templates(["w.word w[-1].word size"]).hash(
        tokens, {"w": np.arange(n)}, {"size": values}
    )
    atoms = [(words[i], words[i - 1] if i % 7 else None, values[i]) for i in range(n)]
    assert (
        len(set(atoms))
        == len(set(features[:, 0]))
        == len(set(zip(atoms, features[:, 0], strict=True)))
    )


def test_consecutive_tokens_have_the_features_that_they_have_in_any_order():
    rng, n = np.random.default_rng(0), 700
    tokens = Tokens(np.array([0, 300, n]), {name: rng.integers(0, 99, n) for name in "ab"})
    templates, order = Templates(["w.a", "w.b w[-2].a", "w[1].b"]), rng.permutation(n)
    in_turn, shuffled = (templates.hash(tokens, {"w": each}) for each in (np.arange(n), order))
    assert (in_turn[order] == shuffled).all()


@pytest.mark.parametrize("weight", [-128, 127])
def test_very_many_bytes_add_up_without_overflow(weight):
    table = np.full(len(new_table(1).get_param("W")), weight, np.int8)
    assert (class_scores(table, np.ones((2, 1000), np.uint32), 20) == 1000 * weight).all()


def test_hashes_never_change():
    """Stored weights depend on them."""
    tokens = Tokens(np.array([0, 2]), {"word": np.array([7, ABSENT])})
    features = Templates(["bias", "w.word w[-1].word"]).hash(tokens, {"w": np.array([0, 1, -1])})
    assert features.tolist() == [[920538073, 3359126072], [920538073, 0], [920538073, 1561665645]]


@pytest.mark.parametrize("n_classes", [1, 2, 16, 17, 32, 45, 150])
@pytest.mark.parametrize("as_table", [Weights, quantise])
def test_scores_are_the_sums_of_the_features_weights(as_table, n_classes):
    rng, n = np.random.default_rng(0), 150
    tokens = Tokens(np.arange(0, n + 1, 10), {"word": rng.choice([1, 2, 3, ABSENT], n)})
    templates = Templates(["bias", "a.word", "a[2].word b[-1].word size", "b.word size"])
    slots = {"b": rng.integers(-1, n, 200), "unread": np.zeros(200), "a": rng.integers(-1, n, 200)}
    values = {"unread": np.zeros(200), "size": rng.integers(0, 9, 200)}
    features = templates.hash(tokens, slots, values)
    weights = as_table(rng.normal(size=len(new_table(1).get_param("W"))).astype(np.float32))
    rows = weights.floats()[features[:, :, None] % 2**10 + np.arange(n_classes)]
    expected = 1 + (rows * (features != SILENT)[:, :, None]).sum(axis=1)
    stacked = Rows.of(slots, np.int32), Rows.of(values, np.uint32)
    found = templates.add_scores(np.ones((200, n_classes), np.float32), weights, tokens, *stacked)
    np.testing.assert_allclose(found, expected, atol=1e-5)


@pytest.mark.parametrize("size", [0, 1, 3000])
def test_a_lexicon_agrees_with_a_dict(size):
    keys = np.random.default_rng(size).integers(0, 2**32, 2 * size, dtype=np.uint32)
    keys = np.append(keys, np.array([0, ABSENT], dtype=np.uint32))
    known = dict(zip(np.sort(keys[1::2]).tolist(), range(1, size + 2), strict=True))
    lexicon = Lexicon(np.array([list(known), list(known.values())], dtype=np.uint32))
    assert lexicon(keys).tolist() == [known.get(key, 0) for key in keys.tolist()]


def test_a_bad_template_names_its_atom():
    with pytest.raises(ValueError, match=r"w\.\.word"):
        Templates(["w..word"])
    with pytest.raises(ValueError, match="reads 'colour'"):
        Templates(["w.colour"]).hash(Tokens(np.array([0, 1])), {"w": np.array([0])})


def test_sparse_layer_gradient():
    table, rng = new_table(21), np.random.default_rng(0)
    features = rng.integers(0, 50, (6, 3)).astype(np.uint32)
    target = rng.normal(size=(6, 21)).astype(np.float32)
    table(features, True)[1](target)
    assert_gradient(
        lambda: (table.predict(features) * target).sum(), table.get_param("W"), table.get_grad("W")
    )


@pytest.mark.parametrize(("aggressiveness", "margin"), [(10.0, 1.0), (0.01, 0.04)])
def test_one_update_gives_the_margin_up_to_the_cap(aggressiveness, margin):
    learner = start_learner(new_table(2).get_param("W"), aggressiveness)
    features = np.array([[100, 200, SILENT]], dtype=np.uint32)
    assert train_classifier(learner, features, np.array([1]), 2) == 1
    wrong, right = class_scores(learner.weights, features, 2)[0]
    assert right - wrong == pytest.approx(margin)


def test_averaging_matches_the_plain_mean():
    rng, learner = np.random.default_rng(0), start_learner(new_table(3).get_param("W"), 1.0)
    history = [learner.weights.copy()]
    for _ in range(20):
        features = rng.integers(1, 30, (1, 4)).astype(np.uint32)
        train_classifier(learner, features, rng.integers(0, 3, 1), 3)
        history.append(learner.weights.copy())
    np.testing.assert_allclose(averaged(learner), np.mean(history, axis=0), atol=1e-5)


def test_dropout_has_its_rate_and_differs_each_time():
    np.random.seed(0)
    first, second = (drop_features(np.ones((300, 100), np.uint32), 0.3) for _ in range(2))
    assert first.mean() == pytest.approx(0.7, abs=0.01)
    for other in (second, np.roll(first, 1)):
        assert (first * other).mean() == pytest.approx(0.49, abs=0.01)


def test_calibration_recovers_the_odds():
    rng = np.random.default_rng(0)
    evidence = rng.normal(size=(5000, 2))
    correct = rng.random(5000) < calibration.probabilities([2.0, -1.0, 0.5], evidence)
    np.testing.assert_allclose(calibration.fit(evidence, correct), [2, -1, 0.5], atol=0.15)


def test_white_space_is_skipped_and_long_sentences_are_cut_evenly():
    vocab = spacy.blank("en").vocab
    spaced = Doc(vocab, ["\n", "a", " ", "b"], sent_starts=[True, False, True, False])
    long = Doc(vocab, ["x"] * (2 * MAX_SENTENCE_LENGTH + 3))
    tokens = DocTokens([spaced, Doc(vocab), Doc(vocab, [" "]), long])
    assert list(tokens.index_in_doc[:3]) == [1, 3, 0]
    assert list(np.diff(tokens.starts)) == [1, 1, 101, 101, 101]
