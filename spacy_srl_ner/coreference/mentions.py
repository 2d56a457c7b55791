"""The noun phrases of some trees, with their names and appositions.

As in OntoNotes, a mention is the whole phrase, and an apposition is a part of it.
"""

from typing import NamedTuple

import numpy as np

from ..kernels.coreference import table as t
from ..learning.tokens import offsets_of, owners_of
from .trees import Trees, labelled

_NOUNS, _PROPER = labelled("NOUN", "PROPN"), labelled("PROPN")
_NOMINAL = labelled("NOUN", "PROPN", "PRON", "NUM")
_MAY_STAND_ALONE = labelled("DET", "ADJ", "X", "SYM")
_ARGUMENTS = labelled("nsubj", "nsubj:pass", "obj", "iobj", "obl", "obl:agent", "nmod")
_NO_MENTION = labelled("WP", "WDT", "WP$", "EX")
_IN_A_WORD = labelled("flat", "fixed", "goeswith", "nummod", "nmod:desc", "det", "det:predet")
_BEFORE = labelled(
    *("det", "det:predet", "amod", "compound", "nummod", "nmod:poss", "nmod:desc", "nmod", "flat")
)
_AFTER = labelled(
    *("flat", "fixed", "goeswith", "compound", "nummod", "nmod", "nmod:unmarked", "amod", "acl"),
    *("acl:relcl", "appos", "case", "dep", "advmod"),
)
_PUNCT, _COMPOUND, _CONJ, _APPOS = map(labelled, ("punct", "compound", "conj", "appos"))
_TITLE, _COPULA = labelled("nmod:desc"), labelled("cop")
_SUBJECT, _ADVERBIAL = labelled("nsubj", "nsubj:pass"), labelled("obl", "advcl")
_OPENING, _CLOSING = labelled("-LRB-", "``"), labelled("-RRB-", "''")


class Mentions(NamedTuple):
    """In words of the Trees, by start and longest first, but see `_turns`."""

    starts: np.ndarray
    ends: np.ndarray
    heads: np.ndarray
    is_list: np.ndarray  # "Ana and Bo", whose head is that of its first member
    aliases: np.ndarray  # the head of an apposition or a title, or -1
    names: np.ndarray  # (mentions, 3): the first word, the end and the class


def find_mentions(trees: Trees) -> Mentions:
    words, above = np.arange(len(trees)), trees.heads
    names = _names_by_head(trees)
    is_named = names[:, 2] != t.NO_CLASS
    is_head = _is_head(trees, names)
    aliases = _aliases(trees, is_head, names)
    is_head[aliases[aliases >= 0]] = False
    firsts, lasts = _outermost(above, np.minimum), _outermost(above, np.maximum)
    left, right = _edge_child(trees, _BEFORE, -1), _edge_child(trees, _AFTER, 1)
    starts = np.where(left < words, firsts[left], words)
    ends = np.where(right > words, lasts[right], words) + 1
    starts = np.where(is_named, np.minimum(starts, names[:, 0]), starts)
    ends = np.where(is_named, np.maximum(ends, names[:, 1]), ends)
    is_member = _CONJ[trees.deps] & is_head & is_head[above] & (words >= ends[above])
    is_member[above[_COPULA[trees.deps]]] = False
    list_ends = np.zeros(len(trees), np.int64)
    np.maximum.at(list_ends, above[is_member], ends[is_member])
    singles, lists = is_head.nonzero()[0], list_ends.nonzero()[0]
    heads, is_list = np.append(singles, lists), np.arange(len(singles) + len(lists)) >= len(singles)
    starts, ends = _trimmed(trees, starts[heads], np.append(ends[singles], list_ends[lists]), heads)
    aliases = np.where(is_list, -1, aliases[heads])
    # The name is the head's own, unless only the apposition has one.
    is_borrowed = (aliases >= 0) & (_rank(names[aliases, 2]) > _rank(names[heads, 2]))
    names = names[np.where(is_borrowed, aliases, heads)] * ~is_list[:, None]
    order = np.lexsort((-ends, starts))
    is_new = np.append(True, (np.diff(starts[order]) != 0) | (np.diff(ends[order]) != 0))
    order = order[is_new[: len(order)]]
    order = order[_turns(trees, starts[order], heads[order]).argsort(kind="stable")]
    return Mentions(*(column[order] for column in (starts, ends, heads, is_list, aliases, names)))


def _turns(trees: Trees, starts: np.ndarray, heads: np.ndarray) -> np.ndarray:
    """Where each mention is resolved. The pronoun of "after her talk, Ana left" waits for Ana."""
    words, above = np.arange(len(trees)), trees.heads
    subjects = np.full(len(trees), -1)
    subjects[above[_SUBJECT[trees.deps]]] = words[_SUBJECT[trees.deps]]
    is_fronted = (
        _ADVERBIAL[trees.deps] & (words < subjects[above]) & _NOUNS[trees.pos[subjects[above]]]
    )
    tops = np.where(is_fronted, words, above)
    while not np.array_equal(tops, jumped := tops[tops]):
        tops = jumped
    kinds = trees.columns["pronoun"][heads]
    waits = is_fronted[tops[heads]] & (kinds >= t.HE) & (kinds <= t.THEY)
    return np.where(waits, subjects[above[tops[heads]]] + 0.5, starts)


def _rank(classes: np.ndarray) -> np.ndarray:
    return (classes != t.NO_CLASS).astype(int) + ((classes != t.NO_CLASS) & (classes != t.OF_OTHER))


def _names_by_head(trees: Trees) -> np.ndarray:
    """For each word, the name that it heads: an entity, or else a run of proper nouns."""
    starts, ends, classes = trees.names.T
    owners = owners_of(bounds := offsets_of(ends - starts))
    members = np.arange(bounds[-1]) + (starts - bounds[:-1])[owners]
    above = trees.heads[members]
    is_top = (above < starts[owners]) | (above >= ends[owners]) | (above == members)
    tops = np.zeros(len(starts), np.int64)
    for is_better in (is_top, is_top & _NOUNS[trees.pos[members]]):
        tops[owners[is_better]] = members[is_better]
    is_proper = _PROPER[trees.pos]
    is_proper[members] = False
    is_joined = is_proper & np.append(False, is_proper[:-1])
    is_joined[trees.sentences[:-1]] = False
    runs = np.append((~is_joined).nonzero()[0], len(trees))
    run_of = np.cumsum(~is_joined) - 1
    names = np.column_stack([runs[run_of], runs[run_of + 1], np.full(len(trees), t.OF_OTHER)])
    names *= is_proper[:, None]
    names[members] = -1  # inside a name
    names[tops] = trees.names
    return names


def _is_head(trees: Trees, names: np.ndarray) -> np.ndarray:
    """Of a noun's modifiers only a name is a mention, and nothing inside a name is one."""
    pos, deps, above, words = trees.pos, trees.deps, trees.heads, np.arange(len(trees))
    is_entity = (names[:, 2] > t.NO_CLASS) & (names[:, 2] != t.OF_OTHER)
    is_head = _NOMINAL[pos] | (_MAY_STAND_ALONE[pos] & _ARGUMENTS[deps])
    is_head &= ~(_NO_MENTION[trees.tags] | _IN_A_WORD[deps] | (names[:, 2] < 0))
    is_in_run = (names[:, 0] <= above) & (above < names[:, 1]) & (above != words)
    is_head &= ~(is_in_run | (_COMPOUND[deps] & ~(_PROPER[pos] & (names[above, 2] == t.NO_CLASS))))
    return is_head | is_entity


def _aliases(trees: Trees, is_head: np.ndarray, names: np.ndarray) -> np.ndarray:
    """By head: its title, or better its first apposition. "Dayton, Ohio" is two places."""
    words, above, aliases = np.arange(len(trees)), trees.heads, np.full(len(trees), -1)
    before = np.maximum(names[:, 0] - 1, 0)
    is_titled = (names[:, 2] == t.OF_PERSON) & (names[:, 0] > 0) & _NOUNS[trees.pos[before]]
    is_titled &= (names[before, 2] % t.OF_OTHER == 0) & (names[before, 2] >= 0)
    is_titled &= (names[:, 0] <= above[before]) & (above[before] < names[:, 1])
    aliases[is_titled] = before[is_titled]
    titles = (_TITLE[trees.deps] & ~is_head & (names[:, 2] >= 0)).nonzero()[0]
    aliases[above[titles]] = titles
    is_entity = (names[:, 2] > t.NO_CLASS) & (names[:, 2] != t.OF_OTHER)
    is_other = is_entity & is_entity[above] & (trees.columns["acronym"] == 0)
    is_apposition = _APPOS[trees.deps] & is_head & is_head[above] & (above < words) & ~is_other
    appositions = (is_apposition & _NOUNS[trees.pos]).nonzero()[0][::-1]
    aliases[above[appositions]] = appositions
    return aliases


def _outermost(heads: np.ndarray, further: np.ufunc) -> np.ndarray:
    """The first or the last word of each subtree."""
    edges = np.arange(len(heads))
    further.at(edges, heads, edges.copy())
    while not np.array_equal(edges, jumped := edges[edges]):
        edges = jumped
    return edges


def _edge_child(trees: Trees, relations: np.ndarray, side: int) -> np.ndarray:
    """Each word's outermost child on one side that belongs to its noun phrase, with no other child
    but punctuation between them, or else the word itself."""
    words, is_inside = np.arange(len(trees)), relations[trees.deps]
    distances, above = (words - trees.heads) * side, trees.heads
    is_barrier = (distances > 0) & ~is_inside & ~_PUNCT[trees.deps]
    limits, reach = np.full(len(trees), len(trees)), np.zeros(len(trees), np.int64)
    np.minimum.at(limits, above[is_barrier], distances[is_barrier])
    is_taken = is_inside & (distances > 0) & (distances < limits[above])
    np.maximum.at(reach, above[is_taken], distances[is_taken])
    return words + side * reach


def _trimmed(
    trees: Trees, starts: np.ndarray, ends: np.ndarray, heads: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Without outer punctuation, but with what closes a bracket or a quotation mark inside."""
    words, is_word = np.arange(len(trees)), ~_PUNCT[trees.deps]
    is_word[heads] = True
    starts = np.minimum.accumulate(np.where(is_word, words, len(trees))[::-1])[::-1][starts]
    ends = np.maximum.accumulate(np.where(is_word, words, 0))[ends - 1] + 1
    depths = offsets_of(_OPENING[trees.tags].astype(int) - _CLOSING[trees.tags])
    is_closing = np.append(_CLOSING[trees.tags], False)
    is_closing[trees.sentences] = False
    return starts, ends + (is_closing[ends] & (depths[ends] > depths[starts]))
