"""What a release saved must open in every later one.

tests/stored/ holds tiny models in each released weights format, with what they predicted then.
Never regenerate a folder. For a new format, add one with `python -m tests.test_stored_formats`.
"""

import json

import pytest
import spacy
from spacy.training import Example

from scripts.roles.convert_demo import read_sample
from spacy_srl_ner.annotations.storage import read_frames
from spacy_srl_ner.learning.archive import FORMAT_VERSION

from .conftest import ROOT
from .ner import corpus
from .srl.classic.test_labelers import given
from .srl.classic.toy import make_docs
from .training import table, trained

STORED = ROOT / "tests" / "stored"
TEXT = "The baker opened the shop at dawn. She paid a neighbour with loaves."
DENSE = {
    "@architectures": "spacy_srl_ner.DenseScorer.v1",
    "hidden": 32,
    "rows": 16,
    "tok2vec": {"@architectures": "spacy.Tok2VecListener.v1", "width": 64},
}
COMPONENTS = {
    "word_encoder": {"width": 64, "depth": 1},
    "chain_tagger": {"model": table(12), "splitter": table(10)},
    "graph_parser": {"model": table(12), "pruner": table(10), "labeler": table(12)},
    "predicate_identifier": {"model": table(10), "dense": DENSE},
    "joint_srl": {"model": table(13), "boundaries": table(10), "dense": DENSE},
}
ENTITY_COMPONENTS = {
    "term_boundary": {
        "model": table(12),
        "scheme": "BIOES",
        "with_classes": True,
        "lstm_width": 32,
    },
    "term_labeler": {"model": table(12)},
    "term_fst": {},
    "ne_gazetteer": {},
}
PHRASE_COMPONENTS = {
    "phrases": {"phrase_parser": {"model": table(12), "labeler": table(12), "overwrite": True}},
    "park": {"tree_srl": {"method": "park"}},
    "toutanova": {"tree_srl": {"method": "toutanova", "settings": {"bits": 13}}},
    "svm": {"chunk_srl": {"method": "svm", "settings": {"bits": 13}}},
    "memm": {"chunk_srl": {"method": "memm"}},
    "tbl": {"chunk_srl": {"method": "tbl"}},
}


def analysis(nlp):
    if "term_fst" in nlp.pipe_names:
        doc = nlp("We cloned the mab gene in QX9 cells from New York.")
        found = [[span.start, span.end, span.label_] for span in doc.ents]
        return {"entities": found, "scores": [span._.confidence for span in doc.ents]}
    if "phrase_parser" in nlp.pipe_names:
        doc = nlp(given(make_docs(nlp.vocab, 1, ["yak"])[0]))
        return {"trees": list(doc._.phrase_trees), "scores": []}
    is_classic = len(nlp.pipe_names) == 1
    doc = nlp(given(make_docs(nlp.vocab, 1, ["yak"])[0]) if is_classic else TEXT)
    frames = [[f.predicate, f.sense, [list(a[:4]) for a in f.arguments]] for f in read_frames(doc)]
    return {
        "tokens": [[t.tag_, t.lemma_, t.dep_, t.head.i] for t in doc],
        "frames": frames,
        "scores": [argument.score for frame in doc._.frames for argument in frame.arguments],
    }


def test_every_format_is_stored():
    folders = sorted(folder.name for folder in STORED.glob("weights-*"))
    assert folders == [f"weights-{version}" for version in range(1, FORMAT_VERSION + 1)]


@pytest.mark.parametrize(
    "name", sorted(str(f.parent.relative_to(STORED)) for f in STORED.rglob("saved.json"))
)
def test_stored_weights_predict_what_they_did(name):
    saved = json.loads((STORED / name / "saved.json").read_text())
    nlp = spacy.blank("en")
    for factory, config in saved["components"].items():
        nlp.add_pipe(factory, config=config).from_disk(STORED / name / factory)
    expected = saved["analysis"]
    assert expected.get("frames") or expected.get("entities") or expected["trees"]
    # Where processors round a float differently, a quantised input can move by a whole step.
    tolerance = 1e-2 if "quantised" in name else 1e-3
    assert analysis(nlp) == expected | {"scores": pytest.approx(expected["scores"], abs=tolerance)}


def store(name, nlp, components):
    folder = STORED / f"weights-{FORMAT_VERSION}" / name
    folder.mkdir(parents=True)
    for factory, component in nlp.pipeline:
        component.to_disk(folder / factory)
    saved = {"components": components, "analysis": analysis(nlp)}
    (folder / "saved.json").write_text(json.dumps(saved) + "\n")


def untrained(components):
    nlp = spacy.blank("en")
    for factory, config in components.items():
        nlp.add_pipe(factory, config=config)
    return nlp


def store_all():
    roles = trained(COMPONENTS, read_sample(ROOT / "assets" / "demo.jsonl")[:8], [], epochs=60)
    entities = corpus.train(untrained(ENTITY_COMPONENTS))
    entities.get_pipe("ne_gazetteer").add_patterns([{"label": "LOC", "pattern": "New York"}])
    for name, nlp, components in [
        ("roles", roles, COMPONENTS),
        ("entities", entities, ENTITY_COMPONENTS),
    ]:
        store(name, nlp, components)
        for _, component in nlp.pipeline:
            getattr(component, "quantise", lambda: None)()
        store(f"{name}-quantised", nlp, components)
    for name, components in PHRASE_COMPONENTS.items():
        nlp = untrained(components)
        examples = [Example(given(doc), doc) for doc in make_docs(nlp.vocab, 4)]
        nlp.initialize(examples.copy)
        for _ in range(3 if name == "phrases" else 0):
            nlp.update(examples)
        store(name, nlp, components)


if __name__ == "__main__":
    store_all()
