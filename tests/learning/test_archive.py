import numpy as np
import pytest

from spacy_srl_ner.learning import archive

RNG = np.random.default_rng(0)
WEIGHTS = (RNG.normal(size=5000) * (RNG.random(5000) < 0.5)).astype(np.float32)


@pytest.mark.parametrize("weights", [WEIGHTS, archive.quantise(WEIGHTS, 50), 0 * WEIGHTS])
def test_saving_loses_nothing(weights):
    data = archive.pack("kind", {"labels": ["é"], "ids": np.arange(3)}, {"table": weights})
    state, tables = archive.unpack(data, "kind", "file")
    assert state["labels"] == ["é"] and list(state["ids"]) == [0, 1, 2]
    assert tables["table"].dtype == np.float32 and (tables["table"] == weights).all()


def test_quantised_weights_are_close_and_smaller():
    rounded = archive.quantise(WEIGHTS, 50)
    assert np.abs(rounded - WEIGHTS).max() <= np.abs(WEIGHTS).max() / 100
    sizes = [len(archive.pack("kind", {}, {"table": w})) for w in (rounded, WEIGHTS)]
    assert sizes[0] < sizes[1] / 2


def test_a_truncated_file_is_named():
    data = archive.pack("kind", {}, {"table": WEIGHTS})
    for length in range(0, len(data) - 1, 397):
        with pytest.raises(ValueError, match="weights.npz is truncated or damaged"):
            archive.unpack(data[:length], "kind", "weights.npz")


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
