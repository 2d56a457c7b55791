"""Tables 7 to 9 of Kim et al. (2005) on this system, and what each step past the paper adds."""

import random
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import spacy
import srsly
import typer
from spacy.tokens import Doc
from spacy.training import Example
from spacy.util import fix_random_seed, minibatch

from spacy_srl_ner.formats.corpora.corpus import read_docs
from spacy_srl_ner.learning.templates import Templates
from spacy_srl_ner.ner.boundary import features as groups
from spacy_srl_ner.ner.gold import OTHER
from spacy_srl_ner.scoring.entities import score_entities

from ..evaluate_bio_ner import gold_tokens
from ..tables import table

EPOCHS, DROPOUT, DOCS_PER_BATCH, LEARN_RATE = 3, 0.3, 8, 0.06
PAPER_LABELER: dict[str, Any] = {"candidates_key": "terms", "near_misses": False, "threshold": 0.0}
ADDED_FEATURES = {
    "table 1 alone": groups.PAPER,
    "+ spelling and word classes": groups.SPELLING + groups.WORD_CLASSES,
    "+ dictionary": groups.DICTIONARY,
    "+ phrase heads and coordination": groups.HEAD_NOUNS + groups.COORDINATION,
}


class Study:
    """Trains components on one corpus, and keeps the scores of each pipeline of them."""

    def __init__(self, data: Path):
        self.nlp = spacy.blank("en")
        train = read_docs(data / "train" / "abstracts.spacy", self.nlp.vocab)
        self.examples = [Example(doc, doc) for doc in train]
        self.gold = {
            s: list(read_docs(data / f"{s}.spacy", self.nlp.vocab)) for s in ("dev", "test")
        }
        self.inputs = {split: list(map(gold_tokens, docs)) for split, docs in self.gold.items()}
        self.results: dict[str, dict[str, Any]] = {}

    def train(self, factory: str, templates: Sequence[str] = (), **config: Any) -> Any:
        fix_random_seed(0)
        started = time.process_time()
        pipe = self.nlp.create_pipe(factory, config=config)
        pipe.initialize(lambda: self.examples)
        if templates:
            pipe.templates["terms"] = Templates(templates)
        for _ in range(EPOCHS if getattr(pipe, "optimizer", None) == "adagrad" else 0):
            for batch in minibatch(
                random.sample(self.examples, len(self.examples)), DOCS_PER_BATCH
            ):
                pipe.update(batch, drop=DROPOUT)
        print(f"{factory} {config}: {time.process_time() - started:.0f} s", flush=True)
        return pipe

    def boundary(self, templates: Sequence[str] = (), **config: Any) -> Any:
        return self.train("term_boundary", templates, learn_rate=LEARN_RATE, **config)

    def report(self, name: str, *pipes: Any, splits: Sequence[str] = ("dev", "test")) -> None:
        """The last pipe may be the transducer. Then the row without it is given too."""
        rows: dict[str, dict[str, Any]] = {}
        for split in splits:
            docs = [doc.copy() for doc in self.inputs[split]]
            examples = list(map(Example, docs, self.gold[split]))
            for pipe in pipes:
                list(pipe.pipe(docs))
                if pipe.kind == "term_boundary" and split == "dev":
                    rows[f"{name}: term detection"] = {
                        split: _short(pipe.score(examples), "terms_")
                    }
                if pipe.kind == "term_boundary" and len(pipes) > 1:
                    continue
                for doc in docs if len(pipes) == 1 else ():
                    doc.spans["bio"] = [s for s in doc.spans["terms"] if s.label_ != OTHER]
                row = rows.setdefault(name + " + FST" * (pipe.kind == "term_fst"), {})
                row[split] = _short(score_entities(examples), "spans_bio_")
        self.results.update(rows)

    def report_classification(self, labeler: Any) -> None:
        """The labeler given the right terms. Only dev has those of other classes."""
        row = {}
        for split, gold in self.gold.items():
            docs: list[Doc] = [doc.copy() for doc in self.inputs[split]]
            for doc, reference in zip(docs, gold, strict=True):
                doc.spans["terms"] = [
                    doc[t.start : t.end] for t in labeler.gold.entities(reference)
                ]
            row[split] = _short(
                score_entities(map(Example, labeler.pipe(docs), gold)), "spans_bio_"
            )
        self.results.update({"classification of gold terms": row})


def _short(scores: dict[str, Any], prefix: str) -> dict[str, float]:
    return {key: scores[prefix + key] for key in "prf"}


def main(data: Path, output: Path) -> None:
    study = Study(data)
    labeler, fst = study.train("term_labeler", **PAPER_LABELER), study.train("term_fst")
    study.report_classification(labeler)
    for method in ("maxent", "memm", "crf"):
        boundary = study.boundary(method=method)
        study.report(method, boundary, labeler, fst)
    study.report("one phase", study.boundary(with_classes=True, other_key=None))
    alone = study.train("term_labeler", other_key=None, **PAPER_LABELER)
    study.report("two phases, no other terms", study.boundary(other_key=None), alone)
    study.report("crf by L-BFGS", study.boundary(optimizer="lbfgs"), labeler, splits=["dev"])
    templates: list[str] = []
    for name, added in ADDED_FEATURES.items():
        templates += added
        study.report(name, study.boundary(templates), labeler, splits=["dev"])
    chooser = study.train("term_labeler")
    study.report("+ n-best", boundary, chooser, splits=["dev"])
    boundary = study.boundary(scheme="BIOES", with_classes=True)
    study.report("+ BIOES and classes", boundary, chooser, splits=["dev"])
    rows = (
        [name, *(f"{100 * row[split]['f']:.2f}" if split in row else "" for split in study.gold)]
        for name, row in study.results.items()
    )
    print(table(["system", "dev F1", "test F1"], rows, "jnlpba-ablations"))
    output.parent.mkdir(parents=True, exist_ok=True)
    srsly.write_json(output, study.results)


if __name__ == "__main__":
    typer.run(main)
