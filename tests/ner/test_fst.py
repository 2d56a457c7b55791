import json
import random

import numpy as np
import pytest
import spacy
from spacy.tokens import Span

from spacy_srl_ner.formats.text import FormatError
from spacy_srl_ner.kernels.decoders.transducer import PASS, transduce
from spacy_srl_ner.ner.corrections.rules import compile_patterns

from .corpus import SENTENCES, examples, listed

RULE = {"pattern": "IL-2 receptor expression", "entities": [[0, 13, "protein"]]}


def leftmost_longest(patterns, symbols):
    found = []
    while len(found) < len(symbols):
        rest = symbols[len(found) :]
        fits = [(len(p), i) for i, p in enumerate(patterns) if rest[: len(p)] == p]
        length, rule = max(fits, default=(1, PASS))
        found += [rule] + [PASS] * (length - 1)
    return found


def test_the_transducer_agrees_with_trying_every_rule_everywhere():
    rng = random.Random(0)
    for _ in range(500):
        patterns = [rng.choices(range(3), k=rng.randint(1, 6)) for _ in range(rng.randint(0, 7))]
        first, second = (rng.choices(range(3), k=rng.randint(0, 25)) for _ in range(2))
        symbols, starts = (
            np.array(first + second, np.uint32),
            np.cumsum([0, len(first), len(second)]),
        )
        expected = leftmost_longest(patterns, first) + leftmost_longest(patterns, second)
        assert transduce(compile_patterns(patterns), symbols, starts).tolist() == expected


def with_fst(sentences=None, rules=()):
    nlp = spacy.blank("en")
    fst = nlp.add_pipe("term_fst")
    fst.add_rules(rules)
    if sentences:
        nlp.initialize(lambda: examples(nlp, sentences))
    return nlp, fst


def corrected(nlp, text, *found):
    doc = nlp.make_doc(text)
    doc.spans["bio"] = [doc.char_span(text.index(t), text.index(t) + len(t), "DNA") for t in found]
    return listed(nlp(doc).spans["bio"])


def test_a_nested_term_becomes_a_rule():
    nlp, fst = with_fst(SENTENCES)
    expected = {"pattern": "Zor-1 receptor expression", "entities": [[0, 14, "protein"]]}
    assert fst.rules == [{**expected, "source": "mined"}]
    text = "Low Zor‐1 receptor expression"
    assert corrected(nlp, text, text[4:]) == [("Zor‐1 receptor", "protein")]
    assert corrected(nlp, text, "Low Zor‐1") == [("Low Zor‐1", "DNA")]
    assert corrected(nlp, "Zor-1 receptor levels", "Zor-1") == [("Zor-1", "DNA")]


def test_rules_that_are_rare_or_in_conflict_with_the_data_are_removed():
    assert not with_fst(SENTENCES[:-1])[1].rules
    assert not with_fst([*SENTENCES, "[ Zor-1 |protein receptor expression"])[1].rules


def test_a_users_rules_have_the_last_word_and_are_saved(tmp_path):
    rules = [
        RULE,
        {"pattern": "Zor-1 receptor", "label": "drug"},
        {"pattern": "WAS", "entities": []},
    ]
    (tmp_path / "rules.jsonl").write_text("\r\n\r\n".join(map(json.dumps, rules)), "utf-16")
    with_fst(SENTENCES, tmp_path / "rules.jsonl")[0].to_disk(tmp_path / "model")
    nlp = spacy.load(tmp_path / "model")
    text = "Low IL-2 receptor expression"
    assert corrected(nlp, text, text) == [("IL-2 receptor", "protein")]
    assert nlp(text).ents[0]._.confidence == 1
    assert corrected(nlp, "Zor-1 receptor expression") == [("Zor-1 receptor", "drug")]
    assert corrected(nlp, "WAS was", "WAS", "was") == [("was", "DNA")]


def test_a_rule_keeps_to_tokens_and_sentences():
    nlp, _ = with_fst(
        rules=[{"pattern": "IL-2", "label": "protein"}, {"pattern": "a b", "label": "x"}]
    )
    assert corrected(nlp, "IL-2.5 and IL-2") == [("IL-2", "protein")]
    doc = nlp.make_doc("a b")
    doc[1].is_sent_start = True
    assert not nlp(doc).ents


def test_nested_spans_of_the_group_are_kept():
    nlp, _ = with_fst(rules=[RULE])
    doc = nlp.make_doc("mab gene")
    doc.spans["bio"] = [Span(doc, 0, 1, "protein"), Span(doc, 0, 2, "DNA")]
    assert listed(nlp(doc).spans["bio"]) == [("mab", "protein"), ("mab gene", "DNA")]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("{oops", "not JSON"),
        ("[1]", "an object"),
        ('{"pattern": " ", "label": "x"}', "empty"),
        ('{"pattern": "a"}', "either"),
        ('{"pattern": "a", "entities": [[0, "1", "x"]]}', "start, end, label"),
        ('{"pattern": "a", "entities": [[0, 9, "x"]]}', "outside"),
        ('{"pattern": "gene", "entities": [[0, 2, "x"]]}', "whole words"),
    ],
)
def test_a_malformed_rule_is_named_and_nothing_is_added(tmp_path, line, cause):
    (tmp_path / "rules.jsonl").write_text(f"{json.dumps(RULE)}\n{line}\n")
    _, fst = with_fst()
    with pytest.raises(FormatError, match=f"rules.jsonl, line 2: .*{cause}"):
        fst.add_rules(tmp_path / "rules.jsonl")
    assert not fst.rules
