"""Score `bio_ner` on a JNLPBA split, in each of the forms that text may arrive in."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import spacy
import srsly
import typer
from spacy.language import Language
from spacy.tokens import Doc, Span
from spacy.training import Example

from spacy_srl_ner.formats.corpora.corpus import read_docs
from spacy_srl_ner.formats.corpora.iob import ID_KEY
from spacy_srl_ner.scoring.entities import locate, score_entities

from .entities.convert_jnlpba import IN_BOTH
from .tables import table

# JNLPBA splits off punctuation, and splits a word where an entity ends inside it.
_NEEDLESS_SPACE = re.compile(
    r" (?=[,.;:?%)\]](?: |$)|'s? |-[A-Za-z]|/)|(?<=[(\[/]) |(?<=\w-) (?!and |or |to |but )"
)


def gold_tokens(doc: Doc) -> Doc:
    """The tokens as the IOB2 file has them, with no spacing and no sentences."""
    return Doc(doc.vocab, words=[token.text for token in doc])


def running_text(doc: Doc) -> str:
    """The text as it was probably written: the test set comes only as tokens."""
    return _NEEDLESS_SPACE.sub("", " ".join(token.text for token in doc))


def sentences_of(doc: Doc) -> list[Doc]:
    sentences = []
    for sentence in doc.sents:
        sentences.append(Doc(doc.vocab, words=[token.text for token in sentence]))
        sentences[-1].spans["bio"] = [
            Span(sentences[-1], ent.start - sentence.start, ent.end - sentence.start, ent.label)
            for ent in sentence.ents
        ]
    return sentences


def run(nlp: Language, gold: Sequence[Doc], present: Callable[[Doc], Doc | str]) -> list[Example]:
    return list(map(Example, nlp.pipe(map(present, gold)), gold))


def reliability(examples: Sequence[Example]) -> dict[str, Any]:
    """How often entities are right in each tenth of confidence, and the mean gap."""
    rows = []
    for example in examples:
        gold = set(locate(example.reference, example.reference.spans["bio"]))
        spans = example.predicted.spans["bio"]
        places = locate(example.predicted, spans)
        rows += [(s._.confidence, place in gold) for s, place in zip(spans, places, strict=True)]
    found = np.array(rows)
    tenths = np.minimum(found[:, 0] * 10, 9).astype(int)
    bins = [
        (int((tenths == t).sum()), *found[tenths == t].mean(axis=0).tolist())
        for t in np.unique(tenths)
    ]
    return {
        "bins": [dict(zip(("entities", "confidence", "precision"), b, strict=True)) for b in bins],
        "error": sum(n * abs(said - right) for n, said, right in bins) / len(found),
    }


def _percentages(scores: dict[str, Any], *keys: str) -> list[str]:
    return [f"{100 * scores[key]:.2f}" for key in keys]


def main(corpus: Path, output: Path, weights: str = "jnlpba") -> None:
    """`--weights` is a bundle's name or folder."""
    nlp = spacy.blank("en")
    nlp.add_pipe("bio_ner", config={"weights": weights})
    gold = list(read_docs(corpus, nlp.vocab))
    examples = run(nlp, gold, gold_tokens)
    runs = {
        "gold tokens": examples,
        "gold tokens, without the abstracts that JNLPBA's training file also has": [
            example for example in examples if example.reference.user_data[ID_KEY] not in IN_BOTH
        ],
        "gold tokens, a sentence at a time": run(
            nlp, [sentence for doc in gold for sentence in sentences_of(doc)], gold_tokens
        ),
        "plain text, tokens joined by spaces": run(nlp, gold, lambda doc: gold_tokens(doc).text),
        "plain text, spaces removed by rule": run(nlp, gold, running_text),
    }
    if any(not token.whitespace_ for token in gold[0]):
        runs["plain text, as GENIA has it"] = run(nlp, gold, lambda doc: doc.text)
    metrics = {name: score_entities(found) for name, found in runs.items()}
    exact = [f"spans_bio_{key}" for key in "prf"]
    rows = [[name, *_percentages(scores, *exact)] for name, scores in metrics.items()]
    print(table(["input", "P", "R", "F1"], rows, "jnlpba"))
    scores = metrics["gold tokens"]
    sides = [scores[f"spans_bio_{side}_per_type"] for side in ("left", "right")]
    rows = [
        [label, *_percentages(own, *"prf"), *(_percentages(s[label], "f")[0] for s in sides)]
        for label, own in scores["spans_bio_per_type"].items()
    ]
    print(table(["class", "P", "R", "F1", "left F1", "right F1"], rows, "jnlpba-classes"))
    metrics["reliability"] = reliability(examples)
    print(metrics["reliability"])
    output.parent.mkdir(parents=True, exist_ok=True)
    srsly.write_json(output, metrics)


if __name__ == "__main__":
    typer.run(main)
