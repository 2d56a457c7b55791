"""The texts that every system reads, written as JSONL for the timed processes."""

import random
import re
from collections.abc import Iterable, Iterator
from itertools import cycle, islice
from pathlib import Path

import spacy
import srsly

from scripts.evaluate_bio_ner import running_text
from spacy_srl_ner.formats.corpora.corpus import read_docs

SIZES = (100_000, 1_000_000)
SHAPES = ("many Docs", "one Doc", "one unpunctuated run")

_SHORT_SENTENCE = range(8, 13)  # tokens
_N_SENTENCES, _N_ARTICLES = 300, 120
_ALL = ("jnlpba/train/abstracts", "ewt/train", "examples/train", "jnlpba/dev", "ewt/dev")


class Texts:
    """`general`, `abstracts` and `sentences` were not trained on."""

    def __init__(self, data: Path, news: Path, folder: Path):
        self._data, self._folder, self._vocab = data, folder, spacy.blank("en").vocab
        self._news = news
        dev, test = self._read("ewt/dev"), self._read("ewt/test")
        examples = self._read("examples/dev") + self._read("examples/test")
        self.general = self._write("general", (doc.text for doc in dev + test + examples))
        abstracts = [doc.text for doc in self._read("jnlpba/dev")]
        abstracts += map(running_text, self._read("jnlpba/test"))
        self.abstracts = self._write("abstracts", abstracts)
        short = [s.text for doc in dev for s in doc.sents if len(s) in _SHORT_SENTENCE]
        self.sentences = self._write("sentences", short[:_N_SENTENCES])

    def news(self) -> str:
        """Whole articles. The Docs of `general` are short, and thick with predicates."""
        articles = islice(srsly.read_jsonl(self._news), _N_ARTICLES)
        return self._write("news", (article["text"] for article in articles))

    def long(self) -> dict[tuple[str, int], str]:
        """A file for each of SHAPES and SIZES, of an even mix of all the corpora."""
        docs = [doc for name in _ALL for doc in self._read(name)]
        random.Random(0).shuffle(docs)
        files = {}
        for size in SIZES:
            texts = list(_first_words(docs, size))
            run = " ".join(re.findall("[a-z]+", " ".join(texts).lower()))
            for shape, content in zip(SHAPES, (texts, [" ".join(texts)], [run]), strict=True):
                files[shape, size] = self._write(f"{shape} {size}", content)
        return files

    def _read(self, name: str) -> list[spacy.tokens.Doc]:
        return list(read_docs(self._data / f"{name}.spacy", self._vocab))

    def _write(self, name: str, texts: Iterable[str]) -> str:
        srsly.write_jsonl(self._folder / f"{name}.jsonl", ({"text": text} for text in texts))
        return str(self._folder / f"{name}.jsonl")


def _first_words(docs: list[spacy.tokens.Doc], count: int) -> Iterator[str]:
    for doc in cycle(docs):
        if count <= 0:
            return
        count -= len(doc)
        yield doc.text
