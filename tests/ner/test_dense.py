from pathlib import Path

import pytest
import spacy
from spacy.util import load_config, load_model_from_config

from .corpus import examples, pipeline, train, with_confidence

CONFIGS = Path(__file__).parents[2] / "configs"
CNN = {
    "@architectures": "spacy.HashEmbedCNN.v2",
    "width": 16,
    "depth": 1,
    "embed_size": 200,
    "window_size": 1,
    "maxout_pieces": 2,
    "subword_features": True,
    "pretrained_vectors": None,
}


def own_encoders():
    dense = {"dense": {"@architectures": "spacy_srl_ner.DenseScorer.v1", "tok2vec": CNN}}
    return pipeline(dense, dense)


def shared_encoder():
    overrides = {
        "components.tok2vec.model.width": 16,
        "components.tok2vec.model.depth": 1,
        "components.term_boundary.lstm_width": 0,
    }
    config = load_config(CONFIGS / "bio_ner_cnn.cfg", overrides=overrides)
    for name in ("term_boundary", "term_labeler"):
        config["components"][name]["model"] = {"bits": 16}
    return load_model_from_config(config, auto_fill=True)


@pytest.mark.parametrize("build", [own_encoders, shared_encoder])
def test_the_dense_scorers_can_do_the_whole_task(build, tmp_path):
    nlp = train(build(), steps=80)
    for name, table in (("term_boundary", "terms"), ("term_labeler", "labels")):
        pipe = nlp.get_pipe(name)
        pipe.set_weights(table, 0 * pipe.weights(table))
    assert nlp.evaluate(examples(nlp))["spans_bio_f"] == pytest.approx(1)
    assert not nlp("").ents
    nlp.to_disk(tmp_path)
    assert with_confidence(spacy.load(tmp_path)) == with_confidence(nlp)
    for name in ("term_boundary", "term_labeler"):
        nlp.get_pipe(name).quantise()
    nlp.to_disk(tmp_path)
    rounded = spacy.load(tmp_path)
    assert rounded.evaluate(examples(rounded))["spans_bio_f"] == pytest.approx(1)


def test_a_dense_scorer_joins_trained_sparse_weights(tmp_path):
    sparse = train(pipeline())
    sparse.to_disk(tmp_path)
    nlp, names = own_encoders(), ("term_boundary", "term_labeler")
    nlp.config["initialize"]["components"] = {n: {"sparse_from": str(tmp_path / n)} for n in names}
    assert train(nlp, steps=3).evaluate(examples(nlp))["spans_bio_f"] == pytest.approx(1)
    before, after = (n.get_pipe("term_boundary").weights("terms") for n in (sparse, nlp))
    assert (before == after).all()
    assert with_confidence(nlp) != with_confidence(sparse)


def test_the_transformer_config_builds_its_listeners():
    pytest.importorskip("spacy_transformers")
    nlp = load_model_from_config(load_config(CONFIGS / "bio_ner_transformer.cfg"), auto_fill=True)
    assert nlp.get_pipe("transformer").listening_components == ["term_boundary", "term_labeler"]
