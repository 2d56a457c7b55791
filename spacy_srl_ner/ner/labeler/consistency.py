"""The chosen entities of a Doc, made to agree with each other and with its abbreviations."""

import re

import numpy as np

from ...kernels.structures.word_runs import choose_spans
from ...learning.lexicon import Lexicon, find
from ...learning.tokens import hash_text
from ..names.abbreviations import definition_of
from ..names.glossary import LONGEST_TERM
from ..names.known_runs import KnownRuns
from ..pieces import IN_TOKEN, NEW_SENTENCE, Pieces, Terms
from .references import outside_references

_FUNDING = Lexicon.of_sets(
    "grant grants award awards funded funding fellowship scholarship nih".split()  # noqa: SIM905
)
_FUNDING_REACH = 40  # pieces after such a word
_SERIAL = re.compile(r"\d{5}")
_SURE = 0.8  # the mean confidence from which a short form needs no help from its long form


def make_consistent(pieces: Pieces, terms: Terms) -> Terms:
    """The terms are in order and do not overlap, and so are those returned."""
    terms = _follow_long_forms(pieces, _without_grants(pieces, _close_brackets(pieces, terms)))
    both = Terms(*map(np.append, terms, _repeats(pieces, terms)))
    return both.take(both.starts.argsort())


def _without_grants(pieces: Pieces, terms: Terms) -> Terms:
    """ "R01 CA123456" is spelt like the compound "SB203580", and only follows other words."""
    cues = np.append(-1, _FUNDING(pieces.columns["word"]).nonzero()[0])
    cue = cues[cues.searchsorted(terms.starts, "right") - 1]
    is_grant = (cue >= 0) & (terms.starts - cue <= _FUNDING_REACH)
    is_grant &= pieces.sentence_of[cue] == pieces.sentence_of[terms.starts]
    for i in is_grant.nonzero()[0].tolist():
        texts = pieces.texts(terms.starts[i], min(terms.ends[i] + 1, len(pieces)))
        is_grant[i] = any(map(_SERIAL.search, texts))
    return terms.take(~is_grant)


def _close_brackets(pieces: Pieces, terms: Terms) -> Terms:
    """ "PTH(1-34" takes the bracket after it."""
    text = np.append(pieces.columns["text"], 0)
    closes = text == hash_text(")")
    depth = np.append(0, np.cumsum((text == hash_text("(")).astype(np.int64) - closes))
    is_open = (depth[terms.ends] > depth[terms.starts]) & closes[terms.ends]
    is_open &= _is_edge(pieces)[np.minimum(terms.ends + 1, len(pieces))]
    is_open[:-1] &= terms.ends[:-1] < terms.starts[1:]
    return terms._replace(ends=terms.ends + is_open)


def _follow_long_forms(pieces: Pieces, terms: Terms) -> Terms:
    """A short form has the class of the entity that ends its long form. Where the long form holds
    none, as with "endoplasmic reticulum (ER)", neither is it one."""
    defined = pieces.definitions
    numbers = definition_of(pieces, defined, terms.starts, pieces.keys(terms.starts, terms.ends))
    (short,) = (numbers >= 0).nonzero()
    starts, ends = defined.long_starts[numbers[short]], defined.long_ends[numbers[short]]
    is_empty = _holds_none(terms, starts, ends)
    long, labels = find(terms.ends, ends), terms.labels.copy()
    labels[short[long >= 0]] = terms.labels[long[long >= 0]]
    is_kept = np.ones(len(labels), dtype=bool)
    form_of = numbers[short]
    means = np.bincount(form_of, terms.scores[short])[form_of] / np.bincount(form_of)[form_of]
    is_kept[short] = ~is_empty | (means >= _SURE)
    return terms._replace(labels=labels).take(is_kept)


def _repeats(pieces: Pieces, terms: Terms) -> Terms:
    """The unmarked mentions, spelt just the same, of a Doc's names. On dev they are right
    about as often as the surest marked one says."""
    names = terms.take(terms.ends - terms.starts <= LONGEST_TERM)
    if not len(names.starts):
        return names
    names = names.take(np.argsort(-names.scores, kind="stable"))
    known = KnownRuns(np.unique(pieces.keys(names.starts, names.ends)), LONGEST_TERM)
    starts, ends, _ = known.matches(pieces).T
    is_edge, opened = _is_edge(pieces), np.append(0, np.cumsum(pieces.steps == NEW_SENTENCE))
    is_free = _holds_none(terms, starts, ends) & is_edge[starts] & is_edge[ends]
    is_free &= opened[ends] == opened[starts + 1]
    starts, ends = starts[is_free], ends[is_free]
    spellings, surest = np.unique(_spellings(pieces, names.starts, names.ends), return_index=True)
    numbers = find(spellings, _spellings(pieces, starts, ends))
    sources = names.take(surest[numbers])
    found = Terms(starts, ends, sources.labels, sources.scores).take(numbers >= 0)
    lengths = (found.ends - found.starts).astype(np.float64)
    return outside_references(pieces, found.take(choose_spans(found.starts, found.ends, lengths)))


def _spellings(pieces: Pieces, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    return pieces.in_context(starts, pieces.digest("text", starts, ends))


def _holds_none(terms: Terms, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """Whether each span overlaps no term."""
    return terms.ends.searchsorted(starts, "right") == terms.starts.searchsorted(ends)


def _is_edge(pieces: Pieces) -> np.ndarray:
    return np.append(pieces.steps != IN_TOKEN, True)
