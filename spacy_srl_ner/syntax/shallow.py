"""Docs with their phrase trees, chunks and clauses, as columns over the words."""

from collections.abc import Sequence

import numpy as np
from spacy.attrs import TAG
from spacy.tokens import Doc

from ..annotations.chunking import shallow_syntax
from ..annotations.phrase_extensions import name_sentence, sentence_ranges, words_of
from ..annotations.phrases import SentenceSyntax, read_syntax
from ..kernels.structures.trees import build_forest
from ..learning.tokens import LITERAL, hash_texts, offsets_of
from .words import Sentences, heads_of, is_any

_HAVE = ("have", "has", "had", "having", "'ve", "ve", "'d")
_BE = ("been", "being", "got", "gotten")
_WITHIN_VERB_GROUP = ("RB", "RBR", "RBS", "PRP", "CC", "VBN", ",")


class PhraseSentences(Sentences):
    """Words in the sentences of their phrase syntax, however long. The further columns are

    `chunk`: the type of the word's chunk, or its own tag outside chunks. `in_chunk`.
    `chunk_start`, `chunk_end`: indices, the second exclusive. `passive`.
    `depth`: how many clauses hold the word. `shared`: how many hold the word before it as well.
    """

    def __init__(self, docs: Sequence[Doc], reader: str, *, max_trees: int, needs_trees: bool):
        """`reader` is the component's name, for errors."""
        super().__init__(docs, reading=LITERAL)  # trees number the Doc's own tokens
        self.add_words().add_doc_tags()
        self.syntax: list[SentenceSyntax] = []
        for doc, n_words in zip(docs, np.diff(self.doc_starts).tolist(), strict=True):
            self.syntax += _complete_syntax(doc, n_words, reader, max_trees, needs_trees)
        self.set_sentences(offsets_of([s.end - s.start for s in self.syntax]))
        keys, self.tag_numbers = np.unique(self.read([TAG])[0], return_inverse=True)
        self.tag_names = [self.strings[key] for key in keys.tolist()]
        self._add_chunks_and_clauses()
        self._add_voice()

    def previous(self, is_wanted: np.ndarray) -> np.ndarray:
        """The nearest wanted word before each word in its sentence, or -1."""
        latest = np.maximum.accumulate(np.where(is_wanted, np.arange(len(self)), -1))
        found = np.append(-1, latest)[:-1]
        return np.where(found >= self.starts[self.sentence_of], found, -1)

    def next(self, is_wanted: np.ndarray) -> np.ndarray:
        """The nearest wanted word after each word in its sentence, or -1."""
        wanted = np.append(np.flatnonzero(is_wanted), len(self))
        found = wanted[np.searchsorted(wanted, np.arange(len(self)), side="right")]
        return np.where(found < self.starts[self.sentence_of + 1], found, -1)

    def span_heads(self, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
        """The highest word of each span in the Doc's dependency parse. Without a parse it is the
        last word of the highest chunk that is no preposition or subordinator, verbs first."""
        columns, own = self.columns, np.arange(len(self))
        is_content = columns["in_chunk"] & ~is_any(columns["chunk"], "PP", "SBAR")
        is_content &= columns["chunk_end"] == own + 1
        ranks = 10_000 * ~is_content + 2 * columns["depth"] + ~is_any(columns["chunk"], "VP")
        is_parsed = np.array([doc.has_annotation("DEP") for doc in self.docs])[self.doc_of]
        if is_parsed.any():
            self.add_doc_parse()
            depths = build_forest(heads_of(self)).depth + 10_000 * is_any(columns["dep"], "punct")
            ranks = np.where(is_parsed, depths, ranks)
        keys = np.append(ranks * len(self) + own, 0)
        return np.minimum.reduceat(keys, np.column_stack([starts, ends]).ravel())[::2] % len(self)

    def _add_chunks_and_clauses(self) -> None:
        tags = [self.tag_names[number] for number in self.tag_numbers.tolist()]
        types: dict[str, int] = {}
        chunk_rows, clause_rows = [], []
        for at, sentence in zip(self.starts.tolist(), self.syntax, strict=False):
            chunks, clauses = shallow_syntax(
                sentence, tags[at : at + sentence.end - sentence.start]
            )
            chunk_rows += [(types.setdefault(t, len(types)), at + a, at + b) for t, a, b in chunks]
            clause_rows += [(at + a, at + b) for _, a, b in clauses]
        self.chunk_names = list(types)
        kinds, starts, ends = np.array(chunk_rows, dtype=np.int64).reshape(-1, 3).T
        chunk_of, words = spread(starts, ends)
        chunk, in_chunk = self.columns["tag"].copy(), np.zeros(len(self), dtype=bool)
        chunk_start, chunk_end = np.arange(len(self)), np.arange(len(self)) + 1
        chunk[words], in_chunk[words] = hash_texts(types)[kinds[chunk_of]], True
        chunk_start[words], chunk_end[words] = starts[chunk_of], ends[chunk_of]
        opening, closing = (
            np.bincount(edges, minlength=len(self) + 1)[:-1]
            for edges in np.array(clause_rows, dtype=np.int64).reshape(-1, 2).T
        )
        depth = np.cumsum(opening - closing)
        self.columns.update(
            chunk=chunk,
            in_chunk=in_chunk,
            chunk_start=chunk_start,
            chunk_end=chunk_end,
            depth=depth,
            shared=depth - opening,
        )

    def _add_voice(self) -> None:
        """A past participle is passive unless it follows "have"."""
        word, tag = self.columns["word"], self.columns["tag"]
        is_have = is_any(word, *_HAVE)
        before = self.previous(is_have | is_any(word, *_BE) | ~is_any(tag, *_WITHIN_VERB_GROUP))
        self.columns["passive"] = is_any(tag, "VBN") & ~(is_have[before] & (before >= 0))


def spread(starts: np.ndarray, ends: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each member of some ranges in turn, the range's number and the member."""
    sizes = ends - starts
    owners = np.arange(len(starts)).repeat(sizes)
    return owners, np.arange(len(owners)) + (starts - offsets_of(sizes)[:-1])[owners]


def count_between(is_counted: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """How many are true in each range [start, end), and 0 where that is reversed."""
    totals = offsets_of(is_counted)
    return np.maximum(totals[ends] - totals[starts], 0)


def _complete_syntax(
    doc: Doc, n_words: int, reader: str, max_trees: int, needs_trees: bool
) -> list[SentenceSyntax]:
    sentences = read_syntax(doc, max_trees)
    reached = 0
    for start, end, trees, chunks, clauses in sentences:
        if start != reached or not (trees or not (needs_trees or None in (chunks, clauses))):
            break
        reached = end
    if reached == n_words:
        return sentences
    number, (start, end) = next(s for s in enumerate(sentence_ranges(doc)) if s[1][1] > reached)
    lacking, remedy = (
        ("a phrase tree", "doc._.phrase_trees")
        if needs_trees
        else ("chunks and clauses", "doc._.phrase_chunks and doc._.phrase_clauses")
    )
    raise ValueError(
        f"'{reader}' needs {lacking} for {name_sentence(number, words_of(doc)[start:end])}. "
        f"Add phrase_parser before it, or set {remedy}."
    )
