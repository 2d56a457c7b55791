"""Score `bio_linker`: accuracy on gold mentions, coverage, and F1 from raw text."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import spacy
import typer
from spacy.language import Language
from spacy.tokens import Doc, Span
from spacy.training import Example

import spacy_srl_ner
from spacy_srl_ner.annotations.concepts import concepts_of
from spacy_srl_ner.linking.entries import VARIANT
from spacy_srl_ner.linking.ranker import read_usage
from spacy_srl_ner.scoring.concepts import score_concepts

from ..tables import table
from .corpora import DEV, KEY, TEST, held_out_ids, read_corpus

_THRESHOLDS = (0.0, 0.15, 0.3, 0.5, 0.7, 0.9)


class Outcome(NamedTuple):
    label: str
    gold: frozenset[str]
    found: frozenset[str]
    score: float


def on_gold_mentions(nlp: Language, gold: Sequence[Doc]) -> list[Outcome]:
    inputs = []
    for doc in gold:
        own = Doc(nlp.vocab, [t.text for t in doc], [bool(t.whitespace_) for t in doc])
        own.spans[KEY] = [Span(own, s.start, s.end, s.label_) for s in doc.spans[KEY]]
        inputs.append(own)
    outcomes = []
    for doc, linked in zip(gold, nlp.pipe(inputs), strict=True):
        for span, concepts in zip(doc.spans[KEY], map(concepts_of, linked.spans[KEY]), strict=True):
            ids = frozenset(filter(None, span.kb_id_.split(","))), frozenset(c.id for c in concepts)
            score = min((concept.score or 0.0 for concept in concepts), default=0.0)
            outcomes.append(Outcome(span.label_, *ids, score))
    return outcomes


def _linker(weights: str, threshold: float | None = None) -> Language:
    nlp = spacy.blank("en")
    nlp.add_pipe("bio_linker", config={"weights": weights, "threshold": threshold})
    return nlp


def _share(flags: Sequence[bool]) -> str:
    return f"{100 * np.mean(flags):.1f}" if flags else ""


def main(corpora: Path, weights: str = "biomedical", dev: bool = False) -> None:
    """With --dev, on the abstracts of BioRED's dev set that are in no test set."""
    folder = corpora / "biomedical"
    sets = {
        name: read_corpus(folder, file) for name, file in ({"dev": DEV} if dev else TEST).items()
    }
    if dev:
        sets["dev"] = [
            doc for doc in sets["dev"] if doc.user_data["id"] not in held_out_ids(folder)
        ]
    seen = {
        own for usage in read_usage().values() for ids in usage.concepts for own in ids.split(",")
    }
    linker, whole = _linker(weights), spacy_srl_ner.load("bio_ner:pubmed", f"bio_linker:{weights}")
    rows = []
    for name, gold in sets.items():
        by_label: dict[str, list[Outcome]] = defaultdict(list)
        for outcome in on_gold_mentions(linker, gold):
            by_label[outcome.label] += [outcome] * bool(outcome.gold)
        examples = list(map(Example, whole.pipe(doc.text for doc in gold), gold))
        scores = (
            score_concepts(examples),
            score_concepts(examples, is_counted=lambda i: i not in seen),
        )
        for label, own in sorted(by_label.items()):
            cells = [
                f"{len(own):,}",
                _share([o.found == o.gold for o in own]),
                _share([o.found == o.gold for o in own if not o.gold <= seen]),
                *(f"{100 * s['concepts_per_type'].get(label, {'f': 0})['f']:.1f}" for s in scores),
            ]
            rows.append([f"{name}, {label}", *cells])
    print(table(["", "mentions", "accuracy", "unseen", "F1", "F1, unseen"], rows, "linking"))
    rows = []
    everything = _linker(weights, 0.0)
    outcomes = [o for gold in sets.values() for o in on_gold_mentions(everything, gold)]
    outcomes = [outcome for outcome in outcomes if outcome.label != VARIANT]
    for threshold in _THRESHOLDS:
        is_linked = [bool(o.found) and o.score >= threshold for o in outcomes]
        pairs = list(zip(outcomes, is_linked, strict=True))
        right = _share([o.found == o.gold for o, linked in pairs if linked])
        alone = _share([not linked for o, linked in pairs if not o.gold])
        rows.append([str(threshold), _share(is_linked), right, alone])
    header = ["`threshold`", "linked", "links that are right", "left alone, of those without one"]
    print(table(header, rows, "linking-thresholds"))


if __name__ == "__main__":
    typer.run(main)
