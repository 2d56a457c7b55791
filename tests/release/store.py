"""Write what the present code saves to tests/stored/releases/NAME.

Run `python -m tests.release.store NAME` at a release, and never again for that name.
"""

import json
import sys
from contextlib import chdir, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import spacy
from spacy.tokens import DocBin
from typer.testing import CliRunner

import spacy_srl_ner
from scripts.roles.convert_demo import read_sample
from spacy_srl_ner.building.writer import write_bundle
from spacy_srl_ner.cli import app
from spacy_srl_ner.formats.corpora.corpus import write_docs
from spacy_srl_ner.learning.runs import train
from spacy_srl_ner.ner.boundary.word_classes import GRAINS, mine_word_classes, write_word_classes
from spacy_srl_ner.ner.pieces import Pieces

from ..conftest import ROOT
from ..learning.test_runs import ENTITIES, config_of
from ..ner.corpus import SENTENCES, annotate
from ..ready.test_bundles import drug_docs, drug_pipeline
from ..test_stored_formats import COMPONENTS
from ..training import examples_of, trained
from .surface import surface

RELEASES = Path(__file__).parents[1] / "stored" / "releases"
TEXT = "Ana sold the boat on Monday. Aspirin blocks IL-2 receptor expression in New York."
RULES = [
    {"pattern": "IL-2 receptor expression", "entities": [[0, 13, "protein"]]},
    {"pattern": "Aspirin", "label": "drug"},
]
FRAME_FILE = """<frameset><predicate lemma="sell"><roleset id="sell.01" name="trade away">
<roles><role n="0" f="PAG" descr="trader"/></roles></roleset></predicate></frameset>"""
PARSE = "(S (NP (NNP Ana)) (VP (VBD left)))"
JSON_FIELDS = ["frame_dicts", "entity_records"]
SHARDS = ["annotate", "--text", TEXT, "--text", "Kai left.", "--shard-size", "1", "-o"]
STATEMENTS = ["annotate", "--text", TEXT, "--format", "statements"]
BUNDLES = ("srl:bundles/roles", "bio_ner:bundles/drugs")
OWN_TEXT = "The baker opened the shop at dawn. Then we gave zorbin daily."
ARTICLE = """PMID- 1
TI  - Tumor necrosis factor (TNF) in mice.
AB  - RESULTS: Aspirin did not block TNF.
"""
LAST_STEP = 6


def annotations(doc):
    entities = [[span.text, span.label_, span._.confidence] for span in doc.ents]
    return json.loads(json.dumps({"frames": doc._.frame_dicts, "entities": entities}))


def run(*arguments):
    result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0, result.stderr
    return result


def store_results(folder):
    (folder / "surface.txt").write_text("".join(line + "\n" for line in sorted(surface())))
    nlp = spacy.blank("en")
    nlp.add_pipe("srl", config={"syntax": "own"})
    nlp.add_pipe("bio_ner", config={"spans_key": "terms", "threshold": 0.6}).add_rules(RULES)
    nlp.add_pipe("ne_gazetteer").add_patterns([{"label": "LOC", "pattern": "New York"}])
    with TemporaryDirectory() as scratch, chdir(scratch):
        Path("frames").mkdir()
        Path("frames/sell.xml").write_text(FRAME_FILE)
        nlp.add_pipe("srl_descriptions", config={"folder": "frames"})
        doc, parsed = nlp(TEXT), nlp.make_doc("Ana left")
        nlp.to_disk(folder / "pipeline")
    parsed._.phrase_trees = [PARSE]
    DocBin(docs=[doc, parsed], store_user_data=True).to_disk(folder / "docs.spacy")
    (folder / "doc.json").write_text(json.dumps(doc.to_json(underscore=JSON_FIELDS)) + "\n")
    (folder / "annotations.json").write_text(json.dumps(annotations(doc)) + "\n")
    run(*SHARDS, folder / "shards")


def store_statements():
    run(*STATEMENTS, "-o", "statements.csv")
    run(*STATEMENTS, "-o", "statement-shards/")
    spacy_srl_ner.load("srl", "bio_ner:pubmed").to_disk("loaded")
    Path("article.nbib").write_text(ARTICLE)
    run(
        "annotate",
        "article.nbib",
        "--pipe",
        "srl",
        "--pipe",
        "bio_ner:pubmed",
        "-o",
        "article.spacy",
    )


def store_bundles():
    sentences = read_sample(ROOT / "assets" / "demo.jsonl")
    roles, drugs = trained(COMPONENTS, sentences[:8], [], epochs=60), drug_pipeline()
    dev = [example.reference for example in examples_of(roles, sentences[4:24], [])]
    write_bundle(roles, dev, Path("bundles/roles"), None)
    write_bundle(drugs, drug_docs(drugs.vocab), Path("bundles/drugs"), "MIT")
    found = annotations(spacy_srl_ner.load(*BUNDLES)(OWN_TEXT))
    Path("bundles/annotations.json").write_text(json.dumps(found) + "\n")


def store_checkpoint():
    def stop(progress):
        if progress.step == LAST_STEP // 2:
            raise KeyboardInterrupt

    vocab = spacy.blank("en").vocab
    docs = [annotate(vocab, sentence) for sentence in SENTENCES * 2]
    write_docs(Path("entities.spacy"), docs)
    classes = mine_word_classes([Pieces(docs)], dict.fromkeys(GRAINS, 2), dimensions=4)
    write_word_classes(Path("word_classes.npz"), classes)
    config = config_of(ENTITIES, "entities.spacy", layers={"gold": "entities"}, max_steps=LAST_STEP)
    config["initialize"]["components"] = {"term_boundary": {"word_classes": "word_classes.npz"}}
    config.to_disk("run.cfg")
    with suppress(KeyboardInterrupt):
        train("run.cfg", "run", progress=stop, checkpoint_seconds=0)


if __name__ == "__main__":
    release = RELEASES.resolve() / sys.argv[1]
    release.mkdir(parents=True)
    store_results(release)
    with chdir(release):
        store_statements()
        store_bundles()
        store_checkpoint()
