"""The bundled components' results, through everything that spaCy does with Docs and pipelines."""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
import spacy
from spacy.cli.package import package
from spacy.tokens import Doc

from spacy_srl_ner import set_predicates

from .routes import ROUTES
from .samples import roles

TEXTS = [
    "GATA-3 activates the IL-5 promoter in T cells.",
    "",
    "New York banned the cars. Ana sold the boat.",
    "NF-kappa B binds the enhancer in human monocytes.",
]

# Imports only spacy, as an application would.
APPLICATION = """
import json, multiprocessing, sys
import spacy

if __name__ == "__main__":
    multiprocessing.set_start_method(sys.argv[2])
    nlp = spacy.load(sys.argv[1])
    print(json.dumps([
        [doc._.frame_dicts, [[e.text, e.label_, e._.confidence] for e in doc.spans["bio"]]]
        for doc in nlp.pipe(json.load(sys.stdin), n_process=2, batch_size=2)
    ]))
"""


def entities(spans):
    return [[span.text, span.label_, span._.confidence] for span in spans]


def results(doc):
    return [doc._.frame_dicts, entities(doc.spans["bio"])]


def pipeline():
    nlp = spacy.blank("en")
    nlp.add_pipe("bio_ner")
    nlp.add_pipe("srl")
    return nlp


@pytest.fixture(scope="module")
def nlp():
    return pipeline()


@pytest.fixture(scope="module")
def expected(nlp):
    found = [results(nlp(text)) for text in TEXTS]
    assert all(found[0]), "the first text should have frames and entities"
    return found


@pytest.fixture(scope="module")
def saved(nlp, tmp_path_factory):
    folder = tmp_path_factory.mktemp("saved")
    nlp.to_disk(folder)
    return folder


@pytest.mark.parametrize("route", ROUTES)
def test_results_survive(nlp, expected, route):
    for text, (frames, spans) in zip(TEXTS, expected, strict=True):
        copied = ROUTES[route](nlp(text))
        assert [copied._.frame_dicts, entities(copied.ents)] == [frames, spans]
        if text and route != "as_doc":  # which drops all span groups
            assert entities(copied.spans["bio"]) == spans


@pytest.mark.filterwarnings("error::UserWarning")
def test_from_docs_joins_the_results(nlp):
    docs = list(nlp.pipe(TEXTS))
    joined = Doc.from_docs(docs)
    assert list(map(repr, joined._.frames)) == [repr(f) for doc in docs for f in doc._.frames]
    assert entities(joined.spans["bio"]) == [e for doc in docs for e in entities(doc.spans["bio"])]


def test_a_second_run_replaces_the_first(nlp, expected):
    doc = nlp(TEXTS[0])
    set_predicates(doc, [0, 2])
    assert results(nlp(doc)) == expected[0]
    assert entities(doc.ents) == expected[0][1]


def test_merging_keeps_the_arguments(nlp):
    doc = nlp("New York banned the cars.")
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[:2])
    assert roles(doc[1]._.frame) == {"ARG0": "New York", "ARG1": "the cars"}


def test_running_again_after_a_merge_mends_the_span_group(nlp):
    doc = nlp("In New York City it is made by T cells")
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[1:4])
    assert "T cells" in [ent.text for ent in doc.ents if ent._.confidence]
    restored = ROUTES["to_bytes"](nlp(doc))
    assert "T cells" in [span.text for span in restored.spans["bio"]]


def test_an_application_can_give_the_predicates():
    nlp = spacy.blank("en")
    nlp.add_pipe("srl", config={"predicates": "given"})
    doc = nlp.make_doc("Ana sold the boat and bought a car.")
    set_predicates(doc, [doc[1]])
    (sold,) = nlp(doc)._.frames
    assert (sold.sense, roles(sold)) == ("sell.01", {"ARG0": "Ana", "ARG1": "the boat"})


def test_memory_zones(expected):
    nlp = pipeline()
    for _ in range(2):
        with nlp.memory_zone():
            assert [results(doc) for doc in nlp.pipe(TEXTS)] == expected
    assert "GATA-3" not in nlp.vocab.strings
    assert [results(doc) for doc in nlp.pipe(TEXTS)] == expected


def test_threads(saved, expected):
    with ThreadPoolExecutor(4) as pool:
        assert list(map(results, pool.map(spacy.load(saved), TEXTS * 20))) == expected * 20


def test_components_can_be_sourced(saved, expected):
    source, nlp = spacy.load(saved), spacy.blank("en")
    for name in source.pipe_names:
        nlp.add_pipe(name, name=f"my_{name}", source=source)
    assert [results(doc) for doc in nlp.pipe(TEXTS)] == expected


@pytest.mark.parametrize("start_method", ["fork", "spawn"])
def test_a_new_process_with_workers(saved, expected, tmp_path, start_method):
    script = tmp_path / "application.py"
    script.write_text(APPLICATION)
    command = [sys.executable, script, saved, start_method]
    output = subprocess.check_output(command, input=json.dumps(TEXTS), text=True, timeout=600)
    assert json.loads(output) == expected


def test_spacy_package_requires_this_plugin(saved, expected, tmp_path):
    package(saved, tmp_path, name="demo", version="1.0", create_sdist=False)
    root = tmp_path / "en_demo-1.0"
    requirements = json.loads((root / "meta.json").read_text())["requirements"]
    assert any(name.replace("_", "-").startswith("spacy-srl-ner") for name in requirements)
    assert results(spacy.load(root / "en_demo" / "en_demo-1.0")(TEXTS[0])) == expected[0]
