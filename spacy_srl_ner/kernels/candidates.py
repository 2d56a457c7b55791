"""The words that may head a predicate's arguments, and the senses that it may have."""

import numpy as np

from .hashing import ABSENT, bucket, combine
from .jit import kernel, leaf, wide
from .trees import Forest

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
    offsets = np.zeros(len(predicates) + 1, np.int64)
    most = 0
    for predicate in predicates:
        most += starts[sentence_of[predicate] + 1] - starts[sentence_of[predicate]]
    found = np.empty(most, np.int32)
    # The extra last place is read for the parent -1, which stands above every predicate.
    above = np.full(len(sentence_of) + 1, -1, np.int64)
    count = 0
    for i, predicate in enumerate(predicates):
        above[-1] = i
        node = wide(predicate)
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
            if is_near and is_allowed[token] and token != predicate:
                found[count] = token
                count += 1
        offsets[i + 1] = count
    return found[:count], offsets


@kernel
def describe_paths(
    forest: Forest,
    predicates: np.ndarray,
    arguments: np.ndarray,
    deps: np.ndarray,
    pos: np.ndarray,
    lemmas: np.ndarray,
    has_subject: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """The PATH_VALUES of each pair, and the top of the path that joins it (-1 if none does).

    `family` is the steps up and down. `blocked` says that a word on the way up from the predicate
    has a subject of its own.
    """
    values = np.empty((len(PATH_VALUES), len(arguments)), np.uint32)
    tops = np.empty(len(arguments), np.int32)
    for pair in range(len(arguments)):
        low, high = wide(predicates[pair]), wide(arguments[pair])
        path = pos_path = lemma_path = np.uint32(1)
        ups = downs = blocked = 0
        while low != high:
            goes_up = high < 0 or (low >= 0 and forest.depth[low] > forest.depth[high])
            node = low if goes_up else high
            if goes_up:
                ups += 1
                blocked |= has_subject[low]
                low = wide(forest.parent[low])
            else:
                downs += 1
                high = wide(forest.parent[high])
            path = combine(path, deps[node] + goes_up)
            pos_path = combine(pos_path, pos[node] + goes_up)
            lemma_path = combine(lemma_path, lemmas[node] + goes_up)
        if low >= 0:
            pos_path, lemma_path = combine(pos_path, pos[low]), combine(lemma_path, lemmas[low])
        tops[pair] = low
        values[0, pair], values[1, pair], values[2, pair] = path, pos_path, lemma_path
        values[3, pair] = 4 * min(ups, 3) + min(downs, 3)
        values[4, pair] = min(ups + downs, 8)
        values[5, pair] = arguments[pair] > predicates[pair]
        values[6, pair] = bucket(arguments[pair] - predicates[pair])
        values[7, pair] = blocked
    return values, tops


@kernel
def match_spans(
    forest: Forest, candidates: np.ndarray, offsets: np.ndarray, spans: np.ndarray
) -> np.ndarray:
    """The candidate that stands for each gold span in this tree, or -1.

    spans: (spans, 4) predicate number, start, end, gold head. The candidate attaches outside the
    span. Of several it is the gold head, or else the one whose subtree covers most of the span.
    """
    matches = np.full(len(spans), -1, np.int64)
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
    predicates: np.ndarray,
    words: np.ndarray,
    lemmas: np.ndarray,
    sentence_of: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """The senses whose aliases fit each predicate, and where each predicate's begin.

    aliases: (5, aliases) in order of the first row: first word, sense, parts of speech, second
    word, third word (or ABSENT). Returns (senses, 4) rows: the alias, 1 if it matched the word and
    not the lemma, the token of its second word or -1, and the sense. A predicate that no alias
    fits gets one row of -1.
    """
    found: list[tuple[int, int, int, int]] = []
    offsets = np.zeros(len(predicates) + 1, np.int64)
    for i, token in enumerate(predicates):
        for by_word in range(1 + (words[token] != lemmas[token])):
            key = words[token] if by_word else lemmas[token]
            alias, beyond = 0, aliases.shape[1]
            while alias < beyond:
                middle = (alias + beyond) // 2
                alias, beyond = (
                    (middle + 1, beyond) if aliases[0, middle] < key else (alias, middle)
                )
            while alias < aliases.shape[1] and aliases[0, alias] == key:
                second = _following(aliases[3, alias], token, words, lemmas, sentence_of)
                third = _following(aliases[4, alias], token, words, lemmas, sentence_of)
                fits = second >= -1 and third >= -1
                for earlier in range(offsets[i], len(found)):
                    fits = fits and found[earlier][3] != aliases[1, alias]
                if fits:
                    found.append((alias, by_word, second, wide(aliases[1, alias])))
                alias += 1
        if len(found) == offsets[i]:
            found.append((-1, -1, -1, -1))
        offsets[i + 1] = len(found)
    rows = np.empty((len(found), 4), np.int64)
    for i in range(len(found)):
        rows[i, 0], rows[i, 1], rows[i, 2], rows[i, 3] = found[i]
    return rows, offsets


@leaf
def _following(
    wanted: int, token: int, words: np.ndarray, lemmas: np.ndarray, sentence_of: np.ndarray
) -> int:
    """The next token that is this word; -1 if no word is wanted, and -2 if it is not there."""
    if wanted == ABSENT:
        return -1
    for other in range(token + 1, min(token + 1 + _PARTICLE_REACH, len(words))):
        if sentence_of[other] == sentence_of[token] and wanted in (words[other], lemmas[other]):
            return other
    return -2
