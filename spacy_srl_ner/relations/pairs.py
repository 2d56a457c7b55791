"""What the whole text says of each pair of concepts, beside the scores of its meetings."""

from typing import NamedTuple

import numpy as np

from ..formats.articles.docs import passages_of
from ..formats.articles.outline import stretches
from ..learning.tokens import owners_of, sizes_of
from .candidates import Candidates, ranges
from .network import pool, softmax, type_scores

OTHER, TITLE, BACKGROUND, METHODS, RESULTS, CONCLUSIONS = range(6)
_SECTIONS = {
    **dict.fromkeys(("background", "introduction", "objective"), BACKGROUND),
    **{"methods": METHODS, "results": RESULTS, "case": RESULTS, "conclusions": CONCLUSIONS},
}
_LEADING_TYPES = 3  # the first labels are the commonest, and only they are followed to neighbours
_MOST_RELATIVES = 40  # concepts of a stretch, beyond which their names are not compared


class Setting(NamedTuple):
    """All that the judge of pairs reads, but for the scores of the meetings."""

    fixed: np.ndarray  # (pairs, features)
    pairs: np.ndarray  # (2, pairs)
    kinds: np.ndarray  # by concept
    bags: np.ndarray
    zones: np.ndarray  # (meetings, zones): whether each is in the title and so on, and its measures
    # (4, rows): a pair, the pair that has a third concept in place of one of its own, the pair of
    # those two, or -1, and which of its own was replaced, plus 2 if the third is narrower, 4 if
    # it is broader, and 8 if the two stand in a list.
    triangles: np.ndarray


def sections_of(found: Candidates, texts: list[str]) -> np.ndarray:
    """Of each sentence. A text's first is its title."""
    edges = [(-1, OTHER)]
    for doc, text, base in zip(found.words.docs, texts, found.doc_chars.tolist(), strict=False):
        edges.append((base, OTHER))
        for own in stretches(text, passages_of(doc) or ()):
            edges.append((base + own.start, _SECTIONS.get(own.section or "", OTHER)))
    starts, sections = np.array(edges).T
    own = sections[starts.searchsorted(found.word_starts[found.words.starts[:-1]], "right") - 1]
    return np.where(found.opens_text, TITLE, own)


def describe_pairs(
    found: Candidates,
    sections: np.ndarray,
    measures: np.ndarray,
    n_kind_pairs: int,
) -> Setting:
    sizes, stretch_of = sizes_of(found.stretch_starts), found.stretch_of
    to_end = found.stretch_starts[stretch_of + 1] - 1 - np.arange(len(stretch_of))
    progress = 1 - to_end / np.maximum(sizes - 1, 1)[stretch_of]
    zones = np.array(
        [
            *(sections == own for own in (TITLE, BACKGROUND, METHODS, RESULTS, CONCLUSIONS)),
            *(
                to_end == 0,
                to_end <= 2,
                (progress > 0.4) & (to_end > 0),
                (progress <= 0.25) & (sections != TITLE),
            ),
        ]
    ).T
    first, second = found.sentences[found.meetings]
    is_within, bags = first == second, found.bags[:-1]
    of_meetings = np.column_stack([np.ones(len(first), bool), zones[second]]) & is_within[:, None]
    kinds = found.kinds[found.first_mentions]
    triangles, is_below = _find_triangles(found)
    of_concepts, n_sentences = _describe_concepts(found, zones, progress, is_below)

    order = np.lexsort((second, owners_of(found.bags)))
    is_new = np.diff(owners_of(found.bags) << 32 | second[order], prepend=-1) != 0
    shared = np.add.reduceat(is_new & is_within[order], bags, dtype=np.int64)
    pair_of, apart = found.gaps
    least = (second - first)[bags]
    stretch = found.stretches[found.pairs[0]]
    columns = [
        *of_concepts[found.pairs[0]].T,
        *of_concepts[found.pairs[1]].T,
        *np.sort(of_concepts[found.pairs, 0], axis=0),
        *(found.kind_pairs == number for number in range(n_kind_pairs)),
        *(shared > 0, shared > 1, np.log1p(shared), *(shared / n_sentences[found.pairs])),
        *(least == 1, np.log1p(least.clip(max=12)), np.log1p(np.bincount(pair_of, apart == 1))),
        *np.maximum.reduceat(of_meetings[:, 1:], bags).T,
        *np.maximum.reduceat(measures, bags).T,
        *np.log1p(np.add.reduceat(measures, bags)).T,
        np.log(np.bincount(stretch)[stretch]),
        *(np.log(sizes[stretch].clip(max=20)), sizes[stretch] == 1),
        *(
            np.isin(a << 32 | b, is_below[0] << 32 | is_below[1])
            for a, b in (found.pairs, found.pairs[::-1])
        ),
    ]
    fixed = np.array(columns, np.float32).T
    zones = np.column_stack([of_meetings, measures])
    return Setting(fixed, found.pairs, kinds, found.bags, zones, triangles)


def _describe_concepts(
    found: Candidates, zones: np.ndarray, progress: np.ndarray, is_below: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Their features, and in how many sentences each is."""
    counts, size = found.counts, len(found.counts)
    order = np.argsort(found.concepts, kind="stable")
    starts = counts.cumsum() - counts
    sentences = found.sentences[order]
    peers = np.unique(
        found.stretches << 32 | found.kinds[found.first_mentions], return_inverse=True
    )[1]
    most = np.zeros(size, np.int64)
    np.maximum.at(most, peers, counts)
    is_new = np.diff(found.concepts[order] << 32 | sentences, prepend=-1) != 0
    n_sentences = np.add.reduceat(is_new, starts, dtype=np.int64)
    crowd = np.bincount(found.sentences)[sentences]
    columns = [
        *(np.log(counts.clip(max=30)), counts == 1, counts / most[peers], counts == most[peers]),
        *(counts / np.bincount(peers, counts)[peers], np.log(np.bincount(peers)[peers])),
        n_sentences / sizes_of(found.stretch_starts)[found.stretches],
        *(progress[sentences[starts]], progress[sentences[starts + counts - 1]]),
        *np.maximum.reduceat(zones[sentences], starts).T,
        np.log(np.minimum.reduceat(crowd, starts)),
        np.maximum.reduceat((found.ends - found.starts)[order], starts).clip(max=4),
        *(np.bincount(own, minlength=size) > 0 for own in is_below),
        np.bincount(peers, np.maximum.reduceat(zones[sentences, 0], starts))[peers] > 0,
    ]
    return np.array(columns, np.float32).T, n_sentences


def _narrower(found: Candidates) -> np.ndarray:
    """(2, rows): a concept, and another of its stretch that is above it by its place or name."""
    groups: dict[tuple[int, str], list[tuple[int, str, frozenset[str], set[str]]]] = {}
    for concept, (stretch, first) in enumerate(
        zip(found.stretches.tolist(), found.first_mentions.tolist(), strict=True)
    ):
        own = found.mentions[first]
        about = concept, own.key, found.ancestors[concept], set(own.text.lower().split())
        groups.setdefault((stretch, own.kind), []).append(about)
    rows = [
        (concept, other)
        for group in groups.values()
        if len(group) <= _MOST_RELATIVES
        for concept, _, above, words in group
        for other, key, _, fewer in group
        if key in above or fewer < words
    ]
    return np.array(rows, np.int64).reshape(-1, 2).T


def _find_triangles(found: Candidates) -> tuple[np.ndarray, np.ndarray]:
    is_below, n_pairs = _narrower(found), found.pairs.shape[1]
    ends, others = found.pairs.ravel(), found.pairs[::-1].ravel()
    order = np.argsort(ends << 32 | others)
    keys = (ends << 32 | others)[order]
    # For each end that stays, all its pairs.
    rows, places = ranges(*keys.searchsorted([ends << 32, ends + 1 << 32]))
    is_other = order[places] != rows
    rows, places = rows[is_other], order[places[is_other]]
    replaced, third = others[rows], others[places]
    at = keys.searchsorted(replaced << 32 | third).clip(max=len(keys) - 1)
    between = np.where(keys[at] == replaced << 32 | third, order[at] % n_pairs, -1)
    below = is_below[0] << 32 | is_below[1]
    leaders = found.leaders[found.heads]
    a, b = ranges(
        np.arange(len(leaders)) + 1, found.sentences.searchsorted(found.sentences, "right")
    )
    a, b = found.concepts[np.array([a, b])[:, leaders[a] == leaders[b]]]
    how = 1 - rows // n_pairs
    how += 2 * np.isin(third << 32 | replaced, below) + 4 * np.isin(replaced << 32 | third, below)
    how += 8 * np.isin(replaced << 32 | third, np.append(a << 32 | b, b << 32 | a))
    return np.array([rows % n_pairs, places % n_pairs, between, how]), is_below


def with_scores(setting: Setting, outputs: np.ndarray) -> np.ndarray:
    """The (pairs, features) of the judge. `outputs` are the meetings', in their pairs' order."""
    bags = setting.bags[:-1]
    types, directions, *_ = pool(outputs, setting.bags)
    chances = softmax(types)
    each = 1 - softmax(type_scores(outputs))[:, 0]
    odds = np.log(np.exp(types).sum(1))
    columns = [
        odds,
        *chances.T,
        *softmax(types - odds[:, None] + 20)[:, 1:].T,
        *directions.T,
        *np.maximum.reduceat(setting.zones * each[:, None], bags).T,
        np.add.reduceat(each, bags) / sizes_of(setting.bags),
        np.log1p(np.add.reduceat(each, bags)),
        *_neighbours(setting, chances),
    ]
    return np.column_stack([setting.fixed, np.array(columns, np.float32).T])


def _neighbours(setting: Setting, chances: np.ndarray) -> list[np.ndarray]:
    """How the pairs fare that share a concept with each. `chances` is (pairs, 1 + types)."""
    (pair, other, between, how), related = setting.triangles, 1 - chances[:, 0]
    size, side, theirs = len(related), how & 1, related[other]
    kinds = setting.kinds[setting.pairs]
    is_rival = (kinds[0] ^ kinds[1])[pair] == (kinds[0] ^ kinds[1])[other]

    def best(values: np.ndarray) -> np.ndarray:
        found = np.zeros(2 * size, np.float32)
        np.maximum.at(found, side * size + pair, values.astype(np.float32))
        return found.reshape(2, size)

    by_type = np.pad(chances[:, 1 : 1 + _LEADING_TYPES].T, ((0, 0), (0, 1)))
    rivals = best(theirs * is_rival)
    bridged = theirs * np.append(related, 0)[between]
    return [
        *rivals,
        *(related - rivals),
        *best(theirs * ~is_rival),
        *np.log1p(np.bincount(side * size + pair, theirs, 2 * size)).reshape(2, size),
        best(bridged).max(0),
        np.log1p(np.bincount(pair, bridged, size)),
        *(own for bit in (2, 4, 8) for own in best(theirs * (how & bit > 0))),
        *(own for chance in by_type for own in best(chance[other] * is_rival)),
        *(own for chance in by_type for own in best(chance[other] * (how & 10 > 0))),
        *(best(a[other] * b[between]).max(0) for a in by_type[1:] for b in by_type[1:]),
    ]
