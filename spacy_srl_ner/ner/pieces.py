"""Docs as pieces: tokens cut at every hyphen and symbol, so that any tokenizer gives the same.

The models read a passage, a Doc or its part between blank lines, items or headings, as one
sequence. Debris has no pieces. The Doc's tokens and sentences only limit where a term may start
and end.

Training shows each Doc at random as running text or as spaced tokens, and now and then a sentence
at a time.
"""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from spacy.attrs import ORTH, SENT_START, SPACY
from spacy.tokens import Doc

from ..annotations.entities import EntityData
from ..kernels.linear.lookup import group_keys
from ..kernels.structures.compounds import (
    COMPOUND_COLUMNS,
    DIGEST_SHIFT,
    NEIGHBOURS,
    PERIOD,
    arrange,
)
from ..kernels.structures.word_runs import keys_of_runs
from ..learning.templates import Rows
from ..learning.tokens import (
    MAX_CACHED_TYPES,
    NEWEST_READING,
    Tokens,
    offsets_of,
    owners_of,
    read_attributes,
)
from ..learning.type_tables import TypeRows
from ..text.clean_tokens import CleanTokens
from ..text.readings import rules_of
from .spelling import COLUMNS, cut, describe_tokens

# What lies before a piece.
OPEN, IN_TOKEN, NEW_SENTENCE = range(3)

_SPELLINGS = TypeRows(COLUMNS, describe_tokens)
_CUT: dict[int, list[str]] = {}  # the pieces of a token, by its key


class Terms(NamedTuple):
    """Spans of pieces, `ends` exclusive, each with an index into some list of labels."""

    starts: np.ndarray
    ends: np.ndarray
    labels: np.ndarray
    scores: np.ndarray

    @classmethod
    def of(cls, rows: Sequence[Sequence[float]] | np.ndarray) -> "Terms":
        columns = np.asarray(rows, dtype=np.float64).reshape(-1, 4).T
        starts, ends, labels = columns[:3].astype(np.int64, order="C")
        return cls(starts, ends, labels, columns[3].copy())

    def take(self, which: np.ndarray) -> "Terms":
        return Terms(*[column[which] for column in self])

    def triples(self) -> list[tuple[int, int, int]]:
        return list(
            zip(self.starts.tolist(), self.ends.tolist(), self.labels.tolist(), strict=True)
        )


class View(NamedTuple):
    """How training presents each Doc, so that the weights suit every way that text may arrive."""

    apart: np.ndarray  # as tokens with spaces between them, or else as text with unknown tokens
    alone: np.ndarray  # a sentence at a time

    @classmethod
    def random(cls, n_docs: int, apart: float = 0.5) -> "View":
        """`spacy train` seeds the generator."""
        return cls(np.random.random(n_docs) < apart, np.random.random(n_docs) < 0.2)

    @classmethod
    def plain(cls, n_docs: int) -> "View":
        return cls(np.zeros(n_docs, dtype=bool), np.zeros(n_docs, dtype=bool))


class Pieces(Tokens):
    """The pieces of some Docs, with the columns of their spelling and spacing.

    `steps` says what lies before each piece. Features look no further than a piece's context,
    which outside training is its Doc.
    """

    described_by: int | None = None  # the fingerprint of the glossary whose columns these have
    definitions: Any = None  # the abbreviations, which come with those columns

    def __init__(
        self, docs: Sequence[Doc], view: View | None = None, *, reading: int = NEWEST_READING
    ):
        self.docs, self.is_train = docs, view is not None
        self.doc_offsets = offsets_of([len(doc) for doc in docs])
        self.all_orth, spaced, marks = read_attributes(docs, [ORTH, SPACY, SENT_START])
        self.orth, breaks = self.all_orth, []
        self._last_parts: dict[int, int] = {}  # by the first token of a word that debris cuts
        self.cues = np.zeros(len(self.orth), dtype=np.uint8)  # of each token
        self.rules = rules_of(reading)
        if cleaning := self.rules.cleaning:
            clean = CleanTokens(docs, cleaning, self.orth, spaced, self.doc_offsets.tolist())
            self.orth, spaced, breaks, self.cues = (
                clean.orth,
                clean.spaced,
                clean.breaks,
                clean.cues,
            )
            self._last_parts = {first: parts[-1][0] for first, parts in clean.parts.items()}
        self.spaced = spaced  # of each token
        self.columns, sizes = _SPELLINGS.look_up(self.orth, docs[0].vocab.strings)
        self.in_symbol = self.columns.pop("in_symbol")  # no feature: it depends on the tokenizer
        self.first_pieces = offsets_of(sizes)  # of each token
        self.token_of = np.arange(len(sizes)).repeat(sizes)
        self.doc_starts = self.first_pieces[self.doc_offsets]
        self.doc_of = owners_of(self.doc_starts)
        # Each has a place after the last piece.
        opens_token, opens_sentence, opens_context, opens_passage, follows_space = np.zeros(
            (5, len(self.token_of) + 1), dtype=bool
        )
        opens_token[self.first_pieces] = opens_context[self.doc_starts] = True
        opens_sentence[self.first_pieces[:-1][marks == 1]] = True
        follows_space[self.first_pieces[1:][spaced != 0]] = True
        opens_passage[self.first_pieces[breaks]] = True
        for token in ((sizes == 0) & (self.orth != 0)).nonzero()[0].tolist():
            text, piece = self.token_text(token), self.first_pieces[token]
            follows_space[piece] |= text.isspace()
            opens_passage[piece] |= len(f"{text}.".splitlines()) > 2
        # spaCy leaves the period on "NF-kappa B.", and a term must be able to end before it.
        self.is_loose_period = ~opens_token[:-1] & opens_token[1:] & (self.kinds == PERIOD)
        self.steps = np.where(opens_token[:-1] | self.is_loose_period, OPEN, IN_TOKEN)
        if view is None:
            self.steps[opens_sentence[:-1]] = NEW_SENTENCE
        else:
            self.steps[~view.apart[self.doc_of]] = OPEN
            follows_space[:-1] |= opens_token[:-1] & view.apart[self.doc_of]
            opens_context[:-1] |= opens_sentence[:-1] & view.alone[self.doc_of]
        self.context_of = np.add.accumulate(opens_context[:-1], dtype=np.int64)
        self.set_sentences((opens_passage | opens_context).nonzero()[0])
        self.follows_space = follows_space
        keys, shifts, forms = (self.columns[name] for name in ("key", "shift", "form"))
        compounds, near = arrange(self.kinds, keys, shifts, forms, follows_space, self.starts)
        self.columns.update(zip(COMPOUND_COLUMNS, compounds, strict=True))
        # Each piece as `w`, and the nearest pieces to its left and right but for hyphens.
        self.neighbours = Rows(NEIGHBOURS, near)

    @property
    def kinds(self) -> np.ndarray:
        return self.columns["kind"]

    @cached_property
    def same_word(self) -> np.ndarray:
        return self.group(self.columns["word"])

    def group(self, keys: np.ndarray) -> np.ndarray:
        """For each piece, the first in its context that has the same uint32 key."""
        return group_keys(self.context_of, keys)

    def in_context(self, places: np.ndarray, keys: np.ndarray) -> np.ndarray:
        """The keys of these pieces, made equal only within one context."""
        return (self.context_of[places] << 32) + keys

    def token_text(self, token: int) -> str:
        return self.docs[0].vocab.strings[int(self.orth[token])]

    def spaced_texts(self, start: int, end: int) -> list[str]:
        """These tokens without debris, each with the space after it."""
        keys, spaces = self.orth[start:end].tolist(), self.spaced[start:end].tolist()
        strings = self.docs[0].vocab.strings
        return [strings[key] + " " * space for key, space in zip(keys, spaces, strict=True)]

    def texts(self, start: int, end: int) -> list[str]:
        first, last = self.token_of.item(start), self.token_of.item(end - 1)
        texts: list[str] = []
        for key in self.orth[first : last + 1].tolist():
            texts += _CUT.get(key) or self._cut_token(key)
        skipped = start - self.first_pieces.item(first)
        return texts[skipped : skipped + end - start]

    def _cut_token(self, key: int) -> list[str]:
        if len(_CUT) > MAX_CACHED_TYPES:
            _CUT.clear()
        pieces = _CUT[key] = cut(self.docs[0].vocab.strings[key])
        return pieces

    def spelling(self, start: int, end: int) -> str:
        """These pieces as the text has them, without debris."""
        first, last = self.token_of.item(start), self.token_of.item(end - 1)
        texts = self.spaced_texts(first, last + 1)
        texts[-1] = _split(texts[-1], end - self.first_pieces.item(last))[0]
        texts[0] = _split(texts[0], start - self.first_pieces.item(first))[1]
        return " ".join("".join(texts).split())

    def keys(self, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
        """A hash of each span that is blind to case, hyphens, spaces and plurals."""
        return keys_of_runs(self.columns["key"], self.columns["shift"], starts, ends)

    def digest(self, column: str, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
        """A hash of each span's values in a column."""
        shifts = np.full(len(self), DIGEST_SHIFT, dtype=np.uint32)
        return keys_of_runs(self.columns[column], shifts, starts, ends)

    def tokens_in(self, docs: Sequence[Doc]) -> np.ndarray:
        """Each piece's place among the tokens of Docs with the same texts, however tokenised."""
        if np.array_equal(np.concatenate([doc.to_array(ORTH) for doc in docs]), self.all_orth):
            return self.token_of
        ours, theirs = (
            offsets_of([len("".join(cut(token.text))) for doc in some for token in doc])
            for some in (self.docs, docs)
        )
        texts = map(self.token_text, range(len(self.orth)))
        starts = offsets_of([len(piece) for text in texts for piece in cut(text)])
        places = ours[self.token_of] + starts[:-1] - starts[self.first_pieces[self.token_of]]
        return np.searchsorted(theirs[1:], places, "right").clip(max=len(theirs) - 2)

    def to_terms(self, entities: Iterable[Iterable[EntityData]], labels: Sequence[str]) -> Terms:
        """Each Doc's entities as spans of pieces. A label that is not in the list becomes -1."""
        number = {label: i for i, label in enumerate(labels)}
        terms = Terms.of(
            [
                (offset + start, offset + end, number.get(label, -1), confidence)
                for offset, found in zip(self.doc_offsets.tolist(), entities, strict=False)
                for start, end, label, confidence in found
            ]
        )
        starts, ends = self.first_pieces[terms.starts], self.first_pieces[terms.ends]
        terms = terms._replace(starts=starts, ends=ends).take(starts < ends)
        return terms._replace(ends=terms.ends - self.is_loose_period[terms.ends - 1])

    def to_entities(self, terms: Terms, labels: Sequence[str]) -> list[list[EntityData]]:
        """Each Doc's terms, as the tokens that they touch."""
        docs = self.doc_of[terms.starts]
        starts = self.token_of[terms.starts] - self.doc_offsets[docs]
        lasts = self.token_of[terms.ends - 1]
        if self._last_parts:
            lasts = np.array([self._last_parts.get(last, last) for last in lasts.tolist()], int)
        ends = lasts + 1 - self.doc_offsets[docs]
        entities: list[list[EntityData]] = [[] for _ in self.docs]
        names = map(labels.__getitem__, terms.labels.tolist())
        rows = zip(starts.tolist(), ends.tolist(), names, terms.scores.tolist(), strict=True)
        for doc, row in zip(docs.tolist(), rows, strict=True):
            entities[doc].append(tuple.__new__(EntityData, row))  # its own constructor is slow
        return entities


def _split(token: str, n_pieces: int) -> tuple[str, str]:
    """A token's text up to the end of so many pieces, and the rest."""
    pieces = cut(token) if n_pieces else []
    if n_pieces == len(pieces):
        return (token, "") if n_pieces else ("", token)
    size = len("".join(pieces[:n_pieces]))
    at = bisect_left(range(len(token)), size, key=lambda end: len("".join(cut(token[:end]))))
    return token[:at], token[at:]
