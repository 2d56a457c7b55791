"""Fit the statements' score, on the dev set of the English Web Treebank.

A row is right if the same rules give it from the gold frames and the gold tree: with the same
sense, agent, patient and negation.
"""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import typer
from spacy.attrs import DEP, POS, TAG
from spacy.language import Language
from spacy.tokens import Doc

from spacy_srl_ner import load
from spacy_srl_ner.annotations.syntax import LABELS, write_records
from spacy_srl_ner.formats.corpora.corpus import input_doc, read_docs
from spacy_srl_ner.learning import calibration
from spacy_srl_ner.statements import score
from spacy_srl_ner.statements.found import KINDS, Found, Participant
from spacy_srl_ner.statements.reading import find_statements
from spacy_srl_ner.syntax.records import Scheme, syntax_records
from spacy_srl_ner.syntax.words import Sentences

from ..scores import equal_bins, mean_gap
from ..tables import table
from .word_classes import FOLDER


def store_gold_tree(doc: Doc) -> None:
    tokens, spell = Sentences.parsed([doc]), doc.vocab.strings.__getitem__
    if not len(tokens):
        return
    tags, pos, deps = ([*map(spell, column.tolist())] for column in tokens.read([TAG, POS, DEP]))
    # The labeler never learned the treebank's rarest labels.
    pairs = [(tag if tag in LABELS else "XX", p) for tag, p in zip(tags, pos, strict=True)]
    scheme = Scheme(pairs, [dep if dep in LABELS else "dep" for dep in deps])
    lemmas = [spell(key) if key else "_" for key in tokens.doc_lemmas().tolist()]
    each = np.arange(len(tokens))
    write_records([doc], syntax_records(tokens, scheme.spell(each, each), lemmas))


def _is_same(ours: Participant, gold: Participant) -> bool:
    if ours.text is None or gold.text is None or (ours.term is None) != (gold.term is None):
        return ours.text == gold.text
    overlaps = ours.start < gold.end and gold.start < ours.end
    return overlaps and (ours.term or "").split()[-1:] == (gold.term or "").split()[-1:]


def is_right(row: Found, gold: Sequence[Found]) -> bool:
    return any(
        (row.sense, row.negated) == (other.sense, other.negated)
        and row.predicate.start < other.predicate.end
        and other.predicate.start < row.predicate.end
        and _is_same(row.agent, other.agent)
        and _is_same(row.patient, other.patient)
        for other in gold
    )


def judged_rows(nlp: Language, gold: Sequence[Doc]) -> Iterator[tuple[Found, bool]]:
    """Each row has its evidence in place of its score."""
    as_it_is: Any = lambda evidence, _: evidence  # noqa: E731
    for doc, answer in zip(nlp.pipe(input_doc(d, ["sents"]) for d in gold), gold, strict=True):
        store_gold_tree(answer)
        expected = find_statements(answer)
        yield from ((row, is_right(row, expected)) for row in find_statements(doc, (), as_it_is))


def main(data: Path, weights: str = "fast", fit: bool = True, test: bool = False) -> None:
    """Writes score.json, and prints how well it holds."""
    nlp, lines = load(f"srl:{weights}"), []
    for split in ("dev", "test")[: 1 + test]:
        gold = [doc for doc in read_docs(data / "ewt" / f"{split}.spacy", nlp.vocab) if len(doc)]
        rows, verdicts = zip(*judged_rows(nlp, gold), strict=True)
        evidence, right = np.array([row.score for row in rows], float), np.array(verdicts)
        if fit and split == "dev":
            *slopes, bias = (round(x, 3) for x in calibration.fit(evidence[:, 1:], right))
            content = {
                "format": 1,
                "weights": dict(zip(score.EVIDENCE, [bias, *slopes], strict=True)),
            }
            (FOLDER / "score.json").write_text(json.dumps(content, indent=2) + "\n")
            score.weights.cache_clear()
        scores = np.array(list(map(score.chance, evidence.tolist())))
        for kind in ("all", *KINDS):
            own = np.array([kind in ("all", row.kind) for row in rows])
            figures = (
                right[own].mean(),
                scores[own].mean(),
                mean_gap(equal_bins(zip(scores[own], right[own], strict=True))),
            )
            lines.append([f"{split}, {kind}", str(own.sum()), *(f"{x:.3f}" for x in figures)])
    print(
        table(["EWT", "rows", "right", "mean score", "calibration gap"], lines, "statement-scores")
    )


if __name__ == "__main__":
    typer.run(main)
