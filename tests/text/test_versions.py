"""What the newest reading adds, and that the one before it stays as it was."""

import pickle
import random
import re
from pathlib import Path

import pytest
import spacy

import spacy_srl_ner
from spacy_srl_ner.learning.tokens import NEWEST_READING
from spacy_srl_ner.text.readings import rules_of
from spacy_srl_ner.text.words import Words

from ..conftest import ROOT

BUNDLES = ROOT / "tests" / "stored" / "releases" / "c9fd9af" / "bundles"
TOKENIZERS = ["spacy.Tokenizer.v1", "spacy_srl_ner.Tokenizer.v1", "spacy_srl_ner.Tokenizer.v2"]


@pytest.fixture(scope="module")
def tokenizers():
    configs = ({"nlp": {"tokenizer": {"@tokenizers": name}}} for name in TOKENIZERS)
    return [spacy.blank("en", config=config).tokenizer for config in configs]


def read(doc, reading=3):
    words = Words([doc], reading=reading)
    return " ".join(map(words.text_of, range(len(words))))


@pytest.mark.parametrize(
    "marked",
    [
        *("<span>old park</span>", "<span hidden>old</span> park", "<b>old park"),
        '<span title="a<b" data-x>old park</span>',
        *(
            'old <a href=x download @click="f()">park</a>',
            '<SPAN\nid="a"class="b">old</ span> park',
        ),
        *('<span class=\\"x\\">old park</span>', "<font face=“a b”>old park</font>"),
        *("<label>old <time>park</time>", "<input disabled> old <img src='a' alt> park"),
        *("&lt;span&gt;old&lt;/span&gt; park", "&amp;lt;i&amp;gt;old&amp;lt;/i&amp;gt; park"),
        *("<![CDATA[old park]]>", "<jats:italic>old</jats:italic> park"),
        *("[old park](a)", "[old park]()", "[old park](<a b> 'A title')", "old [park]( /a_(b) )"),
        *("old [park](?a=1 (title))", "[old park][ref-1]", "[old park][]", "[[old park]]"),
        *("[[Parks|old park]]", "old ![a picture](p) park", "[**old** park](a.html)"),
    ],
)
def test_markup_leaves_only_its_text(tokenizers, marked):
    for tokenizer in tokenizers[2:] if "&" in marked else tokenizers[::2]:
        assert read(tokenizer(f"They closed the {marked} today.")) == (
            "They closed the old park today ."
        )


def test_a_link_may_be_defined_below_or_stand_in_brackets():
    clean = rules_of().cleaning
    assert clean("The [Offer] fell.\n\n[offer]: a.html 'Title'").text.strip() == "The Offer fell."
    assert clean("It fell [see the [offer](a.html)].").text == "It fell [see the offer]."


@pytest.mark.parametrize(
    "text",
    [
        *("a <b and c> d", "type <address> here", "x <y> z", "The &lt;span&gt; element"),
        *("[Ca2+](i) rose", "[3H](+)-pentazocine", "[ATP][Mg2+] fell", "He [the mayor] left"),
        *("pre- and post-war", "in- or outpatients", "ten- or twenty-fold", "Cre- littermates"),
        *("low- as well as high-dose", "one thing- they left", "24- 32 months", "a - b", "¬ p"),
    ],
)
def test_what_only_looks_like_debris_stays(text):
    assert rules_of().cleaning(text).text == text.replace("&lt;", "<").replace("&gt;", ">")


@pytest.mark.parametrize("gap", [" ", "  ", "\n", " \r\n"])
@pytest.mark.parametrize(
    ("broken", "whole"),
    [
        *[("ap-|proved", "approved"), ("Gov-|ernment", "Government"), ("in-|crease", "increase")],
        *[("inhibit-|or", "inhibitor"), ("zanu-|brutinib", "zanubrutinib"), ("IL-|2", "IL-2")],
        *[("life-|time", "lifetime"), ("long-|term", "long-term"), ("ap‐|proved", "approved")],
        *[("ap\u00ad|proved", "approved"), ("ap¬|proved", "approved"), ("anti-|Xa", "anti-Xa")],
    ],
)
def test_a_broken_word_is_mended(broken, gap, whole):
    assert rules_of().cleaning(f"The {broken.replace('|', gap)} one").text == f"The {whole} one"


def test_two_words_keep_their_hyphen_at_a_lines_end():
    assert rules_of().cleaning("a tax-\nexempt body").text == "a tax-exempt body"


def test_each_reading_has_its_own_words_for_one_doc(tokenizers):
    for tokenizer in tokenizers:
        for order in ([1, 2, 3, 2], [3, 2, 1, 3]):
            doc = tokenizer("They ap- proved <i>it</i>")
            found = {reading: read(doc, reading).replace(" -", "-") for reading in order}
            assert (found[2], found[3]) == ("They ap- proved it", "They approved it")
            assert "<" in found[1]


def test_each_tokenizer_keeps_its_cuts_also_in_another_process(tokenizers):
    for each in (tokenizers, pickle.loads(pickle.dumps(tokenizers))):
        old, new = ([token.text for token in t("[old park](a)")] for t in each[1:])
        assert (old, new) == (["[", "old", "park](a", ")"], ["[", "old", "park", "](a)"])


@pytest.mark.parametrize(
    ("pipes", "version"),
    [
        (["srl"], "v2"),
        ([f"bio_ner:{BUNDLES}/drugs"], "v1"),
        (["srl", f"bio_ner:{BUNDLES}/drugs"], "v1"),
    ],
)
def test_a_users_weights_keep_their_reading_and_tokenizer(pipes, version):
    nlp = spacy_srl_ner.load(*pipes)
    assert nlp.config["nlp"]["tokenizer"]["@tokenizers"] == f"spacy_srl_ner.Tokenizer.{version}"
    assert version == "v2" or nlp.get_pipe("bio_ner").bundle.reading == 2


@pytest.mark.parametrize("pipe", ["srl", "bio_ner", "bio_ner:pubmed"])
def test_our_weights_have_the_newest_reading(pipe):
    ((_, component),) = spacy_srl_ner.load(pipe).pipeline
    bundle = component.bundle
    assert {bundle.part(name).reading for name in bundle.manifest.parts} == {NEWEST_READING}


def test_debris_does_not_reach_a_statements_terms():
    text = "They closed the old <span>park</span>. The board ap- proved the [new plan](a.html)."
    rows = spacy_srl_ner.statement_rows(spacy_srl_ner.load("srl")(text))
    found = [(row["agent_term"], row["sense"], row["patient_term"]) for row in rows]
    assert found == [("they", "close.01", "old park"), ("board", "approve.01", "new plan")]


def test_words_of_unseen_abstracts_are_mended(corpora):
    text = Path(corpora, "biomedical/biored/Dev.PubTator").read_text()
    words = re.findall(r"(?<= )[a-z]{6,}(?= )", " ".join(re.findall(r"\|a\|.*", text)))
    rng, clean = random.Random(0), rules_of().cleaning
    cuts = [(word, rng.randrange(2, len(word) - 2)) for word in words]
    mended = [clean(f"{word[:cut]}- {word[cut:]}").text == word for word, cut in cuts]
    assert sum(mended) > 0.99 * len(mended)
