"""What is known of each meeting of two mentions: hashed features, and `srl`'s vectors."""

from collections.abc import Collection, Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from ..kernels.linear.hashing import ABSENT, SILENT
from ..learning.templates import Templates
from ..learning.tokens import hash_texts, offsets_of
from .candidates import Candidates, ranges
from .paths import LESS, Paths, describe_words, find_paths, mixed
from .roles import find_joins, find_parts, parts_of

# Each group's templates fire once for each of its items. Saved weights depend on their spelling.
TEMPLATES = {
    "meeting": [
        *("kinds", "kinds apart", "kinds distance", "entities kinds", "rivals", "section apart"),
        *("gap", "gap kinds", "first_id", "second_id", "ids", "same_name"),
        *("first.lemma", "second.lemma", "start[-1].term", "start[-2].term start[-1].term"),
        *("stop[1].term", "stop[1].term stop[2].term", "near[1].term", "near[1].term near[2].term"),
        *("far[-1].term", "far[-2].term far[-1].term", "near[1].term far[-1].term"),
        *("start[-1].term near[1].term", "far[-1].term stop[1].term"),
    ],
    "path": [
        *("length apart", "length kinds", "arcs", "arcs kinds", "arcs top.term", "terms top.term"),
        *("top.term", "top.term kinds", "top.term top.negated", "top.tag apart", "top.modal"),
        *("top.polarity arcs", "negations apart", "lessened moves", "lessened moves kinds"),
        *("first_shift second_shift top.polarity", "first_shift second_shift kinds"),
        *("root.term", "root.term apart", "top.dep above.term", "open apart", "listed negations"),
        *("listed leader.arc", "listed leader.arc governor.term", "listed governor.term"),
    ],
    "step": [
        *("side step.arc", "side step.arc head.term", "side step.term step.arc"),
        *("side step.term head.term", "step.term", "side step.modifier"),
        "side head.polarity step.arc",
    ],
    "context": ["side kind head.term step.arc", "side kind step.modifier", "side height head.term"],
    "between": ["at.term", "at.term kinds", "at.term at[1].term"],
    "sentence": ["at.term"],
    "name": ["kind at.lemma"],
    "class": ["above", "above other_kind"],
    "elsewhere": [
        *("kind start[-1].term", "kind stop[1].term stop[2].term", "kind step.arc head.term"),
        "kind sense role",
    ],
    "role": ["side kind sense role", "side sense role level"],
    "join": [
        *("first_role second_role", "first_role second_role kinds", "sense first_role second_role"),
        *("sense kinds", "sense negated", "first_role second_role first_level second_level"),
        *("negated", "predicate.polarity first_role second_role", "predicate.modal"),
    ],
}  # fmt: skip
ROLE_GROUPS = ("role", "join")
VECTOR_SLOTS = ("first", "second", "top", "the rest of the path")
MEASURES = (
    *("joined", "joined closely", "short path", "near", "listed", "side by side"),
    *("negated", "open", "raises", "lowers", "raises by two steps", "lowers by two steps"),
)

_TEMPLATES = {name: Templates(own, prefix=f"{name}: ") for name, own in TEMPLATES.items()}
_LONGEST_GAP, _MOST_BETWEEN, _MOST_AROUND = 4, 24, 12  # words
_MOST_CONTEXT = 3  # words, and frames, above a mention
_DISTANCES = (1, 2, 3, 4, 6, 9, 14, 22, 35)

Items = tuple[str, np.ndarray, dict[str, np.ndarray], dict[str, np.ndarray]]


class Meetings(NamedTuple):
    features: np.ndarray  # hashes
    offsets: np.ndarray  # (meetings + 1)
    pooling: csr_array  # (meetings * VECTOR_SLOTS, words): whose vectors each slot averages
    measures: np.ndarray  # (meetings, MEASURES), for the judge of pairs

    def vectors(self, of_words: np.ndarray, first: int, last: int) -> np.ndarray:
        rows = self.pooling[first * len(VECTOR_SLOTS) : last * len(VECTOR_SLOTS)]
        return (rows @ of_words).reshape(-1, len(VECTOR_SLOTS) * of_words.shape[1])


def describe_meetings(
    found: Candidates, sections: np.ndarray, without: Collection[str] = ()
) -> Meetings:
    """`sections` goes by sentence. `without` leaves groups of templates out, to see their worth."""
    describer = _Describer(found, sections)
    owners, features = [], []
    for group, meetings, slots, values in describer.items():
        if group not in without and len(meetings):
            hashed = _TEMPLATES[group].hash(describer.tokens, slots, values)
            owners.append(meetings.repeat(hashed.shape[1]))
            features.append(hashed.ravel())
    owner, feature = np.concatenate(owners), np.concatenate(features)
    fired = np.flatnonzero(feature != SILENT)
    order = fired[np.argsort(owner[fired], kind="stable")]
    offsets = offsets_of(np.bincount(owner[fired], minlength=found.meetings.shape[1]))
    measures = describer.measures()
    measures[:, :2] *= "join" not in without
    return Meetings(feature[order], offsets, _pooling(found, describer.paths), measures)


class _Describer:
    def __init__(self, found: Candidates, sections: np.ndarray):
        self.found, self.sections = found, sections
        self.tokens, self.paths = describe_words(found), find_paths(found)
        self.columns, (self.first, self.second) = self.tokens.columns, found.meetings
        self.each = np.arange(len(self.first))
        self.kinds = mixed(*found.kinds[found.meetings])
        self.apart = found.sentences[self.second] - found.sentences[self.first]
        self.gap = found.ends[self.first], found.starts[self.second]
        self.parts = find_parts(found)
        self.joins = find_joins(self.parts, found.meetings)
        self.is_plain = (
            found.leaders[self.paths.words] == self.paths.words
        )  # a step that is not in a list
        self._read_path()

    def _read_path(self) -> None:
        """Two mentions of a list, as in "no link between A and B", take on what governs it."""
        columns, top = self.columns, self.paths.top
        self.length = self.paths.n_steps(self.is_plain)
        above = self.found.forest.parent[self.found.leaders[top]]
        is_governed = (self.length == 0) & (above >= 0)
        self.governor = np.where(is_governed, above, top)
        self.is_negated, self.is_open = (
            (self._on_path(columns[name] > 0) > 0) | (columns[name][self.governor] > 0)
            for name in ("negated", "open")
        )
        self.shifts = np.where(columns["polarity"], columns["polarity"], columns["shift"])
        self.lessened = (
            self._on_path((columns["polarity"] == LESS) ^ (columns["shift"] == LESS)) % 2
        )
        self.moves = self._on_path(self.shifts > 0).clip(max=3)

    def items(self) -> Iterator[Items]:
        """Each group with its items' meetings, slots and values."""
        yield self._meeting()
        yield self._path()
        paths, parents = self.paths, self.found.forest.parent
        slots = {"step": paths.words, "head": parents[paths.words]}
        yield (
            "step",
            paths.meetings,
            slots,
            {"side": paths.sides + 2 * (self.apart > 0)[paths.meetings]},
        )
        yield from self._words()
        for side, mentions in enumerate(self.found.meetings):
            yield from self._mention(side, mentions)
            yield from self._concept(mentions, self.found.meetings[1 - side])
        yield self._join()

    def measures(self) -> np.ndarray:
        (meetings, first, second), levels = self.joins, self.parts.levels
        length, distance = self.length, np.maximum(self.gap[1] - self.gap[0], 0)
        found = np.zeros((len(MEASURES), len(self.each)), np.float32)
        found[0, meetings] = 1
        np.maximum.at(found[1], meetings, 1 / (1 + levels[first] + levels[second]))
        found[2:6] = 2 / (2 + length), 5 / (5 + distance), length == 0, distance <= 1
        signs = (
            (self.moves > least) & (self.lessened == odd) for least in (0, 1) for odd in (0, 1)
        )
        found[6:] = self.is_negated, self.is_open, *signs
        return (found * (self.apart == 0)).T

    def _on_path(self, is_such: np.ndarray) -> np.ndarray:
        return self.paths.n_steps(is_such[self.paths.words]) + is_such[self.paths.top]

    def _meeting(self) -> Items:
        found, first, second, (near, far) = self.found, self.first, self.second, self.gap
        owners, words = ranges(near, np.where(far - near <= _LONGEST_GAP, far, near))
        gap = np.where(far - near <= _LONGEST_GAP, 0, ABSENT).astype(np.uint32)
        np.add.at(gap, owners, mixed(self.columns["term"][words], words - near[owners]))
        ids = hash_texts(mention.key for mention in found.mentions)
        # Whether a nearer mention of either one's kind stands between them.
        owners, others = ranges(first + 1, np.minimum(second, first + _MOST_BETWEEN))
        rivals = np.zeros(len(first), np.int64)
        for bit, ends in enumerate(found.meetings):
            rivals[owners[found.kinds[others] == found.kinds[ends[owners]]]] |= 1 << bit
            rivals[owners[found.concepts[others] == found.concepts[ends[owners]]]] |= 4 << bit
        slots = {
            **{"first": found.heads[first], "second": found.heads[second]},
            **{"start": found.starts[first], "near": near - 1, "far": far},
            "stop": found.ends[second] - 1,
        }
        values = {
            **{"kinds": self.kinds, "apart": self.apart.clip(max=4), "gap": gap, "rivals": rivals},
            "distance": np.searchsorted(_DISTANCES, far - near, "right") + (far >= near),
            "entities": (second - first).clip(max=6),
            "section": self.sections[found.sentences[second]],
            **{"first_id": ids[first], "second_id": ids[second], "ids": ids[first] ^ ids[second]},
            "same_name": np.equal(*self.columns["lemma"][found.heads[found.meetings]]),
        }
        return "meeting", self.each, slots, values

    def _path(self) -> Items:
        paths, columns, parents = self.paths, self.columns, self.found.forest.parent
        roots = np.flatnonzero(parents < 0)
        by_side = np.zeros((2, len(self.each)), np.uint32)
        np.maximum.at(by_side, (paths.sides, paths.meetings), self.shifts[paths.words])
        terms = mixed(
            columns["arc"][paths.words], columns["term"][paths.words] * (paths.heights > 0)
        )
        sentence_roots = roots.searchsorted(self.tokens.starts[self.found.sentences[self.second]])
        slots = {"top": paths.top, "above": parents[paths.top], "root": roots[sentence_roots]}
        slots |= {"leader": self.found.leaders[paths.top], "governor": self.governor}
        values = {
            **{"kinds": self.kinds, "apart": self.apart > 0, "negations": self.is_negated},
            **{"open": self.is_open, "listed": self.length == 0},
            "length": self.length.clip(max=9),
            "arcs": np.where(
                self.apart, 1, paths.hashed(columns["arc"][paths.words], self.is_plain)
            ),
            "terms": np.where(self.apart, 1, paths.hashed(terms, self.is_plain)),
            **{"lessened": self.lessened, "moves": self.moves},
            **{"first_shift": by_side[0], "second_shift": by_side[1]},
        }
        return "path", self.each, slots, values

    def _words(self) -> Iterator[Items]:
        near, far = self.gap
        is_within = (self.apart == 0) & (far - near <= _MOST_BETWEEN)
        owners, words = ranges(near, np.where(is_within, far, near))
        is_read = self.columns["entity"][words] == 0
        owners, words = owners[is_read], words[is_read]
        yield "between", owners, {"at": words}, {"kinds": self.kinds[owners]}
        opening = self.tokens.starts[self.found.sentences[self.first]]
        closing = self.tokens.starts[self.found.sentences[self.second] + 1]
        start, stop = self.found.starts[self.first], self.found.ends[self.second]
        for edges in (
            (np.maximum(opening, start - _MOST_AROUND), start),
            (stop, np.minimum(closing, stop + _MOST_AROUND)),
        ):
            owners, words = ranges(*edges)
            is_read = self.columns["content"][words]
            yield "sentence", owners[is_read], {"at": words[is_read]}, {}

    def _mention(self, side: int, mentions: np.ndarray) -> Iterator[Items]:
        found, parts, kinds = self.found, self.parts, self.found.kinds[mentions]
        sides, at = np.full(len(mentions), side), found.heads[mentions]
        for height in range(_MOST_CONTEXT - 1):
            step = found.leaders[at]
            head = found.forest.parent[step]
            values = {"side": sides, "kind": kinds, "height": np.full(len(at), height)}
            yield "context", self.each, {"step": step, "head": head}, values
            at = np.where(head < 0, step, head)
        owners, words = ranges(
            np.maximum(found.starts, found.ends - _LONGEST_GAP)[mentions], found.ends[mentions]
        )
        yield "name", owners, {"at": words}, {"kind": kinds[owners]}
        owners, rows = parts_of(parts, mentions, _MOST_CONTEXT)
        values = {
            "sense": parts.senses[rows],
            "role": parts.roles[rows],
            "level": parts.levels[rows],
        }
        yield "role", owners, {}, values | {"side": sides[owners], "kind": kinds[owners]}

    def _concept(self, mentions: np.ndarray, others: np.ndarray) -> Iterator[Items]:
        """Its place in the vocabulary, and its first and last mentions."""
        found, parts = self.found, self.parts
        concepts = found.concepts[mentions]
        above = [_classes(own) for own in found.ancestors]
        offsets = offsets_of(list(map(len, above)))
        owners, rows = ranges(offsets[concepts], offsets[concepts + 1])
        values = {"above": np.concatenate(above)[rows], "other_kind": found.kinds[others[owners]]}
        yield "class", owners, {}, values
        lasts = np.zeros(len(found.counts), np.int64)
        lasts[found.concepts] = np.arange(len(found.concepts))
        ends = np.array([found.first_mentions[concepts], lasts[concepts]])
        is_other = ends != mentions
        owners, own = is_other.nonzero()[1], ends[is_other]
        step = found.leaders[found.heads[own]]
        rows = parts.mentions.searchsorted(own)
        has_role = np.append(parts.mentions, -1)[rows] == own
        slots = {"start": found.starts[own], "stop": found.ends[own] - 1, "step": step}
        values = {
            "kind": found.kinds[own],
            "sense": np.where(has_role, np.append(parts.senses, 0)[rows], ABSENT),
            "role": np.append(parts.roles, 0)[rows],
        }
        yield "elsewhere", owners, slots | {"head": found.forest.parent[step]}, values

    def _join(self) -> Items:
        (meetings, first, second), parts = self.joins, self.parts
        values = {
            **{"first_role": parts.roles[first], "second_role": parts.roles[second]},
            **{"first_level": parts.levels[first], "second_level": parts.levels[second]},
            **{"sense": parts.senses[first], "negated": parts.is_negated[first]},
            "kinds": self.kinds[meetings],
        }
        return "join", meetings, {"predicate": parts.predicates[first]}, values


@lru_cache(1 << 14)
def _classes(ancestors: frozenset[str]) -> np.ndarray:
    return hash_texts(sorted(ancestors))


def _pooling(found: Candidates, paths: Paths) -> csr_array:
    size, n_slots, is_inner = len(paths.top), len(VECTOR_SLOTS), paths.heights > 0
    inner, single = paths.meetings[is_inner], np.array([*found.heads[found.meetings], paths.top])
    rows = (n_slots * np.arange(size) + np.arange(len(single))[:, None]).ravel()
    weights = np.append(np.ones(single.size), 1 / paths.n_steps(is_inner)[inner]).astype(np.float32)
    places = (
        np.append(rows, n_slots * inner + len(single)),
        np.append(single, paths.words[is_inner]),
    )
    return csr_array((weights, places), (size * n_slots, len(found.words)))
