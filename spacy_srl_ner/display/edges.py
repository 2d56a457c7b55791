"""Statements counted by agent, sense and patient, which is what the graph draws."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ..annotations.texts import Text
from ..statements import found_between
from ..statements.found import Found
from ..statements.stances import DUTIES, HEDGED, INTENDED, UNASSERTED

AFFIRMED, NEGATED, OPEN = "affirmed", "negated", "open"
STANCES = (AFFIRMED, NEGATED, *DUTIES, OPEN)
MOST_SENTENCES = 20  # kept for each edge


class Mention(NamedTuple):
    """One statement with an agent and a patient, as JSON data that a worker can send."""

    agent: str
    sense: str
    patient: str
    stance: str
    labels: Sequence[str]  # of the two entities, or ""
    sentence: str
    marks: Sequence[tuple[int, int, str]]  # characters of the sentence, and "agent", "V", "patient"
    notes: str


@dataclass
class Node:
    spellings: Counter[str] = field(default_factory=Counter)
    labels: Counter[str] = field(default_factory=Counter)

    @property
    def name(self) -> str:
        """The commonest spelling, and on a tie the one in lower case."""
        return max(self.spellings, key=lambda text: (self.spellings[text], text))

    @property
    def label(self) -> str:
        return max(self.labels, key=lambda label: (bool(label), self.labels[label]))

    @property
    def count(self) -> int:
        return self.spellings.total()


@dataclass
class Edge:
    agent: Node
    sense: str
    patient: Node
    stance: str
    count: int = 0
    examples: list[Mention] = field(default_factory=list)


def mentions(text: Text, title: str | None = None, between: tuple[str, ...] = ()) -> list[Mention]:
    title = text.doc.user_data.get("title") if title is None else title
    return [
        _mention(found, found.agent.term, found.patient.term, title)
        for found in found_between(text, between)
        if found.agent.term and found.patient.term
    ]


def count_edges(found: Iterable[Mention]) -> list[Edge]:
    """The commonest first. Among equals, those between the commonest agents and patients."""
    nodes: defaultdict[tuple[int, str], Node] = defaultdict(Node)
    edges: dict[tuple[str, ...], Edge] = {}
    for mention in found:
        names = mention.agent, mention.patient
        keys = [_key(name) for name in names]
        ends = [nodes[side] for side in enumerate(keys)]
        for node, name, label in zip(ends, names, mention.labels, strict=True):
            node.spellings[name] += 1
            node.labels[label] += 1
        edge = edges.setdefault(
            (*keys, mention.sense, mention.stance),
            Edge(ends[0], mention.sense, ends[1], mention.stance),
        )
        edge.count += 1
        if len(edge.examples) < MOST_SENTENCES:
            edge.examples.append(mention)
    return sorted(edges.values(), key=lambda e: (-e.count, -e.agent.count * e.patient.count))


def _key(name: str) -> str:
    """Letter case is ignored, except that US is not "us"."""
    return name if name.isalpha() and name.isupper() and len(name) <= 3 else name.casefold()


def _stance(found: Found) -> str:
    if found.context in DUTIES:
        return str(found.context)
    if found.negated:
        return NEGATED
    is_open = found.context in (*UNASSERTED, HEDGED, INTENDED) or found.modal.text is not None
    return OPEN if is_open or not (found.is_fact or found.context) else AFFIRMED


def _mention(found: Found, agent: str, patient: str, title: object) -> Mention:
    sentence = found.sentence
    marks = [
        (place.start - sentence.start, place.end - sentence.start, name)
        for place, name in (
            (found.agent, "agent"),
            (found.predicate, "V"),
            (found.patient, "patient"),
        )
        if sentence.start <= place.start and place.end <= sentence.end
    ]
    return Mention(
        agent,
        found.sense or found.predicate.text,
        patient,
        _stance(found),
        [side.entity.label if side.entity else "" for side in (found.agent, found.patient)],
        sentence.text,
        sorted(marks),
        ", ".join(str(note) for note in (found.context, title) if note is not None),
    )
