"""Statements counted by agent, sense and patient, which is what the graph draws."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..annotations.offsets import text_of
from ..annotations.relations import has_relations
from ..annotations.texts import Text
from ..statements import labelled_rows
from ..statements.en import WORDS
from ..statements.stances import DUTIES, HEDGED, INTENDED, UNASSERTED
from ..tables.relations import OMISSION, relations_between, split_evidence

AFFIRMED, NEGATED, OPEN, UNDIRECTED = "affirmed", "negated", "open", "undirected"
STANCES = (AFFIRMED, UNDIRECTED, NEGATED, *DUTIES, OPEN)
MOST_SENTENCES = 20  # kept for each edge

Row = Mapping[str, Any]  # of a table of statements or quotations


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
    is_hidden: bool = False  # for a pronoun that has no name
    is_relation: bool = False  # and no statement, with a subject, a type and an object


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


def mentions(
    text: Text, title: str | None = None, between: tuple[str, ...] = (), *, pronouns: bool = False
) -> list[Mention]:
    """Of its relations, if it was given any or searched for them, and else of its statements."""
    title = text.doc.user_data.get("title") if title is None else title
    if has_relations(text.doc):
        return _relation_mentions(text, title, between)
    rows = (
        row for row in labelled_rows(text, between) if row["agent_term"] and row["patient_term"]
    )
    return [mention_of(row, title, pronouns=pronouns) for row in rows]


def _relation_mentions(text: Text, title: object, between: tuple[str, ...]) -> list[Mention]:
    whole, own, found = text_of(text.doc), text[:], []
    for relation in relations_between(text.doc, between):
        ends = sorted(relation.ends, key=lambda e: () if relation.is_directed else (e.label, e.id))
        if all(own.start_char <= end.start < own.end_char for end in ends):
            sentence, marks = "", []
            for start, stop in split_evidence(relation)[0]:
                sentence += OMISSION * bool(sentence)
                for end, name in zip(ends, ("agent", "patient"), strict=True):
                    shift = len(sentence) - start
                    marks += [(end.start + shift, end.end + shift, name)] * (
                        start <= end.start < stop
                    )
                sentence += whole[start:stop]
            stance = AFFIRMED if relation.is_directed else UNDIRECTED
            claim = ends[0].name, relation.label, ends[1].name, stance, [end.label for end in ends]
            found.append(Mention(*claim, sentence, sorted(marks), str(title or ""), False, True))
    return found


def actor_of(row: Row, side: str, *, pronouns: bool = False) -> str | None:
    """The name, or else the term."""
    term = row[f"{side}_term"]
    return row[f"{side}_name"] or (term if pronouns or term not in WORDS["pronouns"] else None)


def mention_of(row: Row, title: object, *, pronouns: bool = False) -> Mention:
    origin, sentence = row["sentence_start"], row["sentence"]
    places = (
        (row[f"{part}_start"], row[f"{part}_end"], name)
        for part, name in (("agent", "agent"), ("predicate", "V"), ("patient", "patient"))
    )
    marks = [
        (start - origin, end - origin, name)
        for start, end, name in places
        if start is not None and origin <= start and end <= origin + len(sentence)
    ]
    agent, patient = (actor_of(row, side, pronouns=pronouns) for side in ("agent", "patient"))
    source = row["source"] and f"says {row['source_name'] or row['source']}"
    return Mention(
        agent or "",
        row["sense"] or row["predicate"],
        patient or "",
        _stance(row),
        [row["agent_label"] or "", row["patient_label"] or ""],
        sentence,
        sorted(marks),
        ", ".join(str(note) for note in (row["context"], source, title) if note is not None),
        not (agent and patient),
    )


def count_edges(found: Iterable[Mention]) -> tuple[list[Edge], int]:
    """The commonest first, and among equals those between the commonest nodes. Also the number of
    statements that are hidden."""
    nodes: defaultdict[str, Node] = defaultdict(Node)
    edges: dict[tuple[str, ...], Edge] = {}
    n_hidden = 0
    for mention in found:
        if mention.is_hidden:
            n_hidden += 1
            continue
        names = mention.agent, mention.patient
        keys = [_key(name) for name in names]
        ends = [nodes[key] for key in keys]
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
    ranked = sorted(edges.values(), key=lambda e: (-e.count, -e.agent.count * e.patient.count))
    return ranked, n_hidden


def _key(name: str) -> str:
    """Letter case is ignored, except that US is not "us"."""
    return name if name.isalpha() and name.isupper() and len(name) <= 3 else name.casefold()


def _stance(row: Row) -> str:
    """The tables of release 0.1.0 have no `is_fact`."""
    context = row["context"]
    if context in DUTIES:
        return context
    if row["negated"]:
        return NEGATED
    is_open = context in (*UNASSERTED, HEDGED, INTENDED) or row["modal"] is not None
    return OPEN if is_open or (row["is_fact"] is False and not context) else AFFIRMED
