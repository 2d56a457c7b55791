"""What the scripts that report on role models share."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example

from spacy_srl_ner.formats.corpora.corpus import input_doc
from spacy_srl_ner.ready.tasks import NAMES_KEY
from spacy_srl_ner.scoring.entities import score_entities
from spacy_srl_ner.scoring.frames import score_frames


def predict(pipes: Iterable[Any], gold: Sequence[Doc], given: Sequence[str]) -> list[Example]:
    """Run pipelines or components, one after another, on the gold's tokens and `given` layers."""
    docs: Iterable[Doc] = [input_doc(doc, given) for doc in gold]
    for pipe in pipes:
        docs = pipe.pipe(docs)
    return [Example(ours, theirs) for ours, theirs in zip(docs, gold, strict=True)]


def dev_score(nlp: Language, docs: list[Doc]) -> float:
    """Span F1. The losses of small batches are too noisy to show that a run has gone wrong."""
    return score_frames(predict([nlp], docs, ["sents"]))["srl_span_f"]


def name_score(nlp: Language, docs: list[Doc]) -> float:
    scores = score_entities(predict([nlp], docs, ["sents"]), spans_key=NAMES_KEY)
    return scores[f"spans_{NAMES_KEY}_f"]


def reliability(examples: Sequence[Example]) -> dict[str, np.ndarray]:
    """For frames and arguments, ten equally full bins: the mean score, and the share of right."""
    return {kind: equal_bins(pairs) for kind, pairs in _outcomes(examples).items()}


def equal_bins(pairs: Iterable[tuple[float, bool]]) -> np.ndarray:
    return np.array([part.mean(axis=0) for part in np.array_split(np.array(sorted(pairs)), 10)])


def mean_gap(bins: np.ndarray) -> float:
    return float(np.abs(bins[:, 0] - bins[:, 1]).mean())


def _outcomes(examples: Sequence[Example]) -> dict[str, list[tuple[float, bool]]]:
    """Each predicted frame's and argument's score, and whether it is right."""
    found: dict[str, list[tuple[float, bool]]] = {"frames": [], "arguments": []}
    for example in examples:
        gold = {frame.predicate.i: frame for frame in example.reference._.frames}
        for frame in example.predicted._.frames:
            right = gold.get(frame.predicate.i)
            found["frames"].append((frame.score, bool(right and right.sense == frame.sense)))
            spans = {(a.role, a.span.start, a.span.end) for a in (right.arguments if right else ())}
            for a in frame.arguments:
                found["arguments"].append((a.score, (a.role, a.span.start, a.span.end) in spans))
    return found


def percent(scores: dict[str, Any], *keys: str) -> list[str]:
    return [f"{100 * scores[key]:.1f}" for key in keys]


def report(path: Path, *tables: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join(tables), encoding="utf-8")
    print("\n".join(tables))
