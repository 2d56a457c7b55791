"""What the model knows of each mention, and which earlier ones are its candidates."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..annotations.syntax import LABELS
from ..kernels.coreference import table as t
from ..learning.tokens import offsets_of, owners_of
from .en import LETTER_BASE
from .mentions import Mentions
from .trees import Trees, labelled

N_MENTION_ROWS = 1 << 13
N_WORD_FEATURES = 6  # the first of a mention's features, which are dropped out more

_PRONOUN, _PLURAL = labelled("PRON"), labelled("NNS", "NNPS")
_NOUNS, _DETERMINER = labelled("NOUN", "PROPN"), labelled("DET")
_CONTENT = labelled("NOUN", "PROPN", "ADJ", "NUM", "VERB")
_OWNING, _PREPOSITION, _CONJ = labelled("nmod:poss"), labelled("case"), labelled("conj")
_SPECIFYING, _COUNTING = labelled("det", "det:predet"), labelled("nummod")
_CLAUSES = labelled("ccomp", "xcomp", "advcl", "acl", "acl:relcl", "csubj", "parataxis")
_FUNCTIONS = sum(
    number * labelled(*relations)
    for number, relations in enumerate(
        [
            *(("nsubj", "nsubj:outer"), ("nsubj:pass",), ("obj", "iobj"), ("obl", "obl:agent")),
            *(("nmod",), ("nmod:poss",), ("compound", "amod")),
        ],
        1,
    )
)
_TELLING_CHILDREN = sum(
    1 << LABELS.index(relation) % 61 for relation in ("cop", "acl:relcl", "appos", "nmod", "nummod")
)
_SORTS = np.array([t.PERSON, t.PERSON, t.PERSON, t.MALE, t.FEMALE, t.THING, t.UNKNOWN, t.THING])
_NUMBERS = np.array([t.SINGULAR, t.PLURAL, 0, t.SINGULAR, t.SINGULAR, t.SINGULAR, t.PLURAL, 0])
_NAME_SORTS = np.array([t.UNKNOWN, t.PERSON, t.GROUP, t.PLACE, t.UNKNOWN])
# By kind: how many earlier mentions of any kind, and how many people and names, are candidates.
# Those that share a word are too.
_REACH = np.array(
    [
        *([(8, 10)] * 3),
        *([(12, 18)] * 2),
        *([(24, 4)] * 2),
        *((10, 0), (2, 6), (6, 8), (12, 4), (3, 3), (0, 0), (0, 0), (0, 0), (0, 0)),
    ]
)
_SAME_WORD = 4
_MIXER = 0x9E3779B1


class Described(NamedTuple):
    table: np.ndarray  # as the decoder has it
    rows: np.ndarray  # of the mentions' own embeddings
    earlier: np.ndarray
    depths: np.ndarray
    is_spoken: np.ndarray  # an "I" or a "we" that its quotation's speaker has


def describe(trees: Trees, mentions: Mentions) -> Described:
    table = np.zeros((t.N_COLUMNS, len(mentions.heads)), np.int64)
    _add_places(table, trees, mentions)
    _add_kinds(table, trees, mentions)
    _add_sorts(table, trees, mentions)
    _add_words(table, trees, mentions)
    is_spoken = (table[t.KIND] <= t.WE) & (table[t.SPEAKER] >= 0)
    keys = table[t.ANY :].T * ~is_spoken[:, None]
    depths = np.full(keys.shape, _SAME_WORD)
    depths[:, :2] = _REACH[table[t.KIND]]
    earlier = _earlier(keys, trees.doc_of[mentions.heads])
    rows = _rows(table, trees, mentions)
    return Described(table.T.copy(), rows, earlier, depths, is_spoken)


def _add_places(table: np.ndarray, trees: Trees, mentions: Mentions) -> None:
    heads, firsts = mentions.heads, trees.sentences[:-1]
    table[t.START], table[t.END], table[t.HEAD] = mentions.starts, mentions.ends, heads
    tops = np.where(_CONJ[trees.deps[heads]], trees.heads[heads], heads)
    table[t.GOVERNOR] = np.where(trees.heads[tops] == tops, -1, trees.heads[tops])
    table[t.FUNCTION] = _FUNCTIONS[trees.deps[tops]]  # type: ignore[index]
    table[t.ROLE], table[t.FRAME] = trees.roles[tops], trees.frames[tops]
    table[t.SENSE] = trees.senses[tops]
    sentences, docs = trees.sentence_of[heads], trees.doc_of[heads]
    table[t.SENTENCE] = sentences - trees.doc_of[firsts].searchsorted(docs)
    table[t.PARAGRAPH] = trees.paragraph_of[sentences]
    table[t.QUOTE] = trees.quote_of[heads]
    # A speaker is the mention of that word, or else of its head.
    headed = np.full(len(trees) + 1, -1)
    for words in (mentions.aliases, heads):
        headed[words[::-1]] = np.arange(len(heads))[::-1]
    headed[-1] = -1
    above = np.append(trees.heads, -1)[trees.speakers]
    speakers = np.where(headed[trees.speakers] >= 0, headed[trees.speakers], headed[above])
    table[t.SPEAKER] = speakers[table[t.QUOTE]]


def _child(trees: Trees, is_wanted: np.ndarray) -> np.ndarray:
    """Each word's last child among the wanted words, or -1."""
    children, words = np.full(len(trees), -1), is_wanted.nonzero()[0]
    children[trees.heads[words]] = words
    return children


def _first_that_holds(choices: Sequence[tuple[np.ndarray, Any]], default: Any) -> np.ndarray:
    return np.select([holds for holds, _ in choices], [value for _, value in choices], default)


def _add_kinds(table: np.ndarray, trees: Trees, mentions: Mentions) -> None:
    heads, columns, classes = mentions.heads, trees.columns, mentions.names[:, 2]
    determiners = _child(trees, _SPECIFYING[trees.deps])[heads]
    is_pronoun = (_PRONOUN[trees.pos] | _DETERMINER[trees.pos])[heads] & (classes == t.NO_CLASS)
    kinds = (
        (mentions.is_list, t.LIST),
        (is_pronoun, columns["pronoun"][heads]),
        (classes != t.NO_CLASS, t.NAMED),
        (determiners >= 0, columns["determiner"][determiners]),
        (_child(trees, _OWNING[trees.deps])[heads] >= 0, t.POSSESSED),
        (_child(trees, _COUNTING[trees.deps])[heads] >= 0, t.INDEFINITE),
        (_NOUNS[trees.pos[heads]], t.BARE),
    )
    table[t.KIND] = _first_that_holds(kinds, t.AMOUNT)
    is_reflexive = is_pronoun & (columns["is_reflexive"][heads] != 0)
    table[t.FORM] = np.where(is_reflexive, t.REFLEXIVE, _OWNING[trees.deps[heads]] * t.POSSESSIVE)


def _add_sorts(table: np.ndarray, trees: Trees, mentions: Mentions) -> None:
    heads, kinds, (firsts, ends, classes) = mentions.heads, table[t.KIND], mentions.names.T
    nouns = np.append(trees.columns["sort"], t.UNKNOWN)
    # The noun of "the actress, Ana Ruiz" or of "Mrs Ruiz" tells more than the name.
    common = nouns[np.where((firsts <= heads) & (heads < ends), mentions.aliases, heads)]
    titles = np.where(ends - firsts > 1, nouns[firsts], t.UNKNOWN)
    titles = np.where(_is_gendered(titles), titles, nouns[firsts - 1] * (mentions.starts < firsts))
    given = trees.columns["name_sort"][firsts] * (classes != t.NO_CLASS)
    may_be_person = (classes == t.OF_PERSON) | (classes == t.OF_OTHER)
    sorts = (
        (kinds <= t.THIS, _SORTS[np.minimum(kinds, t.THIS)]),
        (may_be_person & _is_gendered(common), common),
        (may_be_person & _is_gendered(titles), titles),
        (may_be_person & (given != t.UNKNOWN), given),
        ((classes == t.NO_CLASS) | (classes == t.OF_OTHER), nouns[heads]),
    )
    table[t.SORT] = _first_that_holds(sorts, _NAME_SORTS[classes])
    is_plural = _PLURAL[trees.tags[heads]] & (classes != t.OF_PERSON) | mentions.is_list
    numbers = np.where(is_plural, t.PLURAL, t.SINGULAR * (kinds != t.AMOUNT))
    table[t.NUMBER] = np.where(kinds <= t.THIS, _NUMBERS[np.minimum(kinds, t.THIS)], numbers)


def _is_gendered(sorts: np.ndarray) -> np.ndarray:
    return (sorts == t.MALE) | (sorts == t.FEMALE)


def _add_words(table: np.ndarray, trees: Trees, mentions: Mentions) -> None:
    heads, kinds, (firsts, ends, classes) = mentions.heads, table[t.KIND], mentions.names.T
    words, sizes = np.append(trees.columns["word"], 0), ends - firsts
    is_content = _CONTENT[trees.pos] | _PRONOUN[trees.pos]
    sums, all_sums = offsets_of(words[:-1] * is_content), offsets_of(words[:-1])
    cores = np.where((firsts <= heads) & (heads < ends), ends, heads + 1)
    table[t.WHOLE] = sums[mentions.ends] - sums[mentions.starts]
    table[t.CORE] = sums[cores] - sums[mentions.starts]
    bits = np.append((1 << words[:-1] % 31) * _CONTENT[trees.pos], 0)
    bounds = np.column_stack([mentions.starts, heads]).ravel()
    table[t.MODIFIERS] = np.bitwise_or.reduceat(bits, bounds)[::2] * (mentions.starts < heads)
    table[t.NAME_SIZE], table[t.NAME_CLASS] = sizes, classes
    table[t.NAME] = all_sums[ends] - all_sums[firsts]
    is_person = (table[t.SORT] >= t.PERSON) & (table[t.SORT] <= t.FEMALE)
    table[t.ANY], table[t.ACTOR] = 1, 2 * (is_person | (sizes > 0))
    table[t.WORD] = np.where(kinds < t.THIS, 3 + kinds, words[heads] + mentions.is_list)
    table[t.ALIAS] = words[mentions.aliases]
    table[t.FIRST_NAME] = words[firsts] * (sizes > 0)
    table[t.LAST_NAME] = words[ends - 1] * (sizes > 0)
    table[t.INITIALS] = np.where(
        sizes > 1, _initials(trees, firsts, sizes), trees.columns["acronym"][firsts] * sizes
    )


def _initials(trees: Trees, firsts: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """Hashed as an acronym's letters are."""
    owners = owners_of(bounds := offsets_of(sizes))
    letters = trees.columns["initial"][np.arange(bounds[-1]) + (firsts - bounds[:-1])[owners]]
    counts = offsets_of(letters != 0)
    later = counts[bounds[1:]][owners] - counts[1:]
    sums = offsets_of(letters * LETTER_BASE ** np.minimum(later, 8))
    return np.diff(sums[bounds]) & 0xFFFFFFFF


def _earlier(keys: np.ndarray, docs: np.ndarray) -> np.ndarray:
    """For each key of each mention, its last place before that mention in the Doc, or -1."""
    is_first = keys != 0
    for k in range(t.ALIAS - t.ANY, t.N_KEYS):
        is_first[:, k] &= (keys[:, :k] != keys[:, k, None]).all(axis=1)
    places = is_first.ravel().nonzero()[0]
    values = (keys.ravel()[places] & 0xFFFFFFFF) | docs[places // t.N_KEYS] << 32
    order = values.argsort(kind="stable")
    places, is_same = places[order], np.diff(values[order]) == 0
    earlier = np.full(keys.size, -1)
    earlier[places[1:][is_same]] = places[:-1][is_same]
    return earlier


def _rows(table: np.ndarray, trees: Trees, mentions: Mentions) -> np.ndarray:
    heads, columns, kinds = mentions.heads, trees.columns, table[t.KIND]
    words, above = np.append(columns["word"], 0), table[t.GOVERNOR]
    deps, function = np.append(trees.deps, len(LABELS)).astype(np.int64), table[t.FUNCTION]
    depths, clauses, steps = *np.zeros((2, len(heads)), np.int64), heads
    for _ in range(6):
        depths += trees.heads[steps] != steps
        clauses += _CLAUSES[trees.deps[steps]]
        steps = trees.heads[steps]
    children = np.zeros(len(trees), np.int64)
    np.bitwise_or.at(children, trees.heads, 1 << trees.deps.astype(np.int64) % 61)
    sentence_starts = trees.sentences[trees.sentence_of[heads]]
    is_named = table[t.NAME_SIZE] > 0
    features = [
        np.where(is_named, 0, words[heads]),
        np.where(mentions.starts < heads, words[mentions.starts], 0) * ~is_named,
        table[t.SENSE] * t.N_ROLES + table[t.ROLE],
        words[_child(trees, _PREPOSITION[trees.deps])[heads]],
        columns["ending"][mentions.names[:, 0]] * (table[t.NAME_CLASS] == t.OF_PERSON),
        words[mentions.aliases],
        kinds * t.N_FORMS + table[t.FORM],
        kinds * t.N_FUNCTIONS + function,
        deps[heads],
        deps[above] * t.N_FUNCTIONS + function,
        (table[t.SORT] * t.N_NUMBERS + table[t.NUMBER]) * t.N_NAME_CLASSES + table[t.NAME_CLASS],
        columns["field"][heads] * ~is_named,
        table[t.ROLE],
        depths * 7 + clauses,
        np.log2(mentions.ends - heads).astype(np.int64),
        np.log2(heads - mentions.starts + 1).astype(np.int64) * 2 + is_named,
        np.log2(mentions.starts - sentence_starts + 1).astype(np.int64),
        np.minimum(table[t.SENTENCE], 4) * 2 + (table[t.QUOTE] >= 0),
        np.minimum(table[t.NAME_SIZE], 4) * t.N_NAME_CLASSES + table[t.NAME_CLASS],
        children[heads] & _TELLING_CHILDREN,
        np.isin(heads, heads[mentions.is_list]) * (1 + mentions.is_list),
    ]
    values = np.column_stack(features).astype(np.int64)
    values = ((values ^ values >> 31) * len(features) + np.arange(len(features))) & 0xFFFFFFFF
    return (values * _MIXER >> 19 & N_MENTION_ROWS - 1).astype(np.int32)
