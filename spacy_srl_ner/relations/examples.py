"""Gold Docs as the arrays that the judges learn from."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from ..annotations.identifiers import as_curies, kind_or_label
from ..annotations.relations import End, RelationData, read_relations
from ..learning.tokens import owners_of
from .candidates import Candidates
from .descriptions import Description
from .network import BACKWARD, FORWARD, UNDIRECTED, Targets
from .pairs import Setting


class Marking(NamedTuple):
    """What a corpus marks. Of any other type, or pair of kinds, it says nothing."""

    labels: Collection[str]
    kind_pairs: Collection[tuple[str, str]]
    is_of_mentions: bool  # whether its relations say which mentions they join
    is_linked: bool  # whether only entities with identifiers can have relations


class Examples(NamedTuple):
    """Those of one batch."""

    features: np.ndarray
    offsets: np.ndarray
    vectors: np.ndarray  # (meetings, slots * width), as float16
    is_swapped: np.ndarray
    bags: np.ndarray  # of meetings, to learn from: a pair's, or each alone
    bag_targets: Targets
    setting: Setting
    targets: Targets  # by pair
    docs: np.ndarray  # by pair


Answers = dict[int, list[tuple[str, int]]]  # by pair or meeting: types with their directions


def list_examples(
    description: Description,
    labels: Sequence[str],
    kind_pairs: Sequence[tuple[str, str]],
    marking: Marking,
) -> Examples:
    """The Docs of the description hold the gold relations."""
    found, meetings, setting = description
    assert found.words.vectors is not None
    is_marked = np.array([pair in marking.kind_pairs for pair in kind_pairs])[found.kind_pairs]
    if marking.is_linked:
        is_marked &= found.linked_pairs()
    of_pairs, of_meetings = _answers(found, marking)
    bags, targets = found.bags, _targets(of_pairs, is_marked, labels, marking)
    bag_targets = targets
    if marking.is_of_mentions:
        is_known = is_marked[owners_of(bags)] & np.equal(*found.sentences[found.meetings])
        is_known[list(of_meetings)] = True
        bags, bag_targets = (
            np.arange(len(is_known) + 1),
            _targets(of_meetings, is_known, labels, marking),
        )
    vectors = meetings.vectors(found.words.vectors, 0, bags[-1]).astype(np.float16)
    docs = found.words.doc_of[found.starts[found.first_mentions[found.pairs[0]]]]
    return Examples(
        *meetings[:2], vectors, found.is_swapped, bags, bag_targets, setting, targets, docs
    )


def _answers(found: Candidates, marking: Marking) -> tuple[Answers, Answers]:
    def key(end: End) -> tuple[int | None, str, str]:
        place = end.start if marking.is_of_mentions else None
        return place, kind_or_label(end.label), ",".join(as_curies(end.id, end.label))

    gold: dict[tuple[object, ...], list[RelationData]] = defaultdict(list)
    for number, doc in enumerate(found.words.docs):
        for relation in read_relations(doc):
            gold[number, key(relation.subject), key(relation.object)].append(relation)
    keys = [(m.start if marking.is_of_mentions else None, m.kind, m.key) for m in found.mentions]
    of_pairs: Answers = defaultdict(list)
    of_meetings: Answers = defaultdict(list)
    ordered = np.where(found.is_swapped, found.meetings[::-1], found.meetings).tolist()
    for meeting, (pair, a, b) in enumerate(
        zip(owners_of(found.bags).tolist(), *ordered, strict=True)
    ):
        for direction, first, second in ((FORWARD, a, b), (BACKWARD, b, a)):
            for relation in gold.get((found.mentions[a].doc, keys[first], keys[second]), ()):
                answer = relation.label, direction if relation.is_directed else UNDIRECTED
                of_pairs[pair].append(answer)
                of_meetings[meeting].append(answer)
    return of_pairs, of_meetings


def _targets(
    answers: Answers, is_known: np.ndarray, labels: Sequence[str], marking: Marking
) -> Targets:
    types = np.tile([True, *(label not in marking.labels for label in labels)], (len(is_known), 1))
    directions = np.ones((len(is_known), 3), bool)
    for row, own in answers.items():
        if own := [answer for answer in own if answer[0] in labels]:
            types[row], directions[row] = False, False
            for label, direction in own:
                types[row, 1 + labels.index(label)] = directions[row, direction] = True
    return Targets(types, directions, is_known.astype(np.float32))
