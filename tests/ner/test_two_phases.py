import numpy as np
import pytest
import spacy
from spacy.tokens import Doc, Span
from spacy.training import Example
from spacy.util import fix_random_seed
from thinc.api import Adam

from spacy_srl_ner.ner.gold import Gold

from .corpus import SMALL, examples, listed, pipeline, train, with_confidence

SETTINGS = {
    "paper": ({}, {"candidates_key": "terms", "near_misses": False, "threshold": 0.0}),
    "n-best": ({}, {}),
    "lbfgs": ({"optimizer": "lbfgs"}, {"optimizer": "lbfgs"}),
    "memm": ({"method": "memm"}, {}),
    "memm by lbfgs": ({"method": "memm", "optimizer": "lbfgs"}, {}),
    "maxent": ({"method": "maxent"}, {}),
    "bundled": ({"scheme": "BIOES", "with_classes": True, "lstm_width": 32}, {}),
}


@pytest.fixture(scope="module")
def trained():
    return train(pipeline())


@pytest.mark.parametrize("name", SETTINGS)
def test_overfit_save_and_load(name, tmp_path):
    nlp = train(pipeline(*SETTINGS[name]))
    scores = nlp.evaluate(examples(nlp))
    assert (scores["spans_bio_f"], scores["terms_f"]) == pytest.approx((1, 1))
    assert nlp.get_pipe("term_labeler").labels == ("DNA", "cell-line", "protein")
    nlp.to_disk(tmp_path)
    assert with_confidence(spacy.load(tmp_path)) == with_confidence(nlp)


@pytest.mark.parametrize("name", ["memm", "bundled"])
def test_quantised_weights_find_the_same_and_survive_saving(name, tmp_path):
    nlp = train(pipeline(*SETTINGS[name]))
    before = [entity for doc in with_confidence(nlp) for entity in doc]
    for _, component in nlp.pipeline:
        component.quantise()
    after = [entity for doc in with_confidence(nlp) for entity in doc]
    assert after != before
    assert after == [(*found, pytest.approx(score, abs=0.03)) for *found, score in before]
    nlp.to_disk(tmp_path)
    assert with_confidence(spacy.load(tmp_path)) == with_confidence(nlp)


def test_the_lstm_steps_at_the_optimizers_rate_times_its_factor():
    def first_step(rate, factor):
        fix_random_seed(0)
        nlp = pipeline({"lstm_width": 32, "lstm_rate_factor": factor})
        nlp.initialize(lambda: examples(nlp))
        pipe = nlp.get_pipe("term_boundary")
        before = pipe.weights("network").copy()
        nlp.update(examples(nlp), sgd=Adam(rate))
        return np.abs(pipe.learner("network").weights - before).max()

    # Adam's first step is its rate.
    assert first_step(0.001, 1.0) == pytest.approx(0.001, rel=0.05)
    assert first_step(0.0001, 30.0) == pytest.approx(0.003, rel=0.05)


def test_a_large_corpus_is_mined_from_a_bounded_sample_that_has_every_label():
    common, rare = "[ Blip |protein binds it .", "[ Aspirin |drug helps ."
    data = examples(spacy.blank("en"), [common] * 150 + [rare] + [common] * 49)
    docs, gold = [example.reference for example in data], Gold("bio", None)
    assert gold.sample(data, 10_000) == docs
    places = list(map(docs.index, gold.sample(data, 80)))
    assert 150 in places and places == sorted(places) and 0 < places[1] < 100 < places[-2]
    assert 76 < sum(len(docs[place]) for place in places) <= 80


def test_other_terms_are_found_and_then_dropped(trained):
    doc = trained("We cloned the mab gene and olive oil.")
    assert listed(doc.spans["terms"]) == [("mab gene", "term"), ("olive oil", "term")]
    assert listed(doc.spans["bio"]) == listed(doc.ents) == [("mab gene", "DNA")]
    candidates = doc.spans["term_candidates"]
    scores = dict(zip((span.text for span in candidates), candidates.attrs["scores"], strict=True))
    assert scores["mab gene"] == doc.spans["terms"][0]._.confidence > 0.5


def test_the_labeler_takes_anyones_spans(trained):
    doc = trained.make_doc("We cloned the mab gene")
    with pytest.raises(ValueError, match="Add term_boundary"):
        trained.get_pipe("term_labeler")(doc)
    doc.spans["term_candidates"] = [doc[3:5]]
    assert listed(trained.get_pipe("term_labeler")(doc).ents) == [("mab gene", "DNA")]


@pytest.mark.parametrize("text", ["", " \n\n ", ".", "\u200b"])
def test_texts_without_words(trained, text):
    assert not trained(text).spans["bio"]


def test_calibration_follows_held_out_precision():
    nlp = train(pipeline())
    held_out = examples(nlp) + examples(nlp)
    for example in held_out[::2]:
        example.reference.spans["bio"] = []
    for example in held_out:
        nlp.get_pipe("term_boundary")(example.predicted)
    before = nlp("We cloned the mab gene and olive oil .").ents[0]._.confidence
    labeler = nlp.get_pipe("term_labeler")
    labeler.calibrate(held_out)
    labeler.threshold = 0.1
    assert nlp("We cloned the mab gene and olive oil .").ents[0]._.confidence < before - 0.2


def test_gold_in_ents_with_unknown_tokens():
    nlp = pipeline()
    words = ["Ana", "met", "Bo", "Li", "today"]
    tags = [["B-PER", "O", "B-PER", "I-PER", "O"], ["B-PER", "O", None, None, "O"], [None] * 5]
    data = [Example(Doc(nlp.vocab, words), Doc(nlp.vocab, words, ents=t)) for t in tags + tags[1:]]
    nlp.initialize(lambda: data)
    for _ in range(30):
        nlp.update(data)
    assert listed(nlp("Ana met Bo Li today").ents) == [("Ana", "PER"), ("Bo Li", "PER")]


def test_a_term_stays_within_a_given_sentence(trained):
    words = ["We", "cloned", "the", "mab", "gene"]
    doc = trained(Doc(trained.vocab, words, sent_starts=[True, False, False, False, True]))
    assert all(span.start >= 4 or span.end <= 4 for span in doc.spans["term_candidates"])


def test_clear_errors(trained):
    nlp = pipeline()
    with pytest.raises(ValueError, match="has no weights"):
        nlp("text")
    doc = nlp.make_doc("no gold")
    with pytest.raises(ValueError, match="no gold entities"):
        nlp.initialize(lambda: [Example(doc, doc)])
    with pytest.raises(ValueError, match="method must be one of"):
        pipeline({"method": "hmm"})
    other = spacy.blank("en").add_pipe("term_boundary", config={**SMALL, "scheme": "BIOES"})
    with pytest.raises(ValueError, match="were trained with"):
        other.from_bytes(trained.get_pipe("term_boundary").to_bytes())


def test_the_hosts_entities_stay(trained):
    doc = trained.make_doc("We cloned the mab gene and olive oil.")
    doc.ents = [Span(doc, 3, 4, "ORG")]
    doc = trained(trained(doc))
    assert listed(doc.ents) == [("mab", "ORG")]
    assert listed(doc.spans["bio"]) == [("mab gene", "DNA")]
