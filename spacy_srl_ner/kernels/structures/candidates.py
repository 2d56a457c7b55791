"""The words that may head a predicate's arguments, and the senses that it may have."""

import numpy as np

from ..compiler.arrays import empty, flat, full
from ..compiler.jit import kernel, leaf, wide
from ..linear.hashing import ABSENT, bucket, combine
from ..linear.lookup import Directory, place_of
from .trees import Forest

# The slots are described in `srl.joint.features`.
ARGUMENT_SLOTS = (
    *("pred", "arg", "top", "arg_head", "content"),
    *("first", "last", "elder", "younger", "start", "end"),
)
PATH_VALUES = ("path", "pos_path", "lemma_path", "family", "length", "side", "distance", "blocked")
_PARTICLE_REACH = 8


@kernel
def argument_candidates(
    forest: Forest,
    starts: np.ndarray,
    sentence_of: np.ndarray,
    predicates: np.ndarray,
    algorithm: int,
    is_allowed: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """Each predicate's candidates in text order, and where each predicate's begin.

    The algorithms are those of Watanabe (2010), section 4.3.3. 1: the children of the predicate
    and of its ancestors. 2: their grandchildren too. 3: the predicate's children. 0: every word.
    """
    offsets = full(len(predicates) + 1, 0, np.int64)
    most = 0
    for i in range(len(predicates)):
        most += starts[sentence_of[predicates[i]] + 1] - starts[sentence_of[predicates[i]]]
    found = empty(most + 1, np.int32)
    # The extra last place is read for the parent -1, which stands above every predicate.
    above = full(len(sentence_of) + 1, -1, np.int64)
    count = 0
    for i in range(len(predicates)):
        above[-1] = i
        node = predicate = wide(predicates[i])
        while node >= 0:
            above[node] = i
            node = forest.parent[node]
        for token in range(starts[sentence_of[predicate]], starts[sentence_of[predicate] + 1]):
            parent = forest.parent[token]
            if algorithm == 3:
                is_near = parent == predicate
            else:
                is_near = algorithm == 0 or above[parent] == i
                is_near = is_near or (algorithm == 2 and above[forest.parent[parent]] == i)
            found[count] = token
            count += is_near & is_allowed[token] & (token != predicate)
        offsets[i + 1] = count
    return found[:count], offsets


@kernel
def describe_arguments(
    forest: Forest,
    predicates: np.ndarray,
    arguments: np.ndarray,
    offsets: np.ndarray,
    columns: tuple[np.ndarray, ...],
    contents: np.ndarray,
    n_values: int,
) -> tuple[np.ndarray, np.ndarray]:
    """The ARGUMENT_SLOTS of each candidate, and its PATH_VALUES followed by zeros up to `n_values`.

    `columns` are the relations, parts of speech and lemmas, and which words have a subject.
    `family` is the steps up and down. `blocked` says that a word on the way up from the predicate
    has a subject of its own.
    """
    deps, pos, lemmas = flat(columns[0]), flat(columns[1]), flat(columns[2])
    n, parents, depths = len(arguments), flat(forest.parent), flat(forest.depth)
    slots, values = empty((len(ARGUMENT_SLOTS), n), np.int32), full((n_values, n), 0, np.uint32)
    for i in range(len(predicates)):
        for pair in range(offsets[i], offsets[i + 1]):
            low = predicate = wide(flat(predicates)[i])
            high = argument = wide(flat(arguments)[pair])
            path = pos_path = lemma_path = np.uint32(1)
            ups = downs = blocked = 0
            while low != high:
                goes_up = high < 0 or (low >= 0 and depths[low] > depths[high])
                node = low if goes_up else high
                if goes_up:
                    ups += 1
                    blocked |= wide(flat(columns[3])[low])
                    low = wide(parents[low])
                else:
                    downs += 1
                    high = wide(parents[high])
                path = combine(path, deps[node] + goes_up)
                pos_path = combine(pos_path, pos[node] + goes_up)
                lemma_path = combine(lemma_path, lemmas[node] + goes_up)
            if low >= 0:
                pos_path, lemma_path = combine(pos_path, pos[low]), combine(lemma_path, lemmas[low])
            at = np.uint64(pair)
            slots[0, at], slots[1, at], slots[2, at] = predicate, argument, low
            slots[4, at] = flat(contents)[argument]
            for k in range(7):
                slots[4 + k if k else 3, at] = flat(forest[k])[argument]
            values[0, at], values[1, at], values[2, at] = path, pos_path, lemma_path
            values[3, at] = 4 * min(ups, 3) + min(downs, 3)
            values[4, at] = min(ups + downs, 8)
            values[5, at] = argument > predicate
            values[6, at] = bucket(argument - predicate)
            values[7, at] = blocked
    return slots, values


@kernel
def match_spans(
    forest: Forest, candidates: np.ndarray, offsets: np.ndarray, spans: np.ndarray
) -> np.ndarray:
    """The candidate that stands for each gold span in this tree, or -1.

    spans: (spans, 4) predicate number, start, end, gold head. The candidate attaches outside the
    span. Of several it is the gold head, or else the one whose subtree covers most of the span.
    """
    matches = full(len(spans), -1, np.int64)
    for i in range(len(spans)):
        predicate, start, end, head = spans[i]
        widest = -1
        for candidate in range(offsets[predicate], offsets[predicate + 1]):
            token = candidates[candidate]
            if start <= token < end and not start <= forest.parent[token] < end:
                width = min(end - 1, forest.right_edge[token]) - max(start, forest.left_edge[token])
                width = end - start if token == head else width
                if width >= widest:
                    matches[i], widest = candidate, width
    return matches


@kernel
def sense_candidates(
    aliases: np.ndarray,
    first_words: Directory,
    most: int,
    predicates: np.ndarray,
    words: np.ndarray,
    lemmas: np.ndarray,
    sentence_of: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """The senses whose aliases fit each predicate, and where each predicate's begin.

    aliases: (5, aliases) in order of the first row: first word, sense, parts of speech, second
    word, third word (or ABSENT). No first word has more than `most`. Returns (senses, 3) rows: the
    sense; the alias's parts of speech, plus 1 if it matched the word and not the lemma; and the
    token of its second word or -1. A predicate that no alias fits gets one row of -1.
    """
    found = empty((len(predicates) * (2 * most + 1), 3), np.int64)
    offsets, count = full(len(predicates) + 1, 0, np.int64), 0
    for i in range(len(predicates)):
        token = predicates[i]
        for by_word in range(1 + (words[token] != lemmas[token])):
            key = words[token] if by_word else lemmas[token]
            alias = place_of(first_words, key)
            while 0 <= alias < aliases.shape[1] and aliases[0, alias] == key:
                second = _following(aliases[3, alias], token, words, lemmas, sentence_of)
                fits = second >= -1
                fits = (
                    fits and _following(aliases[4, alias], token, words, lemmas, sentence_of) > -2
                )
                for earlier in range(offsets[i], count if fits else 0):
                    fits &= found[earlier, 0] != aliases[1, alias]
                found[count, 0], found[count, 1] = aliases[1, alias], aliases[2, alias] + by_word
                found[count, 2] = second
                count, alias = count + fits, alias + 1
        if count == offsets[i]:
            found[count, 0] = found[count, 1] = found[count, 2] = -1
            count += 1
        offsets[i + 1] = count
    return found[:count], offsets


@leaf
def _following(
    wanted: int, token: int, words: np.ndarray, lemmas: np.ndarray, sentence_of: np.ndarray
) -> int:
    """The next token that is this word; -1 if no word is wanted, and -2 if it is not there."""
    if wanted == ABSENT:
        return -1
    for other in range(token + 1, min(token + 1 + _PARTICLE_REACH, len(words))):
        is_wanted = (words[other] == wanted) | (lemmas[other] == wanted)
        if is_wanted and sentence_of[other] == sentence_of[token]:
            return other
    return -2
