"""Score `Statement.triple()` on CaRB (Bhardwaj, Aggarwal and Mausam 2019), by its own rules."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import typer
from spacy.language import Language
from spacy.tokens import Doc

from spacy_srl_ner import load

from ..tables import table

_SAYING = ("said", "told", "added", "adds", "says")
_FORMS_OF_BE = {"be", "is", "am", "are", "was", "were", "been", "being"}
_OPENIE_FIELD = re.compile(r"\w+\((.*?),List\(")


class Extraction(NamedTuple):
    relation: str
    arguments: Sequence[str]
    confidence: float = 1.0


class Scores(NamedTuple):
    precision: float
    recall: float
    f1: float


Extractions = dict[str, list[Extraction]]  # by `sentence_key`


def sentence_key(sentence: str) -> str:
    """The files differ in spaces, punctuation and the escapes of brackets."""
    return re.sub(r"-[LR][RSC]B-|[\W_]", "", sentence)


def read_gold(path: Path) -> Extractions:
    gold: Extractions = defaultdict(list)
    for line in path.read_text(encoding="utf-8").splitlines():
        sentence, relation, *arguments = line.strip().split("\t")
        kept = [argument.strip() for argument in arguments if "C: " not in argument]
        gold[sentence_key(sentence)].append(Extraction(relation.strip(), kept))
    return gold


def read_openie4(path: Path) -> Extractions:
    found: Extractions = defaultdict(list)
    for line in path.read_text(encoding="utf-8").splitlines():
        confidence, _, *fields, sentence = line.split("\t")
        if all(fields):
            first, relation, second = (_OPENIE_FIELD.findall(field)[0] for field in fields)
            extraction = Extraction(relation, [first, second], float(confidence))
            found[sentence_key(sentence)].append(extraction)
    return found


def label(nlp: Language, path: Path) -> list[Doc]:
    """The sentences of a split, on CaRB's own tokens."""
    lines = map(str.split, path.read_text(encoding="utf-8").splitlines())
    return list(
        nlp.pipe(Doc(nlp.vocab, w, sent_starts=[i == 0 for i in range(len(w))]) for w in lines)
    )


def triples(docs: Iterable[Doc]) -> Extractions:
    found: Extractions = defaultdict(list)
    for doc in docs:
        for statement in doc._.statements:
            subject, relation, rest = statement.triple()
            arguments = [subject, rest] if rest else [subject]
            found[sentence_key(doc.text)].append(Extraction(relation, arguments, statement.score))
    return found


def match(gold: Extraction, found: Extraction) -> tuple[float, float]:
    """The precision and recall of one pair."""
    expected, arguments = _two_arguments(gold), _two_arguments(found)
    orders = [arguments]
    if any(word in gold.relation for word in _SAYING):
        orders.append(arguments[::-1])
    return max(_overlap([gold.relation, *expected], [found.relation, *order]) for order in orders)


def score(gold: Extractions, found: Extractions) -> Scores:
    """At the threshold of confidence that gives the best F1."""
    # What the sums of precision, of recall and of extractions gain as the threshold falls.
    steps: defaultdict[float, list[float]] = defaultdict(lambda: [0.0, 0.0, 0.0])
    for key, expected in gold.items():
        ranked = sorted(found.get(key, []), key=lambda extraction: -extraction.confidence)
        columns = [[match(row, extraction) for row in expected] for extraction in ranked]
        before = 0.0, 0.0, 0
        for count, extraction in enumerate(ranked, 1):
            recall = sum(max(pair[1] for pair in row) for row in zip(*columns[:count], strict=True))
            now = _one_to_one(columns[:count]), recall, count
            for k in range(3):
                steps[extraction.confidence][k] += now[k] - before[k]
            before = now
    best, sums, n_gold = Scores(0, 0, 0), [0.0, 0.0, 0.0], sum(map(len, gold.values()))
    for confidence in sorted(steps, reverse=True):
        sums = [total + step for total, step in zip(sums, steps[confidence], strict=True)]
        precision, recall = sums[0] / sums[2], sums[1] / n_gold
        f1 = 2 * precision * recall / (precision + recall or 1)
        best = max(best, Scores(precision, recall, f1), key=lambda scores: scores.f1)
    return best


def _two_arguments(extraction: Extraction) -> list[str]:
    first, rest = extraction.arguments[:1], extraction.arguments[1:]
    return [*first, " ".join(rest)] if rest else [*first]


def _overlap(expected: Sequence[str], found: Sequence[str]) -> tuple[float, float]:
    if len(found) < len(expected):
        return 0, 0
    theirs = [Counter(part.split()) for part in expected]
    ours = [Counter(part.split()) for part in found[: len(expected)]]
    shared = [(a & b).total() for a, b in zip(theirs, ours, strict=True)]
    shared[0] += "be" in ours[0] - theirs[0] and not _FORMS_OF_BE.isdisjoint(theirs[0])
    if not shared[0]:
        return 0, 0
    n_found, n_expected = (sum(part.total() for part in side) for side in (ours, theirs))
    return sum(shared) / n_found, sum(shared) / n_expected


def _one_to_one(columns: Sequence[Sequence[tuple[float, float]]]) -> float:
    pairs = [(-pair[0], i, j) for j, column in enumerate(columns) for i, pair in enumerate(column)]
    total, rows, used = 0.0, set(), set()
    for precision, i, j in sorted(pairs):
        if i not in rows and j not in used:
            rows.add(i)
            used.add(j)
            total -= precision
    return total


def main(corpora: Path, weights: str = "fast") -> None:
    folder, nlp = corpora / "carb", load(f"srl:{weights}")
    gold = {split: read_gold(folder / f"{split}.tsv") for split in ("dev", "test")}
    results = {
        f"statements, {split}": score(gold[split], triples(label(nlp, folder / f"{split}.txt")))
        for split in gold
    }
    results["OpenIE 4, test"] = score(
        gold["test"], read_openie4(folder / "openie4_test_output.txt")
    )
    rows = ([name, *(f"{100 * x:.1f}" for x in scores)] for name, scores in results.items())
    print(table(["CaRB", "precision", "recall", "F1"], rows, "carb"))


if __name__ == "__main__":
    typer.run(main)
