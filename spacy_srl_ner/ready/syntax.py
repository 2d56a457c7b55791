"""The chain from tokens to trees, which `srl`, the command and the scripts all run."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from spacy.attrs import DEP, ENT_TYPE, HEAD, IDX, LEMMA, LENGTH, POS, SENT_START, SPACY, TAG
from spacy.tokens import Doc

from ..annotations.syntax import write_records
from ..learning.batching import limited_batches
from ..learning.tokens import owners_of, read_attributes
from ..syntax.records import Scheme, syntax_records
from ..syntax.words import Sentences
from .assembly import PORTION_SIZE
from .bundle import Bundle
from .catalog import find_bundle
from .encoding import encode_docs, encode_sentences
from .tasks import ROLES

READ_AHEAD = (SPACY, ENT_TYPE, IDX, LENGTH)

_scheme = lru_cache(maxsize=8)(Scheme)


class Analysis(NamedTuple):
    """Each word's label from the tagger and from the parser, and the distance to its head."""

    tags: np.ndarray
    relations: np.ndarray
    heads: np.ndarray


class SyntaxChain:
    """A bundle's splitter, encoder, tagger, lemmatizer and parser, each step on arrays."""

    def __init__(self, bundle: Bundle):
        self._bundle = bundle
        self._tagger, self._parser = map(bundle.part, ("chain_tagger", "graph_parser"))

    @classmethod
    def of(cls, weights: str = ROLES.default_weights) -> "SyntaxChain":
        return cls(find_bundle(ROLES.factory, weights))

    def read(self, docs: Sequence[Doc]) -> Sentences:
        return Sentences(docs, READ_AHEAD, reading=self._bundle.reading).add_words()

    def split(self, docs: Sequence[Doc]) -> Sentences:
        tokens = self.read(docs)
        self._tagger.split(tokens)
        self.restore_case(tokens)
        encode_docs(self._bundle, tokens)
        return tokens

    def restore_case(self, tokens: Sentences) -> None:
        self._tagger.restore_case(tokens)

    def word_docs(self, docs: Sequence[Doc]) -> list[Doc]:
        """For each Doc, a new one of just the words and sentences that the models read in it."""
        return self._tagger.word_docs(docs)

    def tag(self, tokens: Sentences) -> np.ndarray:
        """Add vectors, tags and lemmas. Returns the tagger's labels."""
        encode_sentences(self._bundle, tokens)
        labels = self._tagger.tag(tokens)
        self._tagger.lemmatize(tokens, labels)
        return labels

    def analyse(self, tokens: Sentences) -> Analysis:
        """Add vectors, tags, lemmas and trees."""
        return Analysis(self.tag(tokens), self._parser.parse(tokens), tokens.columns["head"])

    def store(self, tokens: Sentences, portions: Sequence[Analysis]) -> None:
        """Keep the analysis of all these words in the Docs' records."""
        if not portions:
            write_records(tokens.docs, ())
            return
        tags, relations = self._joined(tokens, portions)
        labels = _scheme(self._tagger.pairs, self._parser.labels).spell(tags, relations)
        lemmas = self._tagger.lemma_texts(tokens, tags)
        write_records(tokens.docs, syntax_records(tokens, labels, lemmas))

    def set_attributes(self, tokens: Sentences, portions: Sequence[Analysis]) -> None:
        """Write it to the tokens, wherever they have no tag, lemma or parse of their own. The Docs
        have their sentences, and keep them."""
        if not portions:
            return
        tags, relations = self._joined(tokens, portions)
        own = read_attributes(tokens.docs, [TAG, POS, LEMMA]).T
        tokens.write_all(
            [TAG, POS, LEMMA], np.where(own, own, self._tagger.token_values(tokens, tags))
        )
        arcs = _one_tree_a_sentence(tokens, self._parser.token_values(tokens, relations))
        for doc, rows in zip(tokens.docs, np.split(arcs, tokens.doc_offsets[1:-1]), strict=True):
            if len(doc) and not doc.has_annotation("DEP"):
                doc.from_array([HEAD, DEP], rows)

    def pipe(self, stream: Iterable[Doc], *, batch_size: int = 128) -> Iterator[Doc]:
        """Write open sentence boundaries, tags, lemmas and trees to the Docs."""
        for docs in limited_batches(stream, batch_size):
            if len(tokens := self.split(docs)):
                tags, relations, _ = self.analyse(tokens)
                self._tagger.set_annotations(docs, (tokens, tags))
                self._parser.set_annotations(docs, (tokens, relations))
            yield from docs

    @staticmethod
    def _joined(tokens: Sentences, portions: Sequence[Analysis]) -> tuple[np.ndarray, np.ndarray]:
        tags, relations, tokens.columns["head"] = map(np.concatenate, zip(*portions, strict=True))
        return tags, relations


def store_trees(doc: Doc, sentence_starts: Sequence[int]) -> None:
    """Give a Doc the records of the default weights, for sentences that start at these tokens."""
    chain = SyntaxChain.of()
    tokens = chain.read([doc])
    is_start = np.zeros(len(tokens) + 1, dtype=bool)
    is_start[[0, *tokens.last.searchsorted(sentence_starts)]] = True
    tokens.split_at(is_start[:-1])
    chain.restore_case(tokens)
    chain.store(tokens, [chain.analyse(portion) for _, portion in tokens.portions(PORTION_SIZE)])


def _one_tree_a_sentence(tokens: Sentences, arcs: np.ndarray) -> np.ndarray:
    """spaCy takes each tree for a sentence. So the parts of one that was too long to parse whole,
    and white space that hangs from the sentence before its own, go under its first root."""
    places = np.arange(len(arcs))
    is_start = read_attributes(tokens.docs, [SENT_START])[0] == 1
    is_start[tokens.doc_offsets[:-1][np.diff(tokens.doc_offsets) > 0]] = True
    starts = is_start.nonzero()[0]
    sentence_of = owners_of(np.append(starts, len(arcs)))
    heads = places + arcs[:, 0].view(np.int64)
    is_top = (heads == places) | (sentence_of[heads] != sentence_of)
    roots = starts.copy()
    parsed = (heads == places).nonzero()[0][::-1]
    roots[sentence_of[parsed]] = parsed
    tops = is_top.nonzero()[0]
    distances = roots[sentence_of[tops]] - tops
    labels = np.array([tokens.strings.add(label) for label in ("ROOT", "dep")], dtype=np.uint64)
    arcs[tops, 0], arcs[tops, 1] = distances.view(np.uint64), labels[(distances != 0) * 1]
    return arcs
