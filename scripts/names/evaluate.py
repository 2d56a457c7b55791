"""Score general_ner by exact match, on gold tokens and on text, and a spaCy pipeline beside it."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import spacy
import typer
from spacy.language import Language
from spacy.tokens import Doc, Span
from spacy.training import Example

import spacy_srl_ner
from spacy_srl_ner.formats.corpora.corpus import read_docs
from spacy_srl_ner.ready.tasks import NAMES_KEY
from spacy_srl_ner.scoring.entities import score_entities

from ..scores import percent, predict
from ..tables import table
from .marked import ARTICLES, CLASSES, LOC, ORG, PERSON, POSSESSIVES

_HOST_CLASSES = {"PERSON": PERSON, "ORG": ORG, "GPE": LOC, "LOC": LOC, "FAC": LOC}
_TITLES = {
    "dev": "Universal NER, EWT dev",
    "uner_ewt": "Universal NER, EWT test",
    "uner_pud": "Universal NER, PUD",
    "wikigold": "WikiGold",
}
_KEY = f"spans_{NAMES_KEY}"


def _from_text(nlp: Language, gold: Sequence[Doc]) -> list[Example]:
    """Each sentence ends a line, as a corpus of tokens does not say how a heading ended."""
    texts = ("\n\n".join(sentence.text for sentence in doc.sents) for doc in gold)
    return list(map(Example, nlp.pipe(texts), gold))


def _host_names(doc: Doc) -> Iterator[Span]:
    for span in doc.ents:
        start = span.start + (span[0].lower_ in ARTICLES)
        end = span.end - (span[-1].text in POSSESSIVES)
        if span.label_ in _HOST_CLASSES and start < end:
            yield Span(doc, start, end, _HOST_CLASSES[span.label_])


def main(files: list[Path], weights: str = "fast", host: str | None = None) -> None:
    nlp, peer, rows = spacy_srl_ner.load(f"general_ner:{weights}"), host and spacy.load(host), []
    for file in files:
        gold = list(read_docs(file, nlp.vocab))
        scores = score_entities(predict([nlp], gold, ["sents"]), spans_key=NAMES_KEY)
        row = [
            _TITLES.get(file.stem, file.stem),
            *percent(scores, *(f"{_KEY}_{measure}" for measure in "prf")),
        ]
        row += [percent(scores[f"{_KEY}_per_type"][label], "f")[0] for label in CLASSES]
        row += percent(score_entities(_from_text(nlp, gold), spans_key=NAMES_KEY), f"{_KEY}_f")
        if peer:
            examples = predict([peer], list(read_docs(file, peer.vocab)), ["sents"])
            for example in examples:
                example.predicted.spans[NAMES_KEY] = list(_host_names(example.predicted))
            row += percent(score_entities(examples, spans_key=NAMES_KEY), f"{_KEY}_f")
        rows.append(row)
    header = ["", "P", "R", "F1", *CLASSES, "F1 from text", *["`en_core_web_sm`"] * bool(host)]
    print(table(header, rows, "names"))


if __name__ == "__main__":
    typer.run(main)
