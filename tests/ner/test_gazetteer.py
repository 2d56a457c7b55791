import json
import pickle
import random

import pytest
import spacy
from spacy.tokens import Doc, Span
from spacy.training import Example
from spacy.util import filter_spans

from spacy_srl_ner.formats.text import FormatError

PATTERNS = [
    {"label": "LOCATION", "pattern": "New York", "confidence": 0.9},
    {"label": "PRODUCT", "pattern": "New York", "confidence": 0.6},
    {"label": "ORG", "pattern": "New York Times"},
    {"label": "PERSON", "pattern": "Zoë O'Neil-Smith, Jr.", "id": "Zoë"},
]
TEXT = "Zoë O'Neil-Smith, Jr. left the New York Times for New York."
FOUND = [
    ("Zoë O'Neil-Smith, Jr.", "PERSON", 1.0),
    ("New York Times", "ORG", 1.0),
    ("New York", "LOCATION", 0.9),
]


def pipeline(patterns=PATTERNS, **config):
    nlp = spacy.blank("en")
    nlp.add_pipe("ne_gazetteer", config=config).add_patterns(patterns)
    return nlp


def found(doc, key="gazetteer"):
    return [(span.text, span.label_, span._.confidence) for span in doc.spans[key]]


def test_the_longest_and_most_confident_entry_wins():
    nlp = pipeline()
    doc = nlp(TEXT)
    assert found(doc) == FOUND
    assert list(doc.ents) == list(doc.spans["gazetteer"])
    assert nlp.get_pipe("ne_gazetteer").labels == ("LOCATION", "ORG", "PERSON", "PRODUCT")
    assert found(nlp("")) == found(nlp("new york")) == []


def test_options():
    doc = pipeline(ignore_case=True, set_ents=False, spans_key="names")("NEW york, ZOË")
    assert found(doc, "names") == [("NEW york", "LOCATION", 0.9)]
    assert not doc.ents


def test_the_hosts_entities_stay():
    nlp = pipeline()
    doc = nlp.make_doc("New York Times and New York")
    doc.ents = [Span(doc, 1, 2, "GPE")]
    assert [(e.text, e.label_) for e in nlp(doc).ents] == [
        ("York", "GPE"),
        ("New York", "LOCATION"),
    ]
    assert len(doc.spans["gazetteer"]) == 2


@pytest.mark.parametrize("seed", range(4))
def test_agrees_with_spacys_ruler(seed):
    rng = random.Random(seed)
    words = ["a", "B", "ORG", "can't", "U.S.", "x-y", "(z)", ":)", "é"]
    phrases = sorted({" ".join(rng.choices(words, k=rng.randint(1, 3))) for _ in range(40)})
    patterns = [{"label": rng.choice("XYZ"), "pattern": phrase} for phrase in phrases]
    nlp = pipeline(patterns)
    nlp.add_pipe("span_ruler").add_patterns(patterns)
    for doc in nlp.pipe(" ".join(rng.choices(words, k=size)) for size in range(30)):
        expected = [(s.start, s.end, s.label_) for s in filter_spans(doc.spans["ruler"])]
        assert [(s.start, s.end, s.label_) for s in doc.spans["gazetteer"]] == expected


def test_a_saved_pipeline_needs_no_file(tmp_path):
    path = tmp_path / "entries.jsonl"
    path.write_text("\r\n\r\n".join(map(json.dumps, PATTERNS)), encoding="utf-16")
    nlp = spacy.blank("en")
    nlp.add_pipe("ne_gazetteer").from_disk(path)
    nlp.to_disk(tmp_path / "model")
    path.unlink()
    assert found(spacy.load(tmp_path / "model")(TEXT)) == FOUND
    assert found(pipeline([]).from_bytes(nlp.to_bytes())(TEXT)) == FOUND
    with pytest.raises(ValueError, match="saved with ignore_case=False"):
        spacy.load(tmp_path / "model", config={"components.ne_gazetteer.ignore_case": True})


def test_pickling_and_memory_zones():
    nlp = pipeline()
    for _ in range(2):
        with nlp.memory_zone():
            assert found(nlp(TEXT)) == FOUND
    assert found(pickle.loads(pickle.dumps(nlp))(TEXT)) == FOUND


def test_entries_stay_out_of_the_vocabulary():
    assert "O'Neil" not in pipeline().vocab.strings


def test_patterns_are_split_by_the_pipelines_tokenizer():
    nlp = spacy.blank("en")
    nlp.tokenizer = lambda text: Doc(nlp.vocab, text.split())
    nlp.add_pipe("ne_gazetteer").add_patterns([{"label": "X", "pattern": "a-b"}])
    assert found(nlp("c a-b")) == [("a-b", "X", 1.0)]


def test_patterns_added_later_match_and_a_bad_batch_adds_none():
    nlp = pipeline()
    nlp(TEXT)
    gazetteer = nlp.get_pipe("ne_gazetteer")
    with pytest.raises(ValueError, match="Pattern 2: 'label'"):
        gazetteer.add_patterns([{"label": "X", "pattern": "New"}, {"pattern": "Old"}])
    gazetteer.add_patterns([{"label": "X", "pattern": "New Delhi"}])
    assert len(gazetteer) == 5
    assert [span.text for span in nlp("New Delhi, New York, New").ents] == ["New Delhi", "New York"]


def test_evaluate():
    nlp = pipeline()
    gold = nlp.make_doc("New York and Rome")
    gold.spans["gazetteer"] = [Span(gold, 0, 2, "LOCATION"), Span(gold, 3, 4, "LOCATION")]
    scores = nlp.evaluate([Example(nlp.make_doc(gold.text), gold)])
    assert (scores["spans_gazetteer_p"], scores["spans_gazetteer_r"]) == (1.0, 0.5)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('{"label": "X", "pattern": [{"LOWER": "a"}]}', "span_ruler"),
        ('{"label": "X", "pattern": " "}', "'pattern' must be a string"),
        ('{"label": "X", "pattern": "a", "confidence": 90}', "from 0 to 1"),
        ('{"label": "X", "pattern": "\\ud800"}', "surrogate"),
        ("a\tX", "one JSON object a line"),
    ],
)
def test_a_bad_line_is_named(tmp_path, line, message):
    (tmp_path / "bad.jsonl").write_text(f"{json.dumps(PATTERNS[0])}\n{line}\n")
    nlp = spacy.blank("en")
    nlp.add_pipe("ne_gazetteer")
    nlp.config["initialize"]["components"]["ne_gazetteer"] = {"path": str(tmp_path / "bad.jsonl")}
    with pytest.raises(FormatError, match=f"line 2: .*{message}"):
        nlp.initialize()


def test_no_entries_is_an_error():
    with pytest.raises(ValueError, match="has no entries"):
        pipeline([])("text")
