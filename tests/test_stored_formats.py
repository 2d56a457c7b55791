"""What a release saved must open in every later one.

tests/stored/ holds tiny models in each released weights format, with what they predicted then.
Never regenerate a folder. For a new format, add one with `python -m tests.test_stored_formats`.
"""

import json

import pytest
import spacy

from scripts.convert_demo import read_sample
from spacy_srl_ner.annotations.storage import read_frames
from spacy_srl_ner.learning.archive import FORMAT_VERSION

from .conftest import ROOT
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


def analysis(nlp):
    doc = nlp(TEXT)
    frames = [[f.predicate, f.sense, [list(a[:4]) for a in f.arguments]] for f in read_frames(doc)]
    return {
        "tokens": [[t.tag_, t.lemma_, t.dep_, t.head.i] for t in doc],
        "frames": frames,
        "scores": [argument.score for frame in doc._.frames for argument in frame.arguments],
    }


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_stored_weights_predict_what_they_did(version):
    folder = STORED / f"weights-{version}"
    saved = json.loads((folder / "saved.json").read_text())
    nlp = spacy.blank("en")
    for name, config in saved["components"].items():
        nlp.add_pipe(name, config=config).from_disk(folder / name)
    expected = saved["analysis"]
    assert expected["frames"]
    assert analysis(nlp) == expected | {"scores": pytest.approx(expected["scores"], abs=1e-3)}


if __name__ == "__main__":
    nlp = trained(COMPONENTS, read_sample(ROOT / "assets" / "demo.jsonl")[:8], [], epochs=60)
    folder = STORED / f"weights-{FORMAT_VERSION}"
    folder.mkdir(parents=True)
    for name, component in nlp.pipeline:
        component.to_disk(folder / name)
    saved = {"components": COMPONENTS, "analysis": analysis(nlp)}
    (folder / "saved.json").write_text(json.dumps(saved) + "\n")
