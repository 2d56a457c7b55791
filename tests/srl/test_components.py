from dataclasses import replace

import pytest
import spacy
import srsly
from spacy.tokens import Doc, Span
from spacy.training import Example

from spacy_srl_ner import set_predicates
from spacy_srl_ner.annotations.storage import ArgumentData, FrameData, write_frames
from spacy_srl_ner.formats.corpora.corpus import input_doc
from spacy_srl_ner.formats.corpora.sentence import to_doc
from spacy_srl_ner.srl.joint.pipe import FACTORS

from ..training import assert_survives_saving, examples_of, table, trained

SYNTAX = ["tags", "parse"]
GIVEN = [*SYNTAX, "predicates"]


def joint(**options):
    return {"joint_srl": {"model": table(20), **options}}


def roleset(aliases, numbers):
    return {"aliases": aliases, "roles": {number: {"function": ""} for number in numbers}}


@pytest.fixture(scope="module")
def nlp(sample_sentences, tmp_path_factory):
    path = tmp_path_factory.mktemp("inventory") / "rolesets.json"
    rolesets = {
        "glorp.02": roleset([["glorp", "v"], ["glorpage", "n"]], "01"),
        "snerk.01": roleset([["snerk", "v"]], "1"),
        "vlim_up.03": roleset([["vlim_up", "v"]], "01"),
    }
    srsly.write_json(path, {"format": 1, "rolesets": rolesets})
    components = {"predicate_identifier": {}, **joint()}
    initialize = {name: {"rolesets": str(path)} for name in components}
    return trained(components, sample_sentences, SYNTAX, initialize=initialize)


def clause(vocab, verb, last="."):
    return Doc(
        vocab,
        ["Sailors", verb, "boxes", last],
        tags=["NNS", "VBD", "NNS", "RP"],
        pos=["NOUN", "VERB", "NOUN", "ADP"],
        lemmas=["sailor", verb, "box", last],
        heads=[1, 1, 1, 1],
        deps=["nsubj", "ROOT", "obj", "compound:prt"],
    )


def label(nlp, doc):
    set_predicates(doc, [1])
    return nlp.get_pipe("joint_srl")(doc)._.frames[0]


def test_train_calibrate_save_load(nlp, sample_sentences, tmp_path):
    examples = examples_of(nlp, sample_sentences, SYNTAX)
    for _, component in nlp.pipeline:
        component.calibrate(examples)
    scores = nlp.evaluate(examples)
    assert min(scores[k] for k in ("srl_predicate_f", "srl_span_f", "srl_sense_acc")) > 0.97
    assert_survives_saving(nlp, sample_sentences, SYNTAX, tmp_path)


@pytest.mark.parametrize(
    ("verb", "last", "sense"),
    [
        ("glorp", ".", "glorp.02"),
        ("glorpage", ".", "glorp.02"),
        ("vlim", "up", "vlim_up.03"),
        ("vlim", ".", "vlim.01"),
        ("Zonk", ".", "zonk.01"),
    ],
)
def test_senses_of_words_unseen_in_training(nlp, verb, last, sense):
    frame = label(nlp, clause(nlp.vocab, verb, last))
    assert frame.sense == sense
    assert frame.get("ARG1").span.text == "boxes"


def test_only_the_rolesets_own_numbers_are_given(nlp):
    assert label(nlp, clause(nlp.vocab, "glorp")).get("ARG0").span.text == "Sailors"
    assert label(nlp, clause(nlp.vocab, "snerk")).get("ARG0") is None


@pytest.mark.parametrize("off", FACTORS)
def test_each_factor_can_be_switched_off(sample_sentences, off):
    factors = [factor for factor in FACTORS if factor != off]
    nlp = trained(joint(factors=factors), sample_sentences[:30], GIVEN)
    assert len(nlp.get_pipe("joint_srl").templates[off]) == 0
    assert nlp.evaluate(examples_of(nlp, sample_sentences[:30], GIVEN))["srl_span_f"] > 0.9


@pytest.mark.parametrize("source", ["ents", "names"])
def test_entities_decide_what_nothing_else_can(source):
    nlp = spacy.blank("en")
    nlp.add_pipe("joint_srl", config=joint(entities=source)["joint_srl"])

    def example(entity, role):
        gold = clause(nlp.vocab, "reach")
        spans = [Span(gold, 2, 3, entity)] if entity else []
        if source == "ents":
            gold.ents = spans
        elif spans:
            gold.spans[source] = spans
        write_frames(gold, [FrameData(1, "reach.01", [ArgumentData(role, 2, 3, 2)])])
        return Example(input_doc(gold, [*GIVEN, "ents", "spans"]), gold)

    examples = [example("DATE", "ARGM-TMP"), example("GPE", "ARGM-LOC"), example(None, "ARG1")]
    nlp.initialize(lambda: examples)
    for _ in range(200):
        nlp.update(examples)
    assert nlp.evaluate([*examples, example("UNSEEN", "ARG1")])["srl_span_f"] == 1


def test_what_is_missing_is_named(nlp, sample_sentences):
    with pytest.raises(ValueError, match="needs tags .* lemmas .* dependency parse"):
        nlp("She paid.")
    with pytest.raises(ValueError, match="needs predicates .*predicate_identifier"):
        nlp.get_pipe("joint_srl")(input_doc(to_doc(nlp.vocab, sample_sentences[:1]), SYNTAX))
    bare = [replace(sentence, frames=[]) for sentence in sample_sentences[:4]]
    for components in (joint(), {"predicate_identifier": {}}):
        with pytest.raises(ValueError, match="found no gold frames"):
            trained(components, bare, SYNTAX)


@pytest.mark.parametrize("options", [{"factors": ["globl"]}, {"pruning": 4}, {"beam_size": 0}])
def test_bad_options_are_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        spacy.blank("en").add_pipe("joint_srl", config=options)


def test_empty_docs_neither_teach_nor_fail(nlp):
    assert [doc._.frames for doc in nlp.pipe(["", " "])] == [[], []]
    losses = nlp.update([Example(nlp.make_doc(""), nlp.make_doc(""))])
    assert losses == {"predicate_identifier": 0, "joint_srl": 0}
