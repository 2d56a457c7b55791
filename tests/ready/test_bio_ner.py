import pickle
import random

import pytest
import spacy
from spacy.tokens import Doc, Span

from scripts.entities.convert_jnlpba import IN_BOTH, is_dev, read_training_file
from scripts.evaluate_bio_ner import gold_tokens, reliability, run, running_text
from spacy_srl_ner.scoring.entities import score_entities

TEXT = "GATA-3 activates the IL-5 promoter in T cells."
FOUND = [("GATA-3", "protein"), ("IL-5 promoter", "DNA"), ("T cells", "cell_type")]
LONGER = (
    "Tumor necrosis factor (TNF) activates NF-κB in Jurkat cells. TNF mRNA was low. "
    "The c-fos and c-jun genes were not induced by interleukin 2."
)


def make(**config):
    nlp = spacy.blank("en")
    nlp.add_pipe("bio_ner", config=config)
    return nlp


@pytest.fixture(scope="module")
def nlp():
    return make()


def listed(spans):
    return [(span.text, span.label_) for span in spans]


def results(doc):
    return [(s.start, s.end, s.label_, s._.confidence) for s in (*doc.spans["bio"], *doc.ents)]


def test_entities_and_nothing_else_are_written(nlp):
    doc = nlp(TEXT)
    assert listed(doc.spans["bio"]) == listed(doc.ents) == FOUND
    assert all(0.5 < span._.confidence <= 1 for span in doc.ents)
    assert list(doc.spans) == ["bio"]
    assert not any(map(doc.has_annotation, ["TAG", "SENT_START"]))
    assert nlp.get_pipe("bio_ner").labels == ("DNA", "RNA", "cell_line", "cell_type", "protein")


@pytest.mark.parametrize(
    "name", ["IFN-γ", "IFN-gamma", "IFN- γ", "IFN‐γ", "IFN‑γ", "IFN–γ", "IL-1β"]
)
def test_greek_letters_and_hyphens(nlp, name):
    assert listed(nlp(f"{name} was secreted.").ents) == [(name, "protein")]


def test_a_name_stops_before_its_verb(nlp):
    assert listed(nlp("GATA-3 activates transcription.").ents) == [("GATA-3", "protein")]


@pytest.mark.parametrize(
    "text",
    [
        "In 41 COPD patients, p=0.003.",
        "My cat had a bad day, so I put the box in the car and drove to New York.",
        "",
        " \n\n ",
        "a" * 8000,
    ],
    ids=lambda text: text[:20],
)
def test_texts_without_entities(nlp, text):
    assert not nlp(text).spans["bio"]


def test_any_text_gives_ordered_spans_that_do_not_overlap(nlp):
    rng = random.Random(0)
    parts = [
        *"()-.,/ \n",
        "\n\n",
        "IL-2",
        " T cells",
        "κ",
        "\u200b",
        "日本",
        "🙂",
        "B.",
        "''",
        " gene",
    ]
    texts = ["".join(rng.choices(parts, k=rng.randint(1, 30))) for _ in range(300)]
    for doc in nlp.pipe([*texts, "ACGT" * 2000], batch_size=7):
        edges = [edge for span in doc.spans["bio"] for edge in (span.start, span.end)]
        assert edges == sorted(edges)
        assert all(0 < span._.confidence <= 1 for span in doc.spans["bio"])


def test_results_do_not_depend_on_the_batch_or_the_process(nlp):
    texts = [LONGER, "", TEXT, "TNF fell."]
    expected = [results(nlp(text)) for text in texts]
    assert list(map(results, nlp.pipe(texts))) == expected
    assert list(map(results, nlp.pipe(texts, n_process=2, batch_size=2))) == expected
    assert list(map(results, pickle.loads(pickle.dumps(nlp)).pipe(texts))) == expected
    with nlp.memory_zone():
        assert list(map(results, nlp.pipe(texts))) == expected


def test_sentence_boundaries_only_limit_the_entities(nlp):
    sentencizer = nlp.create_pipe("sentencizer")
    assert listed(nlp(sentencizer(nlp.make_doc(LONGER))).ents) == listed(nlp(LONGER).ents)
    doc = Doc(nlp.vocab, ["the", "IL-5", "promoter"], sent_starts=[True, False, True])
    assert "IL-5 promoter" not in [span.text for span in nlp(doc).ents]


def test_the_hosts_entities_stay_and_a_second_run_replaces_ours(nlp):
    doc = nlp.make_doc(TEXT)
    doc.ents = [Span(doc, 0, 1, "ORG")]
    assert listed(nlp(nlp(doc)).ents) == [("GATA-3", "ORG"), *FOUND[1:]]
    assert listed(doc.spans["bio"]) == FOUND
    assert listed(make(threshold=1.0).get_pipe("bio_ner")(doc).ents) == [("GATA-3", "ORG")]


def test_it_runs_again_after_a_merge(nlp):
    doc = nlp(TEXT)
    with doc.retokenize() as retokenizer:
        for ent in doc.ents:
            retokenizer.merge(ent)
    assert listed(nlp(doc).spans["bio"]) == listed(doc.ents) == FOUND


def test_options():
    doc = make(spans_key="genes", set_ents=False)(TEXT)
    assert listed(doc.spans["genes"]) == FOUND
    assert not doc.ents
    with pytest.raises(ValueError, match="threshold"):
        make(threshold=40)


def test_a_users_rules_belong_to_one_pipeline_and_are_saved_with_it(nlp, tmp_path):
    own = make()
    rule = {"pattern": "IL-2 receptor expression", "entities": [[0, 13, "protein"]]}
    own.get_pipe("bio_ner").add_rules([rule, {"pattern": "aspirin", "label": "drug"}])
    own.to_disk(tmp_path)
    text = "IL-2 receptor expression fell with aspirin."
    for loaded in (spacy.load(tmp_path), make().from_bytes(own.to_bytes())):
        assert listed(loaded(text).ents) == [("IL-2 receptor", "protein"), ("aspirin", "drug")]
    assert {rule["source"] for rule in nlp.get_pipe("bio_ner").rules} == {"mined"}


def test_the_weights_fit_their_allowance(nlp):
    folder = nlp.get_pipe("bio_ner").bundle.folder
    assert sum(file.stat().st_size for file in folder.rglob("*.npz")) < 21e6


def test_dev_scores(nlp, corpora):
    docs = read_training_file(corpora, nlp.vocab)
    dev = [doc for i, (name, doc) in enumerate(docs.items()) if is_dev(i) and name not in IN_BOTH]
    examples = run(nlp, dev, gold_tokens)
    assert score_entities(examples)["spans_bio_f"] > 0.805
    assert reliability(examples)["error"] < 0.02
    assert score_entities(run(nlp, dev, running_text))["spans_bio_f"] > 0.79
