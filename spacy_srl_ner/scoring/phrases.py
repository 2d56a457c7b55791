"""Bracket, chunk and clause scores."""

from collections import Counter
from collections.abc import Iterable
from itertools import accumulate
from typing import Any

from spacy.scorer import PRFScore
from spacy.tokens import Doc
from spacy.training import Example

from ..annotations.bracketed import ROOT_LABELS, Phrase, category
from ..annotations.chunking import shallow_syntax
from ..annotations.phrase_extensions import words_of
from ..annotations.phrases import read_syntax

_PUNCTUATION = frozenset([",", ":", ".", "``", "''"])
_LAYERS = ("bracket", "chunk", "clause")


def score_phrases(examples: Iterable[Example], **_: Any) -> dict[str, Any]:
    """Labelled precision, recall and F1 of the best trees, from 0 to 1.

    As in evalb, brackets leave out the root and the gold's punctuation, and PRT counts as ADVP.
    Positions are characters other than white space, so the tokens may differ.
    """
    totals = {layer: PRFScore() for layer in _LAYERS}
    for example in examples:
        is_counted = [
            word.tag_ not in _PUNCTUATION
            for word in example.reference
            for _ in "".join(word.text.split())
        ]
        counted = list(accumulate(is_counted, initial=0))
        found, gold = _phrases(example.predicted, counted), _phrases(example.reference, counted)
        for total, ours, theirs in zip(totals.values(), found, gold, strict=True):
            if any(gold):
                total.tp += (ours & theirs).total()
                total.fp += (ours - theirs).total()
                total.fn += (theirs - ours).total()
    return {f"{layer}_{k}": v for layer in _LAYERS for k, v in totals[layer].to_dict().items()}


def _phrases(doc: Doc, counted: list[int]) -> list[Counter[Phrase]]:
    words = words_of(doc)
    edges = list(accumulate((len("".join(word.text.split())) for word in words), initial=0))
    layers: list[Counter[Phrase]] = [Counter() for _ in _LAYERS]
    for sentence in read_syntax(doc, 1):
        own = edges[sentence.start : sentence.end + 1]
        for label, start, end in sentence.trees[0].phrases if sentence.trees else ():
            start, end = (counted[min(own[i], len(counted) - 1)] for i in (start, end))
            if label not in ROOT_LABELS and start < end:
                layers[0][category(label).replace("PRT", "ADVP"), start, end] += 1
        tags = [word.tag_ for word in words[sentence.start : sentence.end]]
        for layer, phrases in zip(layers[1:], shallow_syntax(sentence, tags), strict=True):
            layer.update((label, own[start], own[end]) for label, start, end in phrases)
    return layers
