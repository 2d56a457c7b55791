"""Measures of what users see first, and an F1 on a treebank hides."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import spacy
import typer
from spacy.language import Language
from spacy.tokens import Doc

from spacy_srl_ner import load
from spacy_srl_ner.annotations.storage import read_frames
from spacy_srl_ner.formats.corpora.corpus import input_doc, read_docs
from spacy_srl_ner.scoring.frames import score_frames

from ..scores import predict
from ..statements.bionlp import share_in_arguments
from ..tables import table

PLAIN_SENTENCES = Path(__file__).parents[2] / "assets" / "plain_sentences.txt"
CASES: dict[str, Callable[[str], str]] = {
    "capitals": str.upper,
    "Title Case": lambda word: word[:1].upper() + word[1:],
    "lower case": str.lower,
}


def plain_sentences() -> list[list[str]]:
    """The subject, verb group, object and end of each."""
    lines = PLAIN_SENTENCES.read_text(encoding="utf-8").splitlines()
    return [line.split("|") for line in lines if not line.startswith("#")]


def plain_failures(nlp: Language, alter: Callable[[str], str] = str) -> list[Doc]:
    """The plain sentences whose verb has no frame, or not just that subject and object."""
    rows = [list(map(alter, row)) for row in plain_sentences()]
    failures = []
    docs = nlp.pipe(" ".join(row[:3]) + row[3] for row in rows)
    for (subject, verb, patient, _), doc in zip(rows, docs, strict=True):
        end = len(subject) + 1 + len(verb)
        found = [
            [(a.role, a.span.text) for a in frame.arguments if a.role in ("ARG0", "ARG1")]
            for frame in doc._.frames
            if frame.predicate.idx + len(frame.predicate) == end
        ]
        if found != [[("ARG0", subject), ("ARG1", patient)]]:
            failures.append(doc)
    return failures


def share_of_main_verbs_missed(nlp: Language, trees: Path) -> float:
    """Of the verbs at the roots of a CoNLL-U file's trees, on its tokens and sentences."""
    sentences = [
        [line.split("\t") for line in block.splitlines() if not line.startswith("#")]
        for block in trees.read_text(encoding="utf-8").strip().split("\n\n")
    ]
    docs, roots = [], []
    for rows in sentences:
        root = next(i for i, row in enumerate(rows) if row[6] == "0")
        if rows[root][4].startswith("VB"):
            starts = [i == 0 for i in range(len(rows))]
            docs.append(Doc(nlp.vocab, [row[1] for row in rows], sent_starts=starts))
            roots.append(root)
    found = zip(nlp.pipe(docs), roots, strict=True)
    return sum(doc[root]._.frame is None for doc, root in found) / len(roots)


def share_changed_by_case(nlp: Language, gold: Sequence[Doc], case: Callable[[str], str]) -> float:
    """Of the frames of these sentences: those lost, or with another sense, role or span."""
    recased = (
        Doc(
            nlp.vocab,
            [case(token.text) for token in doc],
            [bool(token.whitespace_) for token in doc],
            sent_starts=[token.is_sent_start for token in doc],
        )
        for doc in gold
    )
    before = set(_frames(nlp.pipe(input_doc(doc, ["sents"]) for doc in gold)))
    return len(before - set(_frames(nlp.pipe(recased)))) / len(before)


def measures(nlp: Language, masc: Sequence[Doc], corpora: Path, split: str) -> dict[str, float]:
    """Each measure by its name. `split` is that of GENIA's trees."""
    trees = corpora / "genia" / "dependency" / f"{split}.conllu"
    return {
        "plain sentences right": 1 - len(plain_failures(nlp)) / len(plain_sentences()),
        "main verbs of GENIA with no frame": share_of_main_verbs_missed(nlp, trees),
        **{
            f"frames changed by {name}": share_changed_by_case(nlp, masc, case)
            for name, case in CASES.items()
        },
        "Themes and Causes in an argument": share_in_arguments(nlp, corpora),
    }


def main(data: Path, corpora: Path, split: str = "test", weights: str = "fast") -> None:
    nlp, given = load(f"srl:{weights}"), spacy.blank("en")
    given.add_pipe("srl", config={"weights": weights, "predicates": "given"})
    masc = list(read_docs(data / "masc" / "dev.spacy", nlp.vocab))
    scores = score_frames(predict([given], masc, ["sents", "predicates"]))
    found = {"span F1 on MASC written-dev, verbs given": scores["srl_span_f"]}
    found |= measures(nlp, masc, corpora, split)
    news = list(read_docs(data / "names" / "test" / "uner_pud.spacy", nlp.vocab))
    for name, case in CASES.items():
        found[f"PUD's frames changed by {name}"] = share_changed_by_case(nlp, news, case)
    rows = ([name, f"{100 * share:.1f}"] for name, share in found.items())
    print(table(["", weights], rows, "everyday"))


def _frames(docs: Iterator[Doc]) -> Iterator[tuple]:
    for number, doc in enumerate(docs):
        for frame in read_frames(doc):
            yield number, frame.predicate, frame.sense, *(a[:3] for a in frame.arguments)


if __name__ == "__main__":
    typer.run(main)
