"""python-crfsuite taggers for JNLPBA: features made in Python, and 100 steps of L-BFGS.

Their speed depends mostly on the features, so there are two sets. `usual` is the recipe of most
tutorials, a dict of each word's spelling and that of its neighbours. `lean` is written for speed.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import pycrfsuite
import spacy
import typer
from spacy.tokens import Doc, Span

from spacy_srl_ner.formats.corpora.corpus import read_docs

_SETTINGS = {"c1": 0.1, "c2": 0.1, "max_iterations": 100, "feature.possible_transitions": True}
_WINDOW = (-2, -1, 1, 2)
_SHAPES = [(re.compile("[a-z]+"), "x"), (re.compile("[A-Z]+"), "X"), (re.compile("[0-9]+"), "d")]


def _shape(word: str) -> str:
    for pattern, letter in _SHAPES:
        word = pattern.sub(letter, word)
    return word


def _spelling(word: str) -> dict[str, str | bool]:
    lower = word.lower()
    return {
        "word": lower,
        "shape": _shape(word),
        "prefix3": lower[:3],
        "suffix2": lower[-2:],
        "suffix3": lower[-3:],
        "is_upper": word.isupper(),
        "is_title": word.istitle(),
        "is_digit": word.isdigit(),
    }


def usual_features(words: Sequence[str]) -> list[dict[str, str | bool]]:
    spellings, items = list(map(_spelling, words)), []
    for i, own in enumerate(spellings):
        item: dict[str, str | bool] = {"bias": True, **own}
        for offset in _WINDOW:
            if 0 <= i + offset < len(words):
                item.update({f"{offset}{key}": v for key, v in spellings[i + offset].items()})
                if abs(offset) == 1:
                    item[f"{offset}pair"] = f"{own['word']} {spellings[i + offset]['word']}"
        items.append(item)
    return items


def lean_features(words: Sequence[str]) -> list[list[str]]:
    lower, shapes = [word.lower() for word in words], list(map(_shape, words))
    items = []
    for i, word in enumerate(lower):
        item = ["bias", "word=" + word, "shape=" + shapes[i]]
        for n in (2, 3, 4):
            item += [f"prefix{n}={word[:n]}", f"suffix{n}={word[-n:]}"]
        for offset in _WINDOW:
            if 0 <= i + offset < len(words):
                item += [f"{offset}word={lower[i + offset]}", f"{offset}shape={shapes[i + offset]}"]
        if i:
            item.append(f"before={lower[i - 1]} {word}")
        if i + 1 < len(words):
            item.append(f"after={word} {lower[i + 1]}")
        items.append(item)
    return items


FEATURES: dict[str, Callable[[Sequence[str]], Sequence[Any]]] = {
    "usual": usual_features,
    "lean": lean_features,
}


class CrfTagger:
    """From text to `doc.spans["bio"]`, on spaCy's tokens, as `bio_ner` goes."""

    def __init__(self, model: Path, features: str):
        self.nlp, self._features = spacy.blank("en"), FEATURES[features]
        self._tagger = pycrfsuite.Tagger()
        self._tagger.open(str(model))

    def __call__(self, text: str | Doc) -> Doc:
        doc = self.nlp(text)
        found: list[list] = []
        for i, tag in enumerate(self._tagger.tag(self._features([token.text for token in doc]))):
            if tag[0] == "B":
                found.append([i, i + 1, tag[2:]])
            elif found and found[-1][1:] == [i, tag[2:]]:
                found[-1][1] += 1
        doc.spans["bio"] = [Span(doc, *entity) for entity in found]
        return doc

    def pipe(self, texts: Iterable[str | Doc]) -> Iterator[Doc]:
        return map(self, texts)


def train(corpus: Path, model: Path, features: str) -> None:
    trainer = pycrfsuite.Trainer(params=_SETTINGS, verbose=False)
    for doc in read_docs(corpus, spacy.blank("en").vocab):
        tags = ["O"] * len(doc)
        for span in doc.spans["bio"]:
            tags[span.start : span.end] = [f"I-{span.label_}"] * len(span)
            tags[span.start] = f"B-{span.label_}"
        for sentence in doc.sents:
            words = [token.text for token in sentence]
            trainer.append(FEATURES[features](words), tags[sentence.start : sentence.end])
    trainer.train(str(model))


if __name__ == "__main__":
    typer.run(train)
