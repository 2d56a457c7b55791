import json
from pathlib import Path

import pytest
import spacy

from spacy_srl_ner.display import server
from spacy_srl_ner.formats.corpora.corpus import Corpus

# The toy labeler gets all of the first sentence right, and takes "on Monday" into the ARG1.
GOLD = """\
Ana NNP (S(NP*) (PER*) - - (A0*)
sold VBD (VP* * 01 sell (V*)
the DT (NP* * - - (A1*
boat NN *)) * - - *)
. . *) * - - *

Bo NNP (S(NP*) (PER*) - - (A0*)
sold VBD (VP* * 01 sell (V*)
it PRP (NP*) * - - (A1*)
on IN (PP* * - - (AM-TMP*
Monday NNP (NP*))) * - - *)
. . *) * - - *
"""


@pytest.fixture
def gold(tmp_path):
    (tmp_path / "gold.conll").write_text(GOLD)
    return "gold.conll"


def scores(run, *arguments):
    table = run("evaluate", *arguments, "-o", "scores.json").stdout
    return table, json.loads(Path("scores.json").read_text())


def test_a_converted_corpus_is_ready_for_training(run, gold):
    run("convert", gold, "-o", "data/train.spacy", "--sentences", 1)
    examples = Corpus("data/train.spacy", gold="frames")(spacy.blank("en"))
    roles = [[a.role for a in example.reference._.frames[0].arguments] for example in examples]
    assert roles == [["ARG0", "ARG1"], ["ARG0", "ARG1", "ARGM-TMP"]]


def test_a_chain_of_conversions_keeps_the_corpus(run, gold):
    run("convert", gold, "-o", "a.conll2012")
    run("convert", "a.conll2012", "-o", "b.spacy")
    assert run("convert", "b.spacy", "--to", "conll2005").stdout.split() == GOLD.split()
    piped = run("convert", "-", "--from", "conll2005", "--to", "bioes", stdin=GOLD)
    assert "Ana\tNNP\tS-PER" in piped.stdout


def test_a_bad_sentence_gets_one_message_and_the_others_are_converted(run):
    Path("bad.conll").write_text(GOLD.replace("(A0*)", "(A0(A1*))", 1))
    result = run("convert", "bad.conll", "--to", "conll2012", status=1)
    [message] = result.stderr.splitlines()
    assert "bad.conll, line 1: '(A0(A1*))' nests" in message
    assert "Monday" in result.stdout and "boat" not in result.stdout


def test_a_broken_docbin_is_named(run):
    Path("a.spacy").write_bytes(b"not a DocBin")
    assert (
        "a.spacy: this is not a DocBin" in run("convert", "a.spacy", "--to", "up", status=1).stderr
    )


def test_evaluate_scores_only_what_the_gold_supports(run, gold, model):
    table, found = scores(run, gold, "-m", model, "--per-label")
    assert (found["srl_span_p"], found["srl_span_r"]) == pytest.approx((3 / 4, 3 / 5))
    assert found["spans_bio_r"] == pytest.approx(1 / 2) and "srl_head_f" not in found
    assert "75.00   60.00   66.67" in table and "ARGM-TMP" in table
    run("convert", gold, "-o", "heads.conll2009")
    _, found = scores(run, "heads.conll2009", "-m", model)
    assert "srl_head_f" in found and "srl_span_f" not in found


def test_saved_predictions_score_the_same_however_they_are_divided(run, gold, model):
    _, direct = scores(run, gold, "-m", model, "--save-predictions", "out.spacy")
    run("convert", gold, "-o", "split.spacy", "--sentences", 1)
    assert scores(run, "split.spacy", "--predicted", "out.spacy")[1] == direct


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GOLD.replace("Bo", "Al"), "differ in text"),
        (GOLD.split("\n\n")[0], "predictions end too soon"),
    ],
    ids=["changed", "short"],
)
def test_predictions_of_another_text_are_refused(run, gold, text, message):
    Path("out.conll").write_text(text)
    assert message in run("evaluate", gold, "--predicted", "out.conll", status=1).stderr


def test_the_bundled_labeler_takes_given_predicates(run, gold):
    Path(gold).write_text(GOLD + "\nThey PRP * - -\nleft VBD * - -\n")
    assert scores(run, gold, "--given", "sents,predicates")[1]["srl_predicate_f"] == 1


def test_serve_shows_texts_corpora_and_errors(run, gold, model, monkeypatch):
    pages = []

    def open_server(page, host, port, _):
        pages.append(page)
        raise OSError(f"stopped before {host}:{port}")

    monkeypatch.setattr(server, "open_server", open_server)
    for arguments in (["-t", "Cy sold a car."], [gold], [gold, "--errors-only"]):
        assert "127.0.0.1:5000" in run("serve", "-m", model, *arguments, status=1).stderr
    text, corpus, errors = (page.partition("<body>")[2] for page in pages)
    assert "sell.01" in text and "Cy" in text
    assert "ARGM-TMP" in corpus and "boat" in corpus
    assert "Monday" in errors and "boat" not in errors
