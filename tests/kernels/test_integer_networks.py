import os
import subprocess
import sys
import zlib
from itertools import product

import numpy as np
import pytest

from spacy_srl_ner.kernels.compiler.jit import has_feature
from spacy_srl_ner.kernels.networks.integer_lstm import run_bilstm
from spacy_srl_ner.kernels.networks.integer_products import narrowed, pack, project
from spacy_srl_ner.kernels.networks.integer_scorer import score_items
from spacy_srl_ner.networks.bilstm import bilstm
from spacy_srl_ner.networks.layers import get_weights, layer_weights
from spacy_srl_ner.networks.quantised import pack_bilstm, pack_scorer
from spacy_srl_ner.networks.scorer import item_scorer

from ..conftest import ROOT


def noise(*shape):
    return np.random.default_rng(shape).normal(size=shape).astype(np.float32)


def with_noise(layer):
    for name in layer.param_names:
        layer.set_param(name, noise(*layer.get_param(name).shape) / 7)
    return layer


@pytest.mark.parametrize("rows", [0, 1, 3, 8, 45])
def test_products_of_whole_numbers_are_exact(rows):
    rng = np.random.default_rng(rows)
    a, b = (rng.integers(-127, 128, shape).astype(np.float32) for shape in [(rows, 48), (48, 96)])
    a[:, 0], b[1] = 127, -127  # so that every scale is 1
    bias = np.arange(96, dtype=np.float32)
    assert (project(a, pack(b, bias)) == a @ b + bias).all()


def test_extreme_products_do_not_saturate():
    signs = np.array(list(product([-1, 1], repeat=4)), dtype=np.float32)
    a = 127 * np.tile(signs, 64)
    b = np.tile(a.T, 2)
    assert (project(a, pack(b)) == a @ b).all()


@pytest.mark.parametrize("depth", [16, 96, 128, 272])
def test_narrow_products_are_close_and_no_input_makes_them_wrap(depth):
    b = noise(depth, 64)
    b[:, :8], b[:, 8:16] = np.sign(b[:, :8]), 1
    b[:, 16:20] *= (np.arange(depth) % 4 == 0)[:, None]
    # A column itself is the input that gives it the largest sum.
    a = np.vstack([b.T, -b.T, noise(7, depth), np.eye(depth, dtype=np.float32)]).copy()
    matrix = narrowed(pack(b))
    found = project(a, matrix)
    sizes = np.outer(np.linalg.norm(a, axis=1), np.linalg.norm(b, axis=0))
    assert (np.abs(found - a @ b) <= 0.04 * sizes).all()
    assert all((project(a[i : i + 1], matrix) == found[i]).all() for i in range(len(a)))


def test_narrow_products_are_the_same_on_every_processor():
    rng = np.random.default_rng(0)
    a, b = (rng.integers(-99, 100, shape).astype(np.float32) for shape in [(9, 272), (272, 32)])
    found = project(a, narrowed(pack(b)))
    assert zlib.crc32(found.tobytes()) == 4109943531


def test_a_row_is_close_and_the_same_in_any_batch():
    a, b = noise(21, 64) * np.arange(21, dtype=np.float32)[:, None], noise(64, 32)
    found = project(a, pack(b))
    assert (np.abs(found - a @ b) <= 0.4 * np.arange(21)[:, None] + 1e-20).all()
    assert all((project(a[i : i + 1], pack(b)) == found[i]).all() for i in range(len(a)))
    with pytest.raises(ValueError, match="no multiple"):
        pack(noise(20, 32))


def test_the_lstm_is_close_to_the_trained_one_and_reads_each_sequence_alone():
    layer = with_noise(bilstm(48, 32))
    matrices = pack_bilstm(*map(layer.get_param, ("inputs", "recurrent", "bias")))
    starts = np.cumsum([0, *np.random.default_rng(0).integers(1, 12, 20)])
    vectors = noise(starts[-1], 48)
    outputs = run_bilstm(vectors, starts, *matrices)
    np.testing.assert_allclose(outputs, layer.predict((vectors, starts)), atol=0.02)
    for first, last in zip(starts, starts[1:], strict=False):
        alone = run_bilstm(vectors[first:last], np.array([0, last - first]), *matrices)
        assert (alone == outputs[first:last]).all()


@pytest.mark.parametrize("n_slots", [1, 3])
@pytest.mark.parametrize("n_items", [0, 5, 150])
def test_the_scorer_is_close_to_the_trained_one(n_slots, n_items):
    rng, vectors = np.random.default_rng(0), noise(70, 16)
    layer = with_noise(item_scorer(16, n_slots, 19, 64, 50))
    slots = rng.integers(-1, len(vectors), (n_slots, n_items), dtype=np.int32)
    features = rng.integers(0, 99, (n_items, 2), dtype=np.uint32)
    scorer = pack_scorer(layer, layer_weights(get_weights([layer], quantised=True), 0))
    scores = score_items(scorer, vectors, slots, features, 19, 0.5)
    np.testing.assert_allclose(2 * scores, layer.predict((vectors, slots.T, features)), atol=0.05)


@pytest.mark.parametrize("features", [[], ["avx2"]], ids=["baseline", "avx2"])
def test_an_older_processor(features, tmp_path):
    if not all(map(has_feature, features)):
        pytest.skip("this processor could not run the code")
    settings = {
        "NUMBA_CPU_NAME": "generic",
        "NUMBA_CPU_FEATURES": ",".join(f"+{name}" for name in features),
        "NUMBA_CACHE_DIR": str(tmp_path),
    }
    tests = [
        "-m",
        "pytest",
        "-q",
        __file__,
        "-k",
        "whole_numbers or any_batch or extreme or narrow",
    ]
    subprocess.run([sys.executable, *tests], env=os.environ | settings, cwd=ROOT, check=True)
