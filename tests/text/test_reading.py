import random

import pytest
import spacy

import spacy_srl_ner
from scripts.roles.convert_demo import read_sample
from scripts.text.alterations import ALTERATIONS, is_usable, share_changed
from scripts.text.spacing import natural_text
from spacy_srl_ner.ner.pieces import Pieces
from spacy_srl_ner.syntax.words import Sentences
from spacy_srl_ner.text.cleaning import Cleaning
from spacy_srl_ner.text.words import Words

from ..conftest import ROOT

SCRAPS = [
    *("<i>", "</i>", "<p>", "**", "_", "&amp;", "&lt;", "[3]", "[a](http://b.c)", "-\n", "\n"),
    *("\n\n", "• ", "1. ", "# ", "|", "\u00ad", "\ufeff", "\u00a0", "ﬁ", "🙂", "#tag", "@bo"),
    *(" ", " ", " ", "Ana ", "sold ", "the ", "boat", "re-", "ap- ", "IL-2", ".", ",", "(Fig. 2B)"),
    *("et al.", "(", ")", "-/-", "<span hidden>", "[[", "]]", "[a]: b.c", "¬ ", "proved", "(AB)"),
]


@pytest.fixture(scope="module")
def nlp():
    return spacy_srl_ner.load("srl")


@pytest.fixture(scope="module")
def plain():
    nlp = spacy.blank("en")
    nlp.add_pipe("srl")
    return nlp


@pytest.fixture(scope="module")
def terms():
    return spacy_srl_ner.load("bio_ner")


def roles(doc, sense):
    frame = next(frame for frame in doc._.frames if frame.sense.startswith(sense))
    return {argument.role: argument.span.text for argument in frame.arguments}


def words(doc):
    tokens = Sentences([doc])
    return [tokens.text_of(i) for i in range(len(tokens))]


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.parametrize("name", ALTERATIONS)
def test_debris_changes_hardly_any_frame(nlp, name, seed):
    sample = read_sample(ROOT / "assets" / "demo.jsonl")
    texts = list(filter(is_usable, (natural_text(sentence.words) for sentence in sample)))
    assert len(texts) > 50
    assert share_changed(nlp, texts, ALTERATIONS[name], seed) <= 0.02


@pytest.mark.parametrize(
    ("text", "sense", "expected"),
    [
        ("Okafor et al. (2021) measured the flow.", "measure", {"ARG1": "the flow"}),
        ("A crowd of approx. 90 people saw it.", "see", {"ARG0": "A crowd of approx. 90 people"}),
        ("1. Remove the lid\n2. Wash the filter", "remove", {"ARG1": "the lid"}),
        ("Methods\nNurses collected the samples.", "collect", {"ARG0": "Nurses"}),
        ("TGF-1 down-regulates CD36.", "downregulate.01", {"ARG0": "TGF-1", "ARG1": "CD36"}),
        ("MERS-CoV-1 infects camels.", "infect", {"ARG0": "MERS-CoV-1"}),
        ("They conﬁrmed the date.", "confirm.01", {"ARG1": "the date"}),
        ("The judge fined the driver.", "fine.01", {"ARG0": "The judge"}),
        ("Hill &amp; Daughters bought the mill.", "buy", {"ARG0": "Hill &amp; Daughters"}),
        ("Tar causes disease.14 Rest lowers stress.", "cause", {"ARG1": "disease"}),
        ("Tar causes disease.14 Doctors know the risk.", "know", {"ARG0": "Doctors"}),
        ("Tar causes disease.3,4 Doctors know the risk.", "know", {"ARG0": "Doctors"}),
        ("We opened the bridge https://example.org/a #news 🎉", "open", {"ARG1": "the bridge"}),
        ("@townhall banned the cars", "ban", {"ARG0": "@townhall"}),
        ("• Ana sold the boat.", "sell", {"ARG0": "Ana"}),
    ],
)
def test_kinds_of_real_text(nlp, text, sense, expected):
    assert expected.items() <= roles(nlp(text), sense).items()


def test_an_author_stays_in_the_sentence(nlp, plain):
    for pipeline in (nlp, plain):
        doc = pipeline("Okafor et al. (2021) measured the flow.")
        assert roles(doc, "measure")["ARG0"].startswith("Okafor et al.")


def test_the_other_parts_of_a_verb_are_its_particles(nlp, plain):
    for pipeline in (nlp, plain):
        doc = pipeline("The club re-elected the coach and co-wrote the rules.")
        first = doc._.frames[0]
        assert (first.predicate.text, [t.text for t in first.particles]) == ("elected", ["re", "-"])
        assert first.get("ARG1").span.text == "the coach"


@pytest.mark.parametrize("text", ["x < 5 and y > 3", "2*3*4", "a_b and c_d", "AT&T", "see [3] for"])
def test_what_only_looks_like_markup_stays(nlp, text):
    assert "".join(words(nlp.make_doc(text))) == text.replace(" ", "")


def test_any_text_keeps_its_characters_and_no_argument_ends_in_debris(nlp, plain, terms):
    rng = random.Random(0)
    texts = ["".join(rng.choices(SCRAPS, k=rng.randint(1, 25))) for _ in range(400)]
    for pipeline in (nlp, plain):
        for text, doc in zip(texts, pipeline.pipe(texts), strict=True):
            assert doc.text == text
            is_debris = Sentences([doc], reading=nlp.get_pipe("srl").bundle.reading).is_debris
            for span in (a.span for frame in doc._.frames for a in frame.arguments):
                assert not (is_debris[span.start] or is_debris[span.end - 1]), text
    assert [doc.text for doc in terms.pipe(texts)] == texts


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("It binds cyclin E. The rest do not.", ["E", "."]),
        ("CD4+/CD8+ cells", ["CD4+", "/", "CD8"]),
        ("Apoe(-/-) mice", ["Apoe", "(", "-/-", ")"]),
        ("(LPS)-induced", ["LPS", ")", "-", "induced"]),
        ("a <b>bold</b> word", ["<b>", "bold", "</b>"]),
    ],
)
def test_tokens(nlp, text, expected):
    assert f" {' '.join(expected)} " in f" {' '.join(t.text for t in nlp.make_doc(text))} "


def test_the_tokenizer_is_saved_with_the_pipeline(nlp, tmp_path):
    nlp.to_disk(tmp_path)
    text = "**Ana** sold it.[2] See Fig. 3."
    assert [t.text for t in spacy.load(tmp_path)(text)] == [t.text for t in nlp(text)]


def test_entities_in_markup_and_lists(terms):
    assert [e.text for e in terms("<i>IL-2</i> and <i>IL-4</i> were secreted.").ents] == [
        "IL-2",
        "IL-4",
    ]
    assert not any(e.text.startswith("/") for e in terms("The JAK1/STAT1 pathway was active.").ents)


@pytest.mark.parametrize(
    "text",
    [
        "Binding is shown in Fig. 4C and Table S2.",
        "The trial NCT07654321 enrolled them.",
        "As Grb et al. showed, binding fell (Tak and Lck, 2004).",
    ],
)
def test_references_are_no_entities(terms, text):
    assert not terms(text).ents


def test_entities_outlive_their_doc_and_a_merge(terms):
    text = "The IL-5 promoter binds GATA-3 in T cells."
    expected = [span.text for span in terms(text)._.entities]
    doc = terms.create_pipe("merge_entities")(terms(text))
    assert [span.text for span in doc._.entities] == expected != []
    assert all(len(span) == 1 for span in doc._.entities)


def test_overwrite_ents():
    nlp = spacy.blank("en")
    nlp.add_pipe("entity_ruler").add_patterns([{"label": "ORG", "pattern": "GATA-3"}])
    nlp.add_pipe("bio_ner", config={"overwrite_ents": True})
    assert nlp("GATA-3 activates transcription.").ents[0].label_ == "protein"


def test_a_text_is_cleaned_once_for_all_components(monkeypatch):
    text = "<b>Aspirin</b> in-\nhibits IL-2 [3].\n\n- It re**duces** pain."
    nlp, cleaned, clean = spacy_srl_ner.load(), [], Cleaning.__call__
    docs = list(map(nlp.make_doc, ["A <i>first</i> text.", text]))
    monkeypatch.setattr(Cleaning, "__call__", lambda *a: cleaned.append(a[1]) or clean(*a))
    _, doc = docs
    Words(docs), Pieces(docs), Words(docs)
    assert not cleaned
    first, again = (Words([each]).to_docs()[0].text for each in (doc.copy(), doc))
    assert cleaned == [text] and first == again
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[-3:-1])
    Words([doc])
    assert cleaned == [text, text]
