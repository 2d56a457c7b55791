"""The readers behind `spacy_srl_ner.StreamedCorpus.v1` and `MixedCorpus.v1`, for long runs.

Each call is one epoch in a new order, which follows from Python's `random`. `spacy train` seeds it.
"""

import random
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import zip_longest
from pathlib import Path
from typing import Any

from spacy.language import Language
from spacy.training import Example
from spacy.vocab import Vocab

from ...learning.batching import chunks
from .corpus import Corpus, input_doc
from .docbins import PackedDoc, read_packed, spacy_files, unpack_docs

Augmenter = Callable[[Language, Example], Iterable[Example]]
Pair = tuple[PackedDoc, PackedDoc]  # a Doc's inputs and its gold, which are mostly one

_WORDS_PER_UNPACKING = 4000


class StreamedCorpus(Corpus):
    """The Examples of `Corpus`, read a file at a time and shuffled.

    Files come in random order, and their Docs pass through a buffer of `shuffle_words` words, from
    which they are drawn at random. With 0 all stays in order. `augmenter` is as for spaCy's reader.
    """

    is_streamed = True

    def __init__(
        self,
        path: str | Path | None,
        *,
        shuffle_words: int = 500_000,
        augmenter: Augmenter | None = None,
        **layers: Any,
    ):
        if shuffle_words < 0:
            raise ValueError(f"shuffle_words must be at least 0, not {shuffle_words}.")
        super().__init__(path, **layers)
        self.shuffle_words, self.augmenter = shuffle_words, augmenter

    def __call__(self, nlp: Language) -> Iterator[Example]:
        files, rng = self._files(), random.Random(random.getrandbits(64))
        if self.shuffle_words:
            rng.shuffle(files)
        pairs = self._packed_pairs(files, nlp.vocab)
        if self.shuffle_words:
            pairs = _shuffled(pairs, self.shuffle_words, rng)
        for example in self._examples(pairs, nlp.vocab):
            yield from self.augmenter(nlp, example) if self.augmenter else [example]

    def every_example(self, nlp: Language) -> Iterator[Example]:
        """Each Example once, in the order of the files, and not augmented."""
        return self._examples(self._packed_pairs(self._files(), nlp.vocab), nlp.vocab)

    def _files(self) -> list[tuple[Path, Path]]:
        """Each file of inputs with its file of gold."""
        files = spacy_files(self.path)
        inputs = spacy_files(self.inputs) if self.inputs else files
        if len(inputs) != len(files):
            raise ValueError(f"{self.inputs} needs one .spacy file for each of {self.path}.")
        return list(zip(inputs, files, strict=True))

    def _packed_pairs(self, files: Iterable[tuple[Path, Path]], vocab: Vocab) -> Iterator[Pair]:
        for inputs_file, gold_file in files:
            docs = (doc for doc in read_packed(gold_file, vocab) if len(doc.tokens))
            if not self.inputs:
                yield from ((doc, doc) for doc in docs)
                continue
            others = (doc for doc in read_packed(inputs_file, vocab) if len(doc.tokens))
            for inputs, gold in zip_longest(others, docs):
                if not (inputs and gold and len(inputs.tokens) == len(gold.tokens)):
                    raise ValueError(f"{inputs_file} does not hold the same Docs as {gold_file}.")
                yield inputs, gold

    def _examples(self, pairs: Iterable[Pair], vocab: Vocab) -> Iterator[Example]:
        has_gold = False
        for chunk in chunks(pairs, _size, _WORDS_PER_UNPACKING, _WORDS_PER_UNPACKING):
            docs = list(unpack_docs([gold for _, gold in chunk], vocab))
            others = unpack_docs([inputs for inputs, _ in chunk], vocab) if self.inputs else docs
            has_gold = has_gold or any(map(self.has_gold, docs))
            for pair in zip(others, docs, strict=True):
                for inputs, gold in self.parts(*pair):
                    yield Example(input_doc(inputs, self.given), gold)
        if not has_gold:
            raise self.no_gold_error()


class MixedCorpus:
    """Streamed corpora interleaved so that each has its weight's share of the words.

    An epoch ends when all have been read through. One that ends sooner starts again.
    """

    is_streamed = True

    def __init__(self, corpora: Mapping[str, Any], weights: Mapping[str, float]):
        if set(corpora) != set(weights):
            raise ValueError(f"The corpora are {list(corpora)}, but the weights {list(weights)}.")
        if not any(weights.values()) or not all(0 <= w < float("inf") for w in weights.values()):
            raise ValueError(f"Weights must be at least 0, and one above it: {dict(weights)}.")
        for name, corpus in corpora.items():
            if not getattr(corpus, "is_streamed", False):
                raise ValueError(
                    f"The corpus '{name}' would not be shuffled. Read it with "
                    "spacy_srl_ner.StreamedCorpus.v1."
                )
        self.weights = {name: weights[name] for name in sorted(weights) if weights[name]}
        self.corpora = {name: corpora[name] for name in self.weights}

    def __call__(self, nlp: Language) -> Iterator[Example]:
        streams = {name: corpus(nlp) for name, corpus in self.corpora.items()}
        served, unfinished = dict.fromkeys(streams, 0.0), set(streams)
        while True:
            name = min(served, key=served.__getitem__)
            if (example := next(streams[name], None)) is None:
                unfinished.discard(name)
                if not unfinished:
                    return
                streams[name] = self.corpora[name](nlp)
                if (example := next(streams[name], None)) is None:
                    raise ValueError(f"The corpus '{name}' gives no Examples.")
            served[name] += max(len(example), 1) / self.weights[name]
            yield example

    def every_example(self, nlp: Language) -> Iterator[Example]:
        """Each Example of each corpus once, whatever its weight, and not augmented."""
        for corpus in self.corpora.values():
            yield from corpus.every_example(nlp)


def _size(pair: Pair) -> int:
    return len(pair[1].tokens)


def _shuffled(pairs: Iterable[Pair], words: int, rng: random.Random) -> Iterator[Pair]:
    waiting: list[Pair] = []
    size = 0
    for pair in pairs:
        waiting.append(pair)
        size += _size(pair)
        while size > words:
            chosen = rng.randrange(len(waiting))
            waiting[chosen], waiting[-1] = waiting[-1], waiting[chosen]
            size -= _size(waiting[-1])
            yield waiting.pop()
    rng.shuffle(waiting)
    while waiting:
        yield waiting.pop()
