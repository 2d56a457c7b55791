import numpy as np
import pytest
import spacy

from ..training import assert_survives_saving, examples_of, table, trained

LISTENER = {"@architectures": "spacy.Tok2VecListener.v1", "width": 64}
CNN = {
    "@architectures": "spacy.HashEmbedCNN.v2",
    "width": 64,
    "depth": 2,
    "embed_size": 300,
    "window_size": 1,
    "maxout_pieces": 2,
    "subword_features": False,
    "pretrained_vectors": None,
}
SCORED = ("chain_tagger", "graph_parser", "predicate_identifier", "joint_srl")
GIVEN = ["tags", "parse", "predicates"]


def with_dense(tok2vec):
    dense = {"@architectures": "spacy_srl_ner.DenseScorer.v1", "hidden": 64, "rows": 512}
    return {"model": table(), "dense": dense | {"tok2vec": tok2vec}}


def silence_sparse(component):
    for name in component.model.ref_names:
        component.set_weights(name, np.zeros_like(component.weights(name)))


def test_all_components_learn_from_one_encoder(sample_sentences, tmp_path):
    sentences = sample_sentences[:40]
    components = {"word_encoder": {"width": 64}} | dict.fromkeys(SCORED, with_dense(LISTENER))
    nlp = trained(components, sentences, ["sents"], epochs=60)
    assert_survives_saving(nlp, sentences, ["sents"], tmp_path)
    assert [len(doc) for doc in nlp.pipe(["", " ", "She  paid."])] == [0, 1, 4]
    for name in SCORED:
        silence_sparse(nlp.get_pipe(name))
    scores = nlp.evaluate(examples_of(nlp, sentences, ["sents"]))
    assert min(scores[k] for k in ("tag_acc", "dep_las", "srl_predicate_f", "srl_span_f")) > 0.85


def test_a_quantised_pipeline_scores_alike_survives_saving_and_trains_on(
    sample_sentences, tmp_path
):
    sentences = sample_sentences[:20]
    components = {"word_encoder": {"width": 64}} | dict.fromkeys(SCORED, with_dense(LISTENER))
    nlp = trained(components, sentences, ["sents"], epochs=60)

    def score():
        return nlp.evaluate(examples_of(nlp, sentences, ["sents"]))["srl_span_f"]

    before = score()
    for _, component in nlp.pipeline:
        component.quantise()
    assert score() == pytest.approx(before, abs=0.02) and before > 0.9
    assert nlp.get_pipe("joint_srl").table("frames").values.dtype == np.int8
    assert_survives_saving(nlp, sentences, ["sents"], tmp_path / "rounded")
    optimizer = nlp.resume_training()
    optimizer.learn_rate = 0.001
    nlp.update(examples_of(nlp, sentences, ["sents"]), sgd=optimizer)
    assert nlp.get_pipe("joint_srl").table("frames").values.dtype == np.float32
    assert score() > 0.9
    assert_survives_saving(nlp, sentences, ["sents"], tmp_path / "resumed")


@pytest.mark.parametrize("listens", [False, True])
def test_spacys_own_tok2vec(sample_sentences, tmp_path, listens):
    sentences = sample_sentences[:20]
    components = {"tok2vec": {"model": CNN}} if listens else {}
    components["joint_srl"] = with_dense(LISTENER if listens else CNN)
    nlp = trained(components, sentences, GIVEN, epochs=50)
    assert_survives_saving(nlp, sentences, GIVEN, tmp_path)
    silence_sparse(nlp.get_pipe("joint_srl"))
    assert nlp.evaluate(examples_of(nlp, sentences, GIVEN))["srl_span_f"] > 0.85


def test_sparse_weights_are_taken_over_unchanged(sample_sentences, tmp_path):
    sentences = sample_sentences[:20]
    sparse = trained({"joint_srl": {"model": table()}}, sentences, GIVEN).get_pipe("joint_srl")
    sparse.to_disk(tmp_path)
    initialize = {"joint_srl": {"sparse_from": str(tmp_path)}}
    nlp = trained({"joint_srl": with_dense(CNN)}, sentences, GIVEN, 2, initialize)
    assert (nlp.get_pipe("joint_srl").weights("frames") == sparse.weights("frames")).all()
    with pytest.raises(ValueError, match="trained without a dense scorer"):
        nlp.get_pipe("joint_srl").from_disk(tmp_path)
    with pytest.raises(ValueError, match="learns nothing"):
        trained({"joint_srl": {}}, sentences, GIVEN, 1, initialize)


def test_the_dense_scorer_alone_can_prune(sample_sentences):
    sentences, config = sample_sentences[:20], with_dense(LISTENER) | {"dense_margin": 2.0}
    nlp = trained(
        {"word_encoder": {"width": 64}, "graph_parser": config}, sentences, ["sents", "tags"], 40
    )
    parser = nlp.get_pipe("graph_parser")
    parser.set_weights("pruner", np.full_like(parser.weights("pruner"), np.nan))
    assert nlp.evaluate(examples_of(nlp, sentences, ["sents", "tags"]))["dep_las"] > 0.95
    with pytest.raises(ValueError, match="`dense` is not set"):
        spacy.blank("en").add_pipe("graph_parser", config={"dense_margin": 2.0})


def test_an_untrained_encoder_says_so():
    nlp = spacy.blank("en")
    nlp.add_pipe("word_encoder")
    with pytest.raises(ValueError, match="has no weights"):
        nlp("She paid.")
