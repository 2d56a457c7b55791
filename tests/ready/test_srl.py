import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import pytest
import spacy
from spacy.tokens import Doc

from spacy_srl_ner import set_predicates
from spacy_srl_ner.annotations.storage import read_frames
from spacy_srl_ner.learning.tokens import MAX_SENTENCE_LENGTH

SALE = {"ARG0": "Ana", "ARG1": "the boat", "ARGM-TMP": "on Monday"}
CASES = [
    ("Ana sold the boat on Monday.", "sell.01", SALE),
    ("The soup is cold.", "be.01", {"ARG1": "The soup", "ARG2": "cold"}),
    ("Mia got a parcel.", "get.01", {"ARG0": "Mia", "ARG1": "a parcel"}),
    ("Lena could swim.", "swim.01", {"ARG0": "Lena", "ARGM-MOD": "could"}),
    (
        "Kai put the jar on the shelf on Monday.",
        "put.01",
        {"ARG0": "Kai", "ARG1": "the jar", "ARG2": "on the shelf", "ARGM-TMP": "on Monday"},
    ),
    ("The car was stolen by a thief.", "steal.01", {"ARG1": "The car", "ARG0": "by a thief"}),
    ("She picked up the phone.", "pick_up.04", {"ARG0": "She", "ARG1": "the phone"}),
]
TEXTS = [text for text, _, _ in CASES]
LAYERS = ["TAG", "POS", "LEMMA", "HEAD", "DEP", "ENT_IOB", "ENT_TYPE", "SENT_START"]


def pipeline(base=None, **config):
    nlp = spacy.load(base) if base else spacy.blank("en")
    nlp.add_pipe("srl", config=config)
    return nlp


@pytest.fixture(scope="module")
def nlp():
    return pipeline()


@pytest.fixture(scope="module")
def hosted(host):
    return pipeline(host)


@pytest.fixture(scope="module")
def on_host(host):
    return pipeline(host, syntax="host")


def roles(frame):
    return {a.role: " ".join(a.span.text.split()) for a in frame.arguments}


def summary(doc):
    return [(frame.sense, frame.score, roles(frame)) for frame in doc._.frames]


@pytest.mark.parametrize(("text", "sense", "expected"), CASES)
@pytest.mark.parametrize("which", ["nlp", "hosted", "on_host"])
def test_plain_sentences(request, which, text, sense, expected):
    frame = next(f for f in request.getfixturevalue(which)(text)._.frames if not f.is_auxiliary)
    assert (frame.sense, roles(frame)) == (sense, expected)
    assert 0 < frame.score <= 1
    assert all(0 < a.score <= 1 and a.head in a.span for a in frame.arguments)


def test_texts_without_predicates_in_a_batch(nlp):
    docs = nlp.pipe([TEXTS[0], "Blue skies.", "", " ", TEXTS[2]])
    assert [len(doc._.frames) for doc in docs] == [1, 0, 0, 0, 1]
    assert nlp("")._.frames == nlp(" ")._.frames == []


def test_white_space_changes_nothing(nlp):
    assert summary(nlp(" Ana  sold\nthe boat\r\non  Monday.\n")) == summary(nlp(TEXTS[0]))


def test_the_same_alone_in_a_batch_in_a_text_twice_and_after_loading(nlp, tmp_path):
    alone = [nlp(text) for text in TEXTS]
    expected = [read_frames(doc) for doc in alone]
    nlp.to_disk(tmp_path)
    assert [read_frames(doc) for doc in spacy.load(tmp_path).pipe(TEXTS * 20)] == expected * 20
    assert summary(nlp(" ".join(TEXTS))) == [frame for doc in alone for frame in summary(doc)]
    assert [read_frames(nlp(doc)) for doc in alone] == expected


@pytest.mark.parametrize("which", ["nlp", "hosted", "on_host"])
def test_a_long_doc_gets_the_frames_of_its_sentences(request, which):
    pipeline = request.getfixturevalue(which)
    docs = list(pipeline.pipe([*TEXTS, "Kai florped\n the jar."]))
    expected = [frame for doc in docs for frame in summary(doc)] * 100
    long = Doc.from_docs(docs * 100, exclude=["user_data"])
    assert summary(pipeline.get_pipe("srl")(long)) == expected
    config = {"predicates": "given", "syntax": pipeline.get_pipe("srl").syntax}
    given = spacy.blank("en").add_pipe("srl", config=config)
    assert summary(given(long)) == expected


def test_threads_share_a_pipeline(nlp):
    texts = [f"{text} Zorb{i} agreed." for i, text in enumerate(TEXTS * 30)]
    docs, srl = list(map(nlp.make_doc, texts)), nlp.get_pipe("srl")
    with ThreadPoolExecutor(4) as pool:
        together = list(map(summary, pool.map(srl, docs)))
    assert together == list(map(summary, nlp.pipe(texts)))


def test_text_without_punctuation_is_cut_and_arguments_never_overlap(nlp):
    doc = nlp("the cook said that she gave the old man a loaf and " * 250)
    assert max(map(len, doc.sents)) <= MAX_SENTENCE_LENGTH
    assert len(doc._.frames) >= 450
    for frame in doc._.frames:
        spans = [argument.span for argument in frame.arguments]
        assert all(left.end <= right.start for left, right in pairwise(spans))
        assert not any(frame.predicate in span for span in spans)


def test_given_sentences_are_kept_and_nothing_else_is_written(nlp):
    words, starts = ["Ana", "sold", "the", "boat"], [True, False, True, False]
    doc = nlp(Doc(nlp.vocab, words, sent_starts=starts))
    assert [token.is_sent_start for token in doc] == starts
    assert all(argument.span.end <= 2 for argument in doc[1]._.frame.arguments)
    assert not any(map(doc.has_annotation, LAYERS[:-1])) and not doc.tensor.size


def test_given_predicates():
    nlp = pipeline(predicates="given")
    doc = nlp.make_doc("Ana sold the boat and Kai florped the jar.")
    set_predicates(doc, [6])
    (frame,) = nlp(doc)._.frames
    assert (frame.sense, roles(frame)) == ("florp.01", {"ARG0": "Kai", "ARG1": "the jar"})


@pytest.mark.parametrize("syntax", ["own", "host"])
def test_verbs_only(host, syntax):
    text = "The sale of the boat has pleased Ana."
    found = [pipeline(host, syntax=syntax, verbs_only=only)(text) for only in (False, True)]
    assert [frame.predicate.text for frame in found[0]._.frames] == ["sale", "has", "pleased"]
    assert summary(found[1]) == summary(found[0])[1:]


def test_auto_has_our_frames_with_the_hosts_heads_and_leaves_its_parse_alone(hosted):
    texts = [*TEXTS, "Dogs bark.", "\n Ana  sold\nthe boat.\n\n", "", " "]
    bare = list(hosted.pipe(texts, disable=["srl"]))
    layers = [doc.to_array(LAYERS).tolist() for doc in bare]
    results = {}
    for syntax in ("host", "own"):
        srl = spacy.blank("en").add_pipe("srl", config={"syntax": syntax})
        results[syntax] = [summary(doc) for doc in srl.pipe(bare)]
        assert [doc.to_array(LAYERS).tolist() for doc in bare] == layers
    assert [summary(doc) for doc in hosted.pipe(texts)] == results["own"] != results["host"]
    heads = {a.role: a.head.text for a in hosted(TEXTS[0])._.frames[0].arguments}
    assert heads == {"ARG0": "Ana", "ARG1": "boat", "ARGM-TMP": "on"}
    assert srl(hosted(TEXTS[0]))._.frames[0].get("ARGM-TMP").head.text == "Monday"
    assert roles(hosted(texts[-3])._.frames[0]) == {"ARG0": "Ana", "ARG1": "the boat"}


def test_another_scheme_is_never_read(nlp):
    def parsed():
        layers = {"tags": ["PRP", "VBD", "PRP"], "pos": ["PRON", "VERB", "PRON"]}
        words = ["She", "sold", "it"]
        deps = ["nsubj", "ROOT", "obj"]
        return Doc(nlp.vocab, words, lemmas=words, heads=[1, 1, 1], deps=deps, **layers)

    assert summary(nlp(parsed())) == summary(nlp("She sold it"))
    with pytest.raises(ValueError, match="another label scheme .*obj"):
        pipeline(syntax="host")(parsed())
    with pytest.raises(ValueError, match="no dependency parse"):
        pipeline(syntax="host")("She sold it")


def test_bad_settings_are_named():
    with pytest.raises(ValueError, match="syntax must be one of"):
        pipeline(syntax="ud")
    with pytest.raises(ValueError, match="English"):
        spacy.blank("de").add_pipe("srl")


@pytest.mark.parametrize(("folder", "limit"), [(".", 38e6), ("host", 15e6)])
def test_size(nlp, folder, limit):
    files = (nlp.get_pipe("srl").bundle.folder / folder).glob("*/*.npz")
    assert 0 < sum(file.stat().st_size for file in files) <= limit


def test_other_pipelines_do_not_pay_for_numba(tmp_path):
    code = (
        "import sys, spacy; nlp = spacy.blank('en'); nlp.add_pipe('sentencizer');"
        "assert nlp.has_factory('srl') and 'numba' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True, cwd=tmp_path)


def test_a_later_process_loads_no_compiler_and_no_text_needs_a_new_kernel(tmp_path):
    code = """
import sys, spacy
from spacy_srl_ner.kernels.compiler.cache import KernelCache
nlp = spacy.blank("en"); nlp.add_pipe("srl"); nlp.add_pipe("bio_ner")
nlp("Tumor necrosis factor (TNF) kills T cells.")
KernelCache.load_overload = None
list(nlp.pipe(["", "a", "Go", "(I) \\n\\nβ!", "IL-2 (x) binds it and " * 2000]))
print("numba.np.linalg" in sys.modules)
"""
    runs = [subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path) for _ in range(2)]
    assert runs[1].strip() == b"False"
