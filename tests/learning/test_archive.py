import io

import numpy as np
import pytest

from spacy_srl_ner.learning import archive
from spacy_srl_ner.learning.weights import Weights, quantise

RNG = np.random.default_rng(0)
WEIGHTS = (RNG.normal(size=5000) * (RNG.random(5000) < 0.5)).astype(np.float32)


@pytest.mark.parametrize(
    "weights", [Weights(WEIGHTS), quantise(WEIGHTS), quantise(WEIGHTS, 999), quantise(0 * WEIGHTS)]
)
def test_saving_loses_nothing(weights):
    data = archive.pack("kind", {"labels": ["é"], "ids": np.arange(3)}, {"table": weights})
    state, tables = archive.unpack(data, "kind", "file")
    assert state["labels"] == ["é"] and list(state["ids"]) == [0, 1, 2]
    values, scale = tables["table"]
    assert (values.dtype, scale) == (weights.values.dtype, weights.scale)
    assert (values == weights.values).all()


def test_quantised_weights_are_close_and_smaller():
    rounded = quantise(WEIGHTS)
    assert np.abs(rounded.floats() - WEIGHTS).max() <= np.abs(WEIGHTS).max() / 250
    sizes = [len(archive.pack("kind", {}, {"table": w})) for w in (rounded, Weights(WEIGHTS))]
    assert sizes[0] < sizes[1] / 2


@pytest.mark.parametrize("weights", [Weights(WEIGHTS), quantise(WEIGHTS)])
@pytest.mark.parametrize("member", ["mask.table", "values.table"])
def test_a_table_that_does_not_fit_its_mask_is_refused(weights, member):
    arrays, buffer = (
        dict(np.load(io.BytesIO(archive.pack("kind", {}, {"table": weights})))),
        io.BytesIO(),
    )
    np.savez(buffer, **arrays | {member: arrays[member][:-9]})
    with pytest.raises(ValueError, match="file is damaged: the table 'table'"):
        archive.unpack(buffer.getvalue(), "kind", "file")


def test_a_truncated_file_is_named():
    data = archive.pack("kind", {}, {"table": Weights(WEIGHTS)})
    for length in range(0, len(data) - 1, 397):
        with pytest.raises(ValueError, match="weights.npz is truncated or damaged"):
            archive.unpack(data[:length], "kind", "weights.npz")


def test_a_changed_byte_is_noticed():
    data = bytearray(archive.pack("kind", {}, {"table": quantise(WEIGHTS)}))
    data[len(data) // 2] ^= 1
    with pytest.raises(ValueError, match="truncated or damaged"):
        archive.unpack(bytes(data), "kind", "weights.npz")


def test_a_newer_or_foreign_file_is_refused(monkeypatch):
    with pytest.raises(ValueError, match="for tagger, not for parser"):
        archive.unpack(archive.pack("tagger", {}, {}), "parser", "file")
    with monkeypatch.context() as patch:
        patch.setattr(archive, "FORMAT_VERSION", archive.FORMAT_VERSION + 1)
        data = archive.pack("kind", {}, {})
    with pytest.raises(ValueError, match="Upgrade spacy-srl-ner"):
        archive.unpack(data, "kind", "file")


def test_pickles_are_never_written():
    with pytest.raises(TypeError):
        archive.pack("kind", {"objects": np.array([{}])}, {})
