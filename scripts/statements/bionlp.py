"""Frames and statements against the events of BioNLP 2013 CG and PC dev, with gold entities."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import typer
from spacy.language import Language
from spacy.tokens import Doc, Span

from spacy_srl_ner import load
from spacy_srl_ner.formats.articles.article import Mention
from spacy_srl_ner.formats.articles.brat import read_standoff

from ..tables import table

_TASKS = {"CG": "bionlp13cg", "PC": "bionlp13pc"}
_WINDOW = 5  # tokens


class Link(NamedTuple):
    """An entity that is the Theme or the Cause of a trigger. Both are ranges of tokens."""

    trigger: range
    role: str
    entity: range


class Abstract(NamedTuple):
    doc: Doc
    triggers: set[range]
    links: set[Link]


def read_abstracts(nlp: Language, folder: Path) -> Iterator[Abstract]:
    paths = sorted(folder.glob("*.txt"))
    if not paths:
        raise FileNotFoundError(f"{folder} has no abstracts.")
    standoffs = [read_standoff(path) for path in paths]
    docs = nlp.pipe(standoff.article.text for standoff in standoffs)
    for (_, mentions, events), doc in zip(standoffs, docs, strict=True):
        entities = {name: _span(doc, mention) for name, mention in mentions.items()}
        doc.spans["gold"] = list(entities.values())
        triggers = [_tokens(_span(doc, event.trigger)) for event in events.values()]
        links = {
            Link(trigger, role, _tokens(entities[filler]))
            for trigger, event in zip(triggers, events.values(), strict=True)
            for name, filler in event.arguments
            if (role := name.rstrip("0123456789")) in ("Theme", "Cause") and filler in entities
        }
        yield Abstract(doc, set(triggers), links)


def read_tasks(nlp: Language, corpora: Path, split: str = "devel") -> dict[str, list[Abstract]]:
    return {
        name: list(read_abstracts(nlp, corpora / "biomedical" / folder / split))
        for name, folder in _TASKS.items()
    }


def coverage(abstracts: Sequence[Abstract]) -> tuple[float, float]:
    """The shares of links whose trigger has a frame, and whose entity is in an argument of it."""
    framed = covered = 0
    for doc, _, links in abstracts:
        for trigger, _, entity in links:
            frames = doc[trigger.start : trigger.stop]._.frames
            spans = [argument.span for frame in frames for argument in frame.arguments]
            framed += bool(frames)
            covered += any(s.start <= entity.start and entity.stop <= s.end for s in spans)
    total = sum(len(abstract.links) for abstract in abstracts)
    return framed / total, covered / total


def share_in_arguments(nlp: Language, corpora: Path, split: str = "devel") -> float:
    """Of the Theme and Cause entities of both tasks, the share in an argument of their trigger."""
    tasks = read_tasks(nlp, corpora, split)
    return coverage([abstract for abstracts in tasks.values() for abstract in abstracts])[1]


def from_statements(abstract: Abstract) -> set[Link]:
    """At a trigger, the agent's entity is the Cause and the patient's the Theme."""
    triggers = {i: trigger for trigger in sorted(abstract.triggers, key=len) for i in trigger}
    return {
        Link(triggers[statement.frame.predicate.i], role, _tokens(entity))
        for statement in abstract.doc._.statements
        if statement.frame.predicate.i in triggers
        for role, entity in (("Cause", statement.agent_entity), ("Theme", statement.patient_entity))
        if entity is not None
    }


def from_window(abstract: Abstract) -> set[Link]:
    """The nearest entity after a trigger is its Theme, and then the nearest before it its Cause.
    With none after it, the one before is the Theme."""
    entities = [_tokens(span) for span in abstract.doc.spans["gold"]]
    found = set()
    for trigger in abstract.triggers:
        sentence = _tokens(abstract.doc[trigger.start].sent)
        near = [entity for entity in entities if entity.start in sentence]
        after = [e for e in near if 0 <= e.start - trigger.stop < _WINDOW]
        before = [e for e in near if 0 <= trigger.start - e.stop < _WINDOW]
        nearest = (
            sorted(after, key=lambda e: e.start)[:1] + sorted(before, key=lambda e: e.stop)[-1:]
        )
        found |= {Link(trigger, *pair) for pair in zip(("Theme", "Cause"), nearest, strict=False)}
    return found


def pairs(links: set[Link]) -> set[tuple[Link, Link]]:
    """Each Cause with each Theme of its trigger."""
    causes = [link for link in links if link.role == "Cause"]
    themes = [link for link in links if link.role == "Theme"]
    return {
        (cause, theme) for cause in causes for theme in themes if cause.trigger == theme.trigger
    }


def _span(doc: Doc, mention: Mention) -> Span:
    return doc.char_span(mention.start, mention.end, mention.label, alignment_mode="expand")


def _tokens(span: Span) -> range:
    return range(span.start, span.end)


def _precision_and_recall(gold: Sequence[set], found: Sequence[set]) -> list[str]:
    right = sum(len(a & b) for a, b in zip(gold, found, strict=True))
    return [f"{100 * right / max(sum(map(len, side)), 1):.1f}" for side in (found, gold)]


def main(corpora: Path, weights: str = "fast", split: str = "devel") -> None:
    tasks = read_tasks(load(f"srl:{weights}"), corpora, split)
    rows = [
        [name, str(sum(len(a.links) for a in found)), *(f"{100 * x:.1f}" for x in coverage(found))]
        for name, found in {**tasks, "both": [a for task in tasks.values() for a in task]}.items()
    ]
    print(table(["task", "Themes and Causes", "trigger has a frame", "in an argument"], rows))

    systems = {"statements": from_statements, "window rule": from_window}
    rows = []
    for name, abstracts in tasks.items():
        gold = [abstract.links for abstract in abstracts]
        for system, find in systems.items():
            found = [find(abstract) for abstract in abstracts]
            both = [list(map(pairs, side)) for side in (gold, found)]
            cells = _precision_and_recall(*both) + _precision_and_recall(gold, found)
            rows.append([f"{name}, {system}", *cells])
    print(table(["task", "pairs, P", "pairs, R", "links, P", "links, R"], rows, "bionlp"))


if __name__ == "__main__":
    typer.run(main)
