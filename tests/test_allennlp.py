import json

import pytest
import spacy
from spacy.language import Language

from spacy_srl_ner.allennlp import SrlPredictor
from spacy_srl_ner.annotations.storage import write_frames

from .annotations.samples import frame

SOLD = {
    "words": ["Ana", "sold", "the", "boat", "."],
    "verbs": [
        {
            "verb": "sold",
            "description": "[ARG0: Ana] [V: sold] [ARG1: the boat] .",
            "tags": ["B-ARG0", "B-V", "B-ARG1", "I-ARG1", "O"],
        }
    ],
}


@pytest.fixture(scope="module")
def predictor():
    return SrlPredictor()


def test_every_call_gives_allennlps_result(predictor):
    sentence = "Ana sold the boat."
    assert predictor.predict(sentence=sentence) == SOLD
    assert predictor.predict_json({"sentence": sentence}) == SOLD
    assert predictor.predict_tokenized(SOLD["words"]) == SOLD
    assert predictor.predict(" Ana  sold the\nboat.\n") == SOLD
    assert json.loads(json.dumps(predictor.predict(sentence))) == SOLD


def test_one_result_for_each_input(predictor):
    empty = {"words": [], "verbs": []}
    texts = ["", "Ana sold the boat.", " \n", "Ana sold the boat."]
    assert predictor.predict_batch_json([{"sentence": t} for t in texts]) == [empty, SOLD] * 2
    assert predictor.predict_batch_json([]) == []
    assert predictor.predict_tokenized([]) == empty


def test_an_input_of_many_sentences_is_one_sequence(predictor):
    result = predictor.predict("Ana sold the boat. " * 40)
    assert len(result["words"]) == 200 and len(result["verbs"]) > 30
    assert all(len(verb["tags"]) == 200 and "B-V" in verb["tags"] for verb in result["verbs"])


def test_given_words_are_kept(predictor):
    words = ["New York", "did n't", " ", "ban", "e-cars."]
    assert predictor.predict_tokenized(words)["words"] == words


def test_nouns_are_predicates_only_when_asked_for(predictor):
    sentence = "They announced the decision."
    assert [verb["verb"] for verb in predictor.predict(sentence)["verbs"]] == ["announced"]
    verbs = SrlPredictor(verbs_only=False).predict(sentence)["verbs"]
    assert [verb["verb"] for verb in verbs] == ["announced", "decision"]


@Language.component("written_frames")
def written_frames(doc):
    for token, tag in zip(doc, ["NN", "VBD", "RP", "VBD", "PRP", "RP"], strict=True):
        token.tag_ = tag
    frames = [
        frame(0, "work.01"),
        frame(1, "shut_down.05", ("ARG1", 0, 1), ("V", 1, 3)),
        frame(3, "give_up.07", ("ARG0", 2, 4), ("ARG1", 4, 5), ("C-V", 5, 6)),
    ]
    write_frames(doc, frames)
    return doc


def test_particles_and_overlaps_from_a_pipeline_with_its_own_tags():
    nlp = spacy.blank("en")
    nlp.add_pipe("written_frames")
    verbs = SrlPredictor(nlp).predict("work shut down gave it up")["verbs"]
    assert [(verb["description"], " ".join(verb["tags"])) for verb in verbs] == [
        ("[ARG1: work] [V: shut down] gave it up", "B-ARG1 B-V I-V O O O"),
        ("work shut down [V: gave] [ARG1: it] [C-V: up]", "O O O B-V B-ARG1 B-C-V"),
    ]


def test_from_path_loads_a_spacy_pipeline(tmp_path):
    nlp = spacy.blank("en")
    nlp.to_disk(tmp_path)
    with pytest.raises(ValueError, match="no role labeler"):
        SrlPredictor.from_path(tmp_path)
    nlp.add_pipe("srl")
    nlp.to_disk(tmp_path)
    loaded = SrlPredictor.from_path(tmp_path, "semantic_role_labeling", cuda_device=-1)
    assert loaded.predict("Ana sold the boat.") == SOLD


def test_from_path_says_what_to_do_about_an_archive(tmp_path):
    (tmp_path / "weights.th").touch()
    for path in ("srl-bert.tar.gz", "hf://name/model", "structured-prediction-srl-bert", tmp_path):
        with pytest.raises(ValueError, match=r"AllenNLP archives.*SrlPredictor\(\) with no path"):
            SrlPredictor.from_path(path)


@pytest.mark.parametrize(
    ("method", "argument", "error", "message"),
    [
        ("predict", None, ValueError, "sentence"),
        ("predict_json", {"text": "Hi"}, ValueError, "sentence"),
        ("predict_batch_json", ["Hi"], ValueError, "sentence"),
        ("predict_tokenized", "Hi there", TypeError, "list of words"),
        ("predict_tokenized", ["Hi", ""], ValueError, "Word 1"),
    ],
)
def test_bad_input(method, argument, error, message):
    with pytest.raises(error, match=message):
        getattr(SrlPredictor(spacy.blank("en")), method)(argument)


def test_make_srl_string():
    tags = ["B-ARG0", "I-ARG0", "B-V", "O"]
    assert (
        SrlPredictor.make_srl_string(["A", "dog", "ran", "."], tags) == "[ARG0: A dog] [V: ran] ."
    )


def test_weights_by_name():
    assert SrlPredictor(weights="fast").predict("Bo left.") == SrlPredictor().predict("Bo left.")
    with pytest.raises(ValueError, match="known names are: accurate, fast"):
        SrlPredictor(weights="best")
