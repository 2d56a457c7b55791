"""Which classes of entity a user's file speaks of, in the names that some weights have for them."""

from collections.abc import Sequence

from spacy.training import Example

from ..annotations.marked_labels import mark_labels, marked_labels
from ..annotations.reviews import is_edited_output, shown_in
from ..ready.bundle import Bundle, read_manifest
from ..ready.tasks import GOLD_SPANS_KEY, TASKS
from ..scoring.entities import entities_of, has_entities
from ..scoring.precision import entity_sets
from .labels import names_among, relabel
from .reporting import say


def settle_classes(examples: Sequence[Example], start: Bundle) -> None:
    """Rename and mark the classes of one file's gold. It marks those that occur in it, unless it
    is the output of these weights, gone over: then it marks all of theirs."""
    docs = [eg.y for eg in examples if has_entities(eg.y, GOLD_SPANS_KEY)]
    ours = set(start.manifest.labels)
    theirs = {span.label_ for doc in docs for span in entities_of(doc, GOLD_SPANS_KEY)}
    shown = {row[2] for doc in docs if (own := shown_in(doc)) for row in own.entities}
    if names := names_among(ours, theirs - ours):
        say("Taking " + ", ".join(f"{old} for {new}" for old, new in names.items()) + ".")
    is_edited = any(map(is_edited_output, docs))
    foreign = (shown | _shipped_labels()) - ours - names.keys() if is_edited else set()
    if theirs & foreign:
        say(f"Leaving out {', '.join(sorted(theirs & foreign))}, which other weights found.")
    for doc in docs:
        relabel(doc, names | dict.fromkeys(foreign, ""), GOLD_SPANS_KEY)
    marked = {names.get(label, label) for label in theirs | shown} - foreign
    if is_edited and _is_own_output(examples):
        marked |= ours
    if new := marked - ours:
        say(f"New to these weights: {', '.join(sorted(new))}. --label OLD=NEW renames a class.")
    for doc in docs:
        given = marked_labels(doc, GOLD_SPANS_KEY)
        mark_labels(doc, GOLD_SPANS_KEY, marked if given is None else given)


def _shipped_labels() -> set[str]:
    folders = (
        folder for task in TASKS.values() if task.spans_key for folder in task.weights.values()
    )
    return {label for folder in folders for label in read_manifest(folder).labels}


def _is_own_output(examples: Sequence[Example]) -> bool:
    """Whether the gold has at least half of what the weights find."""
    pairs = [entity_sets(example, GOLD_SPANS_KEY) for example in examples]
    return (
        2 * sum(len(ours & theirs) for ours, theirs in pairs) >= sum(len(p[0]) for p in pairs) > 0
    )
