"""Sort the arguments that the bundled weights miss or invent by their likeliest cause."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import spacy
import typer
from spacy.training import Example

from spacy_srl_ner import Argument, Frame
from spacy_srl_ner.formats.corpora.corpus import read_docs
from spacy_srl_ner.ready.syntax import SyntaxChain

from ..scores import predict
from ..tables import table


def cause(example: Example, frame: Frame, argument: Argument, other: Frame | None) -> str | None:
    """Why the other Doc's frame lacks this argument, or None if it has it."""
    if other is None:
        return "predicate"
    span = argument.span
    for rival in other.arguments:
        if (rival.span.start, rival.span.end) == (span.start, span.end):
            if rival.role == argument.role:
                return None
            is_numbered = "ARGM" not in rival.role or "ARGM" not in argument.role
            return "sense" if is_numbered and frame.sense != other.sense else "label"
    overlapping = [
        r for r in other.arguments if r.span.start < span.end and span.start < r.span.end
    ]
    # The words whose attachment decides the argument: the predicate, and those that lead out.
    deciding = {frame.predicate.i}
    for piece in (span, *(rival.span for rival in overlapping)):
        inside = range(piece.start, piece.end)
        for doc in (example.predicted, example.reference):
            deciding |= {i for i in inside if doc[i].head.i not in inside and not doc[i].is_punct}
    if any(example.predicted[i].head.i != example.reference[i].head.i for i in deciding):
        return "attachment"
    return "boundary" if overlapping else "identification"


def causes(example: Example, missed: bool) -> Iterator[str]:
    docs = (example.reference, example.predicted)
    own, other = docs if missed else docs[::-1]
    for frame in own._.frames:
        counterpart = other[frame.predicate.i]._.frame
        yield from filter(None, (cause(example, frame, a, counterpart) for a in frame.arguments))


def main(dev: Path) -> None:
    nlp = spacy.blank("en")
    pipes = [SyntaxChain.of(), nlp.add_pipe("srl", config={"syntax": "own"})]
    examples = predict(pipes, list(read_docs(dev, nlp.vocab)), ["sents"])
    missed, invented = (Counter(c for e in examples for c in causes(e, m)) for m in (True, False))
    total = missed + invented
    rows = (
        [name, str(missed[name]), str(invented[name]), f"{100 * count / total.total():.0f}%"]
        for name, count in total.most_common()
    )
    print(table(["cause", "missed", "spurious", "share"], rows, "role-errors"))


if __name__ == "__main__":
    typer.run(main)
