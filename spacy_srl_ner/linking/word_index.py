"""The inverted index of words, and what a vocabulary's own synonyms teach about them."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from itertools import permutations
from typing import NamedTuple

import numpy as np

from ..kernels.linking.grams import Grams, all_alike, list_grams
from ..kernels.linking.near import LIKENESS, MOST_NEIGHBOURS, SUBSTITUTE, WEIGHT_UNIT, WordIndex
from ..kernels.linking.words import Names
from ..learning.tokens import offsets_of

Bag = tuple[int, ...]  # a name's words, sorted

_LEAST_NAMES = 100_000  # words weigh as if there were so many, so a small vocabulary's are rare
_MOST_SUBSTITUTES = 6
_LEAST_CONCEPTS, _LEAST_SHARE = 2, 0.02  # that must show one word in another's place
_MOST_RIVALS = 12


class _Lessons(NamedTuple):
    optional: np.ndarray  # (words), from 0 to 1
    substitutes: Mapping[int, list[tuple[float, int]]]  # likeness and word, the best first


def index_words(
    names: Names, chosen: np.ndarray, concepts: np.ndarray, rows: np.ndarray, is_learned: np.ndarray
) -> tuple[WordIndex, Grams]:
    """Of the `chosen` names. The other arrays say more of each, `rows` the first of its key."""
    sizes = np.diff(names.word_offsets)[chosen]
    offsets = offsets_of(sizes)
    places = np.repeat(names.word_offsets[chosen] - offsets[:-1], sizes) + np.arange(offsets[-1])
    keys, firsts, found = np.unique(names.word_keys[places], return_index=True, return_inverse=True)
    starts, ends = (names.letter_offsets[places[firsts] + i].astype(np.int64) for i in (0, 1))
    by_length = np.argsort(ends - starts, kind="stable")
    numbers, starts, ends = np.argsort(by_length), starts[by_length], ends[by_length]
    is_digits = np.isin(names.letters[starts], list(b"0123456789"))

    words, edges = numbers[found].tolist(), offsets.tolist()
    bags: dict[int, Bag] = {}  # by row
    of_concept: dict[int, set[Bag]] = defaultdict(set)
    for i, (concept, row, learned) in enumerate(
        zip(concepts.tolist(), rows.tolist(), is_learned.tolist(), strict=True)
    ):
        bag = tuple(sorted(words[edges[i] : edges[i + 1]]))
        if learned or bag not in of_concept[concept]:  # MeSH has most names in several orders
            bags.setdefault(row, bag)
            of_concept[concept].add(bag)
    lessons = _learn(of_concept.values(), is_digits)

    frequencies = np.bincount([w for bag in bags.values() for w in bag], minlength=len(keys))
    idf = np.log(max(len(bags), _LEAST_NAMES) / frequencies.clip(1)).clip(0.5, 12)
    weights = np.rint(idf / WEIGHT_UNIT).astype(np.uint8)
    weight_of = weights.tolist()
    weighed = sorted((sum(weight_of[w] for w in bag), row) for row, bag in bags.items())
    name_weights, name_rows = np.array(weighed, np.int64).reshape(-1, 2).T
    ordered = [bags[row] for row in name_rows.tolist()]
    name_words = np.array([word for bag in ordered for word in bag], np.int64)
    name_sizes = np.array(list(map(len, ordered)), np.int64)
    owners = np.repeat(np.arange(len(ordered)), name_sizes)

    grams = _index_grams(names.letters, starts, ends)
    neighbours = _neighbours(lessons, *all_alike(grams, names.letters, starts, ends))
    index = WordIndex(
        keys,
        numbers.astype(np.uint32),
        weights,
        np.rint(255 * lessons.optional).astype(np.uint8),
        (is_digits | (ends - starts == 1)).astype(np.uint8),
        np.cumsum([0, *map(len, neighbours)], dtype=np.uint32),
        np.array([each for own in neighbours for each in own], np.uint32),
        *_inverted(name_words, owners, len(keys)),
        offsets_of(name_sizes).astype(np.uint32),
        name_words.astype(np.uint32),
        name_weights.astype(np.uint16),
        name_rows.astype(np.uint32),
    )
    return index, grams


def _inverted(keys: np.ndarray, values: np.ndarray, size: int) -> tuple[np.ndarray, np.ndarray]:
    """Offsets by key, and each key's distinct values in order."""
    pairs = np.unique(keys << 32 | values)
    offsets = offsets_of(np.bincount(pairs >> 32, minlength=size))
    return offsets.astype(np.uint32), pairs.astype(np.uint32)


def _index_grams(letters: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> Grams:
    size = 1 << min(len(starts).bit_length() + 6, 16)
    grams, words = list_grams(letters, starts, ends, size - 1).T
    index = Grams(*_inverted(grams, words, size), (ends - starts).clip(max=255).astype(np.uint8))
    for array in index:
        array.flags.writeable = False
    return index


def _learn(concepts: Iterable[set[Bag]], is_digits: np.ndarray) -> _Lessons:
    """From the pairs of one concept's names that differ by one word."""
    seen: Counter[int] = Counter()
    dropped: Counter[int] = Counter()
    swapped: Counter[tuple[int, int]] = Counter()
    for bags in concepts:
        if len(bags) < 2:
            continue
        fillers = defaultdict(list)
        for bag in bags:
            for i, word in enumerate(bag):
                fillers[bag[:i] + bag[i + 1 :]].append(word)
        seen.update({word for bag in bags for word in bag})
        dropped.update({word for rest, own in fillers.items() if rest in bags for word in own})
        rivals = (own for own in fillers.values() if 1 < len(own) <= _MOST_RIVALS)
        swapped.update({pair for own in rivals for pair in permutations(own, 2)})
    optional = np.zeros(len(is_digits))
    for word, count in dropped.items():
        optional[word] = (count / (seen[word] + 2)) ** 0.5
    substitutes = defaultdict(list)
    for (word, other), count in swapped.items():
        share = count / (seen[word] + 2)
        is_shown = count >= _LEAST_CONCEPTS and share >= _LEAST_SHARE
        if is_shown and word != other and not (is_digits[word] and is_digits[other]):
            substitutes[word].append((min(0.45 + 0.7 * share**0.5, 0.95), other))
    best = {
        word: sorted(own, reverse=True)[:_MOST_SUBSTITUTES] for word, own in substitutes.items()
    }
    return _Lessons(optional, best)


def _neighbours(lessons: _Lessons, alike: np.ndarray, scores: np.ndarray) -> list[list[int]]:
    found = []
    for word, (others, dice) in enumerate(zip(alike.tolist(), scores.tolist(), strict=True)):
        own = {o: int(d * (LIKENESS - 1)) for o, d in zip(others, dice, strict=True) if d}
        for likeness, other in lessons.substitutes.get(word, ()):
            own[other] = SUBSTITUTE | max(int(likeness * LIKENESS), own.get(other, 0))
        own.pop(word, None)
        best = sorted(own, key=lambda other: -(own[other] & LIKENESS))[:MOST_NEIGHBOURS]  # noqa: B023
        found.append([other << 8 | own[other] for other in best])
    return found
