"""Copies of news in which a repeated name becomes "the company" or "the city".

The corpora have too few such links for a model to trust them.
"""

import random
from collections.abc import Iterable, Iterator

from spacy.language import Language
from spacy.tokens import Doc, Span

from spacy_srl_ner.annotations.referents import clusters_of

from .corpora import marked

_NOUNS = {
    "ORG": "company company company firm firm group organization agency bank club party",
    "LOC": "country country city city town state nation region",
}
_MOST_SENTENCES = 2  # since the last mention


def _described(nlp: Language, gold: Doc, name: Span, noun: str) -> Doc:
    """Up to the end of the name's sentence."""
    (start, end), stop = (name.start_char, name.end_char), name.sent.end_char
    phrase = f"{'The' if name.start == name.sent.start else 'the'} {noun}"
    shift = len(phrase) - (end - start)
    clusters = [
        [
            (
                span.start_char + shift * (span.start_char >= end),
                span.end_char + shift * (span.end_char >= end),
            )
            for span in cluster
            if span.end_char <= stop
        ]
        for cluster in clusters_of(gold)
    ]
    return marked(nlp, gold.text[:start] + phrase + gold.text[end:stop], filter(None, clusters))


def with_descriptions(nlp: Language, docs: Iterable[Doc]) -> Iterator[Doc]:
    """One for each Doc that allows it. `nlp` finds the names."""
    rng = random.Random(0)
    for gold in docs:
        doc = nlp(gold.text)
        labels = {span.end: span.label_ for span in doc.ents}
        sentence_of = [i for i, sentence in enumerate(doc.sents) for _ in sentence]
        repeats = [
            doc[later.start : later.end]
            for cluster in clusters_of(gold)
            for earlier, later in zip(cluster, cluster[1:], strict=False)
            if labels.get(later.end) == labels.get(earlier.end) in _NOUNS
            if later[-1].text == earlier[-1].text
            if 0 < sentence_of[later.start] - sentence_of[earlier.start] <= _MOST_SENTENCES
        ]
        # A writer describes a subject, and seldom a name in the middle of a sentence.
        if repeats := [name for name in repeats if name.start - name.sent.start < 4]:
            name = min(repeats, key=lambda name: name.start)
            if (noun := rng.choice(_NOUNS[labels[name.end]].split())) not in gold.text:
                yield _described(nlp, gold, name, noun)
