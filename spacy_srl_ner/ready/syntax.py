"""The chain from tokens to trees, which `srl`, the command and the scripts all run."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from spacy.attrs import ENT_TYPE, IDX, LENGTH, SPACY
from spacy.tokens import Doc

from ..learning.batching import limited_batches
from ..syntax.words import Sentences
from .bundle import Bundle
from .catalog import find_bundle
from .encoding import encode_docs, encode_sentences
from .tasks import ROLES

READ_AHEAD = (SPACY, ENT_TYPE, IDX, LENGTH)


class SyntaxChain:
    """A bundle's splitter, encoder, tagger, lemmatizer and parser, each step on arrays."""

    def __init__(self, bundle: Bundle):
        self._bundle = bundle

    @classmethod
    def of(cls, weights: str = ROLES.default_weights) -> "SyntaxChain":
        return cls(find_bundle(ROLES.factory, weights))

    def split(self, docs: Sequence[Doc]) -> Sentences:
        tokens = Sentences(docs, READ_AHEAD, reading=self._bundle.reading).add_words()
        self._bundle.part("chain_tagger").split(tokens)
        encode_docs(self._bundle, tokens)
        return tokens

    def word_docs(self, docs: Sequence[Doc]) -> list[Doc]:
        """For each Doc, a new one of just the words and sentences that the models read in it."""
        return self._bundle.part("chain_tagger").word_docs(docs)

    def tag(self, tokens: Sentences) -> np.ndarray:
        """Add vectors, tags and lemmas. Returns the tagger's labels."""
        tagger = self._bundle.part("chain_tagger")
        encode_sentences(self._bundle, tokens)
        labels = tagger.tag(tokens)
        tagger.lemmatize(tokens, labels)
        return labels

    def parse(self, tokens: Sentences) -> np.ndarray:
        """Add trees to tagged words. Returns the parser's labels."""
        return self._bundle.part("graph_parser").parse(tokens)

    def pipe(self, stream: Iterable[Doc], *, batch_size: int = 128) -> Iterator[Doc]:
        """Write open sentence boundaries, tags, lemmas and trees to the Docs."""
        for docs in limited_batches(stream, batch_size):
            if len(tokens := self.split(docs)):
                self._bundle.part("chain_tagger").set_annotations(docs, (tokens, self.tag(tokens)))
                self._bundle.part("graph_parser").set_annotations(
                    docs, (tokens, self.parse(tokens))
                )
            yield from docs
