"""The features of a mention with a candidate antecedent, and with that one's cluster so far."""

import numpy as np

from ..compiler.jit import leaf
from . import table as t

# Of a cluster, in the row of its first mention.
(
    SIZE,
    LATEST,
    FULLEST,  # the mention with the longest name, or -1
    SORT,
    NUMBER,
    HAS_PRONOUN,
    SUBJECTS,  # how many of its mentions are one
    LAST_SUBJECT,  # the sentence of the last of those
    # The last mention for which the cluster had a candidate of the same head, or of the same
    # governor, or any.
    SHARES_WORD,
    SHARES_GOVERNOR,
    IS_PASSED,
) = range(N_STATES := 11)

(
    NO_NAMES,
    SAME_NAME,
    SAME_ENDS,
    SHORTENED_TO_LAST,
    SHORTENED_TO_FIRST,
    LENGTHENED,
    ACRONYM,
    SAME_FAMILY,  # from here on the names differ
    SAME_START,
    OTHER_NAME,
) = range(_N_NAME_MATCHES := 10)

_GROUPS, _BUCKETS, _RANKS, _N_PLACES = 4, 12, 6, 12
FEATURE_SIZES = {
    "kinds": t.N_KINDS * t.N_KINDS,
    "sentences between": _GROUPS * _BUCKETS,
    "mentions between": _GROUPS * _BUCKETS,
    "sentences since the cluster": _GROUPS * _BUCKETS,
    "paragraphs between, and whether the cluster opens the text": _GROUPS * 4 * 2,
    "words": t.N_KINDS * 8 * 2,
    "name": t.N_NAME_CLASSES * _N_NAME_MATCHES,
    "the cluster's name": t.N_NAME_CLASSES * _N_NAME_MATCHES * t.N_NAME_CLASSES,
    "place in the tree": _GROUPS * t.N_FORMS * _N_PLACES * 2,
    "functions": t.N_FUNCTIONS * t.N_FUNCTIONS * 2,
    "roles": t.N_ROLES * t.N_ROLES * 3,
    "sorts": _GROUPS * t.N_SORTS * t.N_SORTS,
    "the cluster's sort": 2 * t.N_SORTS * t.N_SORTS * 2,
    "numbers": _GROUPS * t.N_NUMBERS**3,
    "quotations": t.N_KINDS * 7,
    "the cluster's size": _GROUPS * _BUCKETS * 2,
    "nearer clusters that agree": _GROUPS * _RANKS * 2,
    "the cluster as a subject": _GROUPS * 4 * 5,
}
N_FEATURES, N_ROWS = len(FEATURE_SIZES), sum(FEATURE_SIZES.values())
_FIRST_ROWS = tuple(np.cumsum([0, *FEATURE_SIZES.values()]).tolist())


@leaf
def describe_pair(
    mentions: np.ndarray,
    heads: np.ndarray,
    clusters: np.ndarray,
    states: np.ndarray,
    m: int,
    a: int,
    rank: int,
    out: np.ndarray,
) -> None:
    """Write a row of the embedding table for each of FEATURE_SIZES. `rank` is the number of
    clusters nearer than a's that agree with m."""
    own, other, state = mentions[m], mentions[a], states[clusters[a]]
    kind, sort, name_class = own[t.KIND], own[t.SORT], own[t.NAME_CLASS]
    group = 0 if kind <= t.YOU else 1 if kind <= t.THIS else 2 if kind == t.NAMED else 3
    apart = own[t.SENTENCE] - other[t.SENTENCE]
    paragraphs = min(own[t.PARAGRAPH] - other[t.PARAGRAPH], 3)
    since = own[t.SENTENCE] - mentions[state[LATEST], t.SENTENCE]
    fullest = mentions[state[FULLEST] if state[FULLEST] >= 0 else a]
    place = group * t.N_FORMS + own[t.FORM]
    place = place * _N_PLACES + (_place_in_tree(heads, own, other) if apart == 0 else 0)
    frames = 0 if own[t.FRAME] < 0 or own[t.SENSE] != other[t.SENSE] else 1
    frames += frames and own[t.FRAME] == other[t.FRAME]
    is_speaker = own[t.SPEAKER] >= 0 and clusters[own[t.SPEAKER]] == clusters[a]
    numbers = (group * t.N_NUMBERS + own[t.NUMBER]) * t.N_NUMBERS + other[t.NUMBER]
    sorts = ((group < 2) * t.N_SORTS + sort) * t.N_SORTS + state[SORT]
    names = name_class * _N_NAME_MATCHES + name_match(own, fullest)
    out[0] = kind * t.N_KINDS + other[t.KIND]
    out[1] = group * _BUCKETS + _bucket(apart)
    out[2] = group * _BUCKETS + _bucket(m - a - 1)
    out[3] = group * _BUCKETS + _bucket(since)
    out[4] = (group * 4 + paragraphs) * 2 + (mentions[clusters[a], t.SENTENCE] < 2)
    out[5] = (kind * 8 + _word_match(own, other)) * 2 + (state[SHARES_WORD] == m)
    out[6] = name_class * _N_NAME_MATCHES + name_match(own, other)
    out[7] = names * t.N_NAME_CLASSES + fullest[t.NAME_CLASS]
    out[8] = place * 2 + (state[SHARES_GOVERNOR] == m)
    out[9] = (own[t.FUNCTION] * t.N_FUNCTIONS + other[t.FUNCTION]) * 2 + (apart == 0)
    out[10] = (own[t.ROLE] * t.N_ROLES + other[t.ROLE]) * 3 + frames
    out[11] = (group * t.N_SORTS + sort) * t.N_SORTS + other[t.SORT]
    out[12] = sorts * 2 + state[HAS_PRONOUN]
    out[13] = numbers * t.N_NUMBERS + state[NUMBER]
    out[14] = kind * 7 + (6 if is_speaker else _quotations(clusters, own, other))
    out[15] = (group * _BUCKETS + _bucket(state[SIZE] - 1)) * 2 + (state[LATEST] == a)
    out[16] = (group * _RANKS + min(rank, _RANKS - 1)) * 2 + agrees(own, state)
    lately = 4 if state[SUBJECTS] == 0 else min(own[t.SENTENCE] - state[LAST_SUBJECT], 3)
    out[17] = (group * 4 + min(state[SUBJECTS], 3)) * 5 + lately
    for feature in range(N_FEATURES):
        out[feature] += _FIRST_ROWS[feature]


@leaf
def agrees(own: np.ndarray, state: np.ndarray) -> bool:
    one, other = min(own[t.SORT], state[SORT]), max(own[t.SORT], state[SORT])
    if own[t.NUMBER] * state[NUMBER] == t.SINGULAR * t.PLURAL:
        return False
    if own[t.KIND] == t.THEY or one == t.UNKNOWN or one == other:
        return True
    return (one == t.PERSON and other <= t.FEMALE) or (own[t.KIND] == t.IT and one >= t.GROUP)


@leaf
def name_match(own: np.ndarray, other: np.ndarray) -> int:
    size, other_size = own[t.NAME_SIZE], other[t.NAME_SIZE]
    if size == 0 or other_size == 0:
        return NO_NAMES
    if own[t.NAME] == other[t.NAME]:
        return SAME_NAME
    if min(size, other_size) == 1 and own[t.INITIALS] == other[t.INITIALS] != 0:
        return ACRONYM
    has_first = own[t.FIRST_NAME] == other[t.FIRST_NAME]
    has_last = own[t.LAST_NAME] == other[t.LAST_NAME]
    if has_first and has_last:
        return SAME_ENDS
    if not (has_first or has_last):
        return OTHER_NAME
    if size == 1:
        return SHORTENED_TO_LAST if has_last else SHORTENED_TO_FIRST
    if other_size == 1:
        return LENGTHENED
    return SAME_FAMILY if has_last else SAME_START


@leaf
def _word_match(own: np.ndarray, other: np.ndarray) -> int:
    bits, other_bits = own[t.MODIFIERS], other[t.MODIFIERS]
    if own[t.WORD] != other[t.WORD]:
        is_alias = own[t.WORD] == other[t.ALIAS] or own[t.ALIAS] == other[t.WORD]
        return 1 if is_alias else 2 if bits & other_bits else 0
    if own[t.WHOLE] == other[t.WHOLE]:
        return 3
    if own[t.CORE] == other[t.CORE]:
        return 4
    return 5 if bits & other_bits == bits else 6 if bits & other_bits == other_bits else 7


@leaf
def _place_in_tree(heads: np.ndarray, own: np.ndarray, other: np.ndarray) -> int:
    """For two mentions of one sentence: a pronoun that waited, nested, a predicative, arguments of
    one head, or how far one's governor stands above the other."""
    if own[t.END] <= other[t.START]:
        return 10 + (_steps_up(heads, own[t.HEAD], other[t.GOVERNOR]) > 0)
    if own[t.START] < other[t.END]:
        return 1 if own[t.HEAD] < other[t.HEAD] or other[t.KIND] == t.LIST else 2
    if other[t.GOVERNOR] == own[t.HEAD]:
        return 3
    steps = _steps_up(heads, own[t.HEAD], other[t.GOVERNOR])
    if steps > 0:
        return 3 + min(steps, 4)
    return 8 if _steps_up(heads, other[t.HEAD], own[t.GOVERNOR]) > 0 else 9


@leaf
def _steps_up(heads: np.ndarray, word: int, ancestor: int) -> int:
    steps = 0
    while word != ancestor and heads[word] != word:
        word, steps = heads[word], steps + 1
    return steps if word == ancestor else 0


@leaf
def _quotations(clusters: np.ndarray, own: np.ndarray, other: np.ndarray) -> int:
    if own[t.QUOTE] < 0 or other[t.QUOTE] < 0:
        return (own[t.QUOTE] >= 0) + 2 * (other[t.QUOTE] >= 0)
    if own[t.QUOTE] == other[t.QUOTE]:
        return 3
    has_speakers = min(own[t.SPEAKER], other[t.SPEAKER]) >= 0
    return 4 if has_speakers and clusters[own[t.SPEAKER]] == clusters[other[t.SPEAKER]] else 5


@leaf
def _bucket(count: int) -> int:
    """0 to 4 as they are, and then ever wider."""
    bucket, limit = min(count, 5), 7
    while count >= limit and bucket < _BUCKETS - 1:
        bucket, limit = bucket + 1, limit * 7 // 4
    return max(bucket, 0)
